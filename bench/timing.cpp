// Times coders in heats. Within a heat they take turns, so that a drift in the machine's speed
// touches all alike, and each keeps the best of the same number of rounds.
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>
#include <iostream>

#include "measure.hpp"

namespace entz::bench {
namespace {

struct heat {
  std::vector<std::string> names;
  unsigned encode_rounds;
  unsigned decode_rounds;
  bool slow = false;
};

/// Every pair that a target compares is in one heat.
std::vector<heat> heats() {
  return {{{"huff0", "entz-1", "entz-1-T2", "stream-1", "boost", "libarchive"}, 7, 15},
          {{"rans-0", "rans-1", "lz4"}, 2, 2},
          {{"zstd-1", "entz-2", "zstd-3", "entz-3", "entz-3-T2", "stream-3"}, 3, 5},
          {{"entz-4", "entz-5", "zstd-9", "entz-6", "entz-6-T2"}, 1, 5},
          {{"hts-0", "arith-0", "hts-1", "arith-1", "arith-2"}, 1, 1},
          {{"gzip-6", "bzip2-9", "zstd-19"}, 1, 1, true},
          {{"entz-7", "xz-6", "entz-9", "entz-8"}, 1, 1, true}};
}

/// One coder on a list of messages, which is usually a single file.
class runner {
 public:
  runner(const coder& unit, const std::vector<view>& messages)
      : unit_(&unit), messages_(messages), packed_(messages.size()) {
    for (const view message : messages) bytes_ += message.size();
    constexpr std::size_t slack = 4 << 20;
    buffer_.resize(bytes_ + bytes_ / 16 + slack);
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
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t i = 0; i < messages_.size(); ++i) work(i);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    speed = std::max(speed, static_cast<double>(bytes_) / std::max(taken.count(), 1e-9));
  }

  const coder* unit_;
  std::vector<view> messages_;
  std::vector<view> packed_;
  std::vector<std::byte> buffer_;
  std::size_t bytes_ = 0;
  result best_;
};

void show_progress(const std::string& text) {
  if (isatty(STDERR_FILENO) != 0) std::cerr << "\r\033[K" << text << std::flush;
}

/// The messages come from the input named `source`, and are all of one size.
void race(const plan& wanted, const std::vector<coder>& coders, const heat& rules,
          const std::string& source, const std::vector<view>& messages, results& found) {
  std::vector<runner> runners;
  for (const std::string& name : rules.names) {
    const auto unit = std::ranges::find(coders, name, &coder::name);
    if (wanted.chosen.contains(name)) runners.emplace_back(*unit, messages);
  }
  const auto take_turns = [&](unsigned rounds, const auto& turn) {
    for (unsigned round = wanted.rounds != 0 ? wanted.rounds : rounds; round > 0; --round) {
      for (runner& next : runners) {
        const std::string place = next.name() + " on " + source;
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
  for (const runner& done : runners) found[done.name()].push_back(done.best());
}

}  // namespace

std::vector<std::byte> blend(const std::vector<input>& inputs, std::size_t each) {
  std::size_t size = 0;
  for (const input& file : inputs) size += file.first(each).size();
  std::vector<std::byte> all;
  all.reserve(size);
  for (const input& file : inputs)
    all.insert(all.end(), file.first(each).begin(), file.first(each).end());
  return all;
}

double geometric_mean(const std::vector<result>& values, measure which) {
  double sum = 0;
  for (const result& value : values) sum += std::log(value.*which);
  return std::exp(sum / static_cast<double>(values.size()));
}

void measure_files(const plan& wanted, const std::vector<coder>& coders, findings& found) {
  const auto too_long = [&](const input& file) { return file.bytes.size() > wanted.slow_limit; };
  const auto chosen = [&](const std::string& name) { return wanted.chosen.contains(name); };
  const auto slow = [&](const heat& one) {
    return one.slow && std::ranges::any_of(one.names, chosen);
  };
  const auto uncharted = [&](const std::string& name) {
    return std::ranges::find(coders, name, &coder::name)->family.empty();
  };
  const bool split =
      std::ranges::any_of(wanted.inputs, too_long) && std::ranges::any_of(heats(), slow);

  for (const input& file : wanted.inputs) {
    for (heat rules : heats()) {
      if (!split || !rules.slow) race(wanted, coders, rules, file.name, {file.bytes}, found.whole);
      if (!split) continue;
      std::erase_if(rules.names, uncharted);
      race(wanted, coders, rules, file.name, {file.first(wanted.slow_limit)}, found.starts);
    }
  }
}

void measure_joined(const plan& wanted, const std::vector<coder>& coders, findings& found) {
  const std::vector<std::byte> all = blend(wanted.inputs, (1 << 30) / wanted.inputs.size());
  for (const heat& rules :
       {heat{{"entz-1", "entz-1-T2"}, 7, 7}, heat{{"entz-3", "entz-3-T2"}, 3, 7},
        heat{{"entz-6", "entz-6-T2"}, 2, 7}}) {
    if (wanted.chosen.contains(rules.names[1]))
      race(wanted, coders, rules, "all inputs", {all}, found.joined);
  }
}

void measure_small(const plan& wanted, const std::vector<coder>& coders, findings& found) {
  const heat fast{{"entz-1", "zstd-1", "entz-3", "zstd-3"}, 5, 5};
  const heat slow{{"entz-9", "zstd-19"}, 1, 1};
  for (const std::size_t size : {100U, 4U << 10, 64U << 10}) {
    for (const input& file : wanted.inputs) {
      const std::size_t count =
          std::min(file.bytes.size() / size, std::clamp<std::size_t>((128 << 10) / size, 4, 200));
      std::vector<view> messages;
      for (std::size_t i = 0; i < count; ++i) {
        messages.push_back(view(file.bytes).subspan(file.bytes.size() / count * i, size));
      }
      if (messages.empty()) continue;
      for (const heat& rules : {fast, slow}) {
        race(wanted, coders, rules, file.name, messages, found.small[size]);
      }
    }
  }
}

}  // namespace entz::bench
