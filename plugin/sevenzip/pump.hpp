// Draws one of 7-Zip's streams through a codec, and can be cancelled at any moment.
//
// A block can take many seconds, and the codec cannot leave it half done. So the codec runs on a
// thread apart, while the caller, which alone touches 7-Zip's objects, keeps asking whether to go
// on. After a cancel, that thread is left to finish its block and to free the codec.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <future>
#include <memory>
#include <optional>
#include <span>
#include <thread>
#include <utility>

#include "failure.hpp"
#include "interrupt_watch.hpp"

namespace entz::sevenzip {

template <class Codec>
class pump {
 public:
  /// Reads `in_limit` bytes at most. `meter` may be null.
  template <class Options>
  pump(const Options& settings, in_stream& in, std::uint64_t in_limit, progress* meter)
      : work_(std::make_shared<work>(settings)), in_(in), in_limit_(in_limit), meter_(meter) {
    if (meter == nullptr) watch_.emplace();
  }
  pump(const pump&) = delete;
  pump& operator=(const pump&) = delete;

  ~pump() {
    if (!cancelled_ && !interrupted()) return;
    // Freeing the codec waits for the blocks that its own threads hold.
    at_boundary([&] { std::thread([last = std::move(work_)] {}).detach(); });
  }

  /// The next run of output, valid until the next call. Empty at the end.
  std::span<const std::byte> next() {
    for (;;) {
      if (work_->starved) fill();
      const auto run = await_step();
      out_total_ += run.size();
      if (!run.empty() || work_->finished) return run;
    }
  }

  /// For each result from 7-Zip.
  void heed(result code) {
    cancelled_ = code == result::cancelled;
    check(code);
  }

 private:
  /// Large enough that starting a thread for each costs next to nothing.
  static constexpr std::size_t input_size = 1 << 20;
  static constexpr std::chrono::milliseconds poll_period{50};

  struct work {
    template <class Options>
    explicit work(const Options& settings) : codec(settings) {}

    /// Runs until there is output, or the input is used up.
    std::span<const std::byte> step() {
      for (;;) {
        const auto run = gather();
        if (!run.empty() || finished) return run;
        if (!input.empty()) {
          input = input.subspan(codec.write(input));
        } else if (input_ended) {
          codec.finish();
          finished = true;
        } else {
          starved = true;
          return {};
        }
      }
    }

    /// Joins short runs, such as far repeats give, so that each does not cost a thread.
    std::span<const std::byte> gather() {
      if (unread.empty()) unread = codec.read();
      if (unread.size() >= gathered.size()) return std::exchange(unread, {});
      std::size_t size = 0;
      while (!unread.empty() && unread.size() <= gathered.size() - size) {
        std::copy(unread.begin(), unread.end(), &gathered[size]);
        size += std::exchange(unread, {}).size();
        // The codec throws the same again, after these good bytes have been given.
        at_boundary([&] { unread = codec.read(); });
      }
      return std::span(gathered).first(size);
    }

    Codec codec;
    std::array<std::byte, input_size> buffer;
    std::array<std::byte, input_size / 4> gathered;
    std::span<const std::byte> unread;
    std::span<const std::byte> input;
    bool starved = true;
    bool input_ended = false;
    bool finished = false;
  };

  void fill() {
    std::size_t size = 0;
    while (size < input_size && !work_->input_ended) {
      const auto room = static_cast<std::uint32_t>(
          std::min<std::uint64_t>(input_size - size, in_limit_ - in_total_));
      std::uint32_t done = 0;
      if (room > 0) heed(in_.read(&work_->buffer[size], room, &done));
      size += done;
      in_total_ += done;
      work_->input_ended = done == 0;
    }
    work_->input = std::span(work_->buffer).first(size);
    work_->starved = false;
  }

  std::span<const std::byte> await_step() {
    poll();
    std::packaged_task<std::span<const std::byte>()> task([held = work_] { return held->step(); });
    auto outcome = task.get_future();
    std::thread runner(std::move(task));
    try {
      while (outcome.wait_for(poll_period) != std::future_status::ready) poll();
    } catch (...) {
      runner.detach();
      throw;
    }
    runner.join();
    return outcome.get();
  }

  [[nodiscard]] bool interrupted() const { return watch_ && watch_->fired(); }

  void poll() {
    if (meter_ != nullptr) heed(meter_->report(&in_total_, &out_total_));
    if (interrupted()) heed(result::cancelled);
  }

  std::shared_ptr<work> work_;
  in_stream& in_;
  std::uint64_t in_limit_;
  progress* meter_;
  std::optional<interrupt_watch> watch_;
  std::uint64_t in_total_ = 0;
  std::uint64_t out_total_ = 0;
  bool cancelled_ = false;
};

}  // namespace entz::sevenzip
