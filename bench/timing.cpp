#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <iostream>

#include "measure.hpp"

namespace entz::bench {
namespace {

/// One coder on a list of messages, which is usually a single file.
class runner {
 public:
  runner(const coder& unit, const std::vector<view>& messages)
      : unit_(&unit), messages_(messages), packed_(messages.size()) {
    for (const view message : messages) bytes_ += message.size();
    constexpr std::size_t slack = 4 << 20;
    buffer_.resize(bytes_ + bytes_ / 16 + unit.most_growth * bytes_ + slack);
  }

  void encode() {
    room free = buffer_;
    time(best_.encode, [&](std::size_t i) {
      packed_[i] = free.first(unit_->encode(messages_[i], free));
      free = free.subspan(packed_[i].size());
    });
    best_.size = static_cast<double>(buffer_.size() - free.size()) / static_cast<double>(bytes_);
  }

  void decode(std::vector<std::byte>& scratch) {
    // Every byte starts wrong, so a decoder cannot pass on what the last one left.
    scratch.resize(bytes_);
    auto at = scratch.begin();
    for (const view message : messages_) {
      at = std::transform(message.begin(), message.end(), at, [](std::byte byte) { return ~byte; });
    }
    const auto part = [&](std::size_t i) {
      return room(scratch).subspan(i * messages_[0].size(), messages_[i].size());
    };
    time(best_.decode, [&](std::size_t i) {
      if (unit_->decode(packed_[i], part(i)) != part(i).size()) fail("the size changed");
    });
    for (std::size_t i = 0; i < messages_.size(); ++i) {
      if (std::memcmp(part(i).data(), messages_[i].data(), part(i).size()) != 0) {
        fail("the bytes changed");
      }
    }
  }

  [[nodiscard]] const std::string& name() const { return unit_->name; }
  [[nodiscard]] const result& best() const { return best_; }

 private:
  [[noreturn]] static void fail(const char* how) {
    throw std::runtime_error(std::string("the round trip failed: ") + how);
  }

  template <class Work>
  void time(double& speed, const Work& work) const {
    const double taken = seconds_of([&] {
      for (std::size_t i = 0; i < messages_.size(); ++i) work(i);
    });
    speed = std::max(speed, static_cast<double>(bytes_) / taken);
  }

  const coder* unit_;
  std::vector<view> messages_;
  std::vector<view> packed_;
  std::vector<std::byte> buffer_;
  std::size_t bytes_ = 0;
  result best_;
};

}  // namespace

void show_progress(const std::string& text) {
  if (isatty(STDERR_FILENO) != 0) std::cerr << "\r\033[K" << text << std::flush;
}

input_list plan::of_kinds(const std::set<std::string>& kinds) const {
  input_list files;
  for (const input& file : inputs) {
    if (kinds.contains(file.kind)) files.push_back(&file);
  }
  return files;
}

input_list plan::ordinary() const {
  return of_kinds({"text", "programs", "delimited", "records", "numbers", own_kind});
}

bool results::has(const std::string& coder, const input_list& files) const {
  const auto ran = [&](const input* file) { return all_.contains({coder, file}); };
  return !files.empty() && std::all_of(files.begin(), files.end(), ran);
}

double results::mean(const std::string& coder, const input_list& files, measure which) const {
  double sum = 0;
  for (const input* const file : files) sum += std::log(at(coder, file).*which);
  return std::exp(sum / static_cast<double>(files.size()));
}

void race(const plan& wanted, const heat& rules, const input& file,
          const std::vector<view>& messages, results& found) {
  std::vector<runner> runners;
  for (const std::string& name : rules.names) {
    if (wanted.wants(name)) runners.emplace_back(find_coder(wanted.coders, name), messages);
  }
  const auto take_turns = [&](unsigned rounds, const auto& turn) {
    for (unsigned round = wanted.rounds_or(rounds); round > 0; --round) {
      for (runner& next : runners) {
        const std::string place = next.name() + " on " + file.name;
        show_progress(place);
        try {
          turn(next);
        } catch (const std::exception& failure) {
          throw std::runtime_error(place + ": " + failure.what());
        }
      }
    }
  };
  std::vector<std::byte> scratch;
  take_turns(rules.encode_rounds, [](runner& next) { next.encode(); });
  take_turns(rules.decode_rounds, [&](runner& next) { next.decode(scratch); });
  show_progress("");
  for (const runner& done : runners) found.add(done.name(), &file, done.best());
}

void race(const plan& wanted, const std::vector<heat>& heats, const input_list& files,
          std::size_t limit, results& found) {
  for (const input* const file : files) {
    for (const heat& rules : heats) race(wanted, rules, *file, {file->first(limit)}, found);
  }
}

}  // namespace entz::bench
