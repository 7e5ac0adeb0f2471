// Joins short runs of data, so that flushed lines and far copies do not cost a system call each.
#pragma once

#include <entz/error.hpp>

#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

namespace entz::program {

/// Long runs are passed on as they are. Flush it before waiting for input.
class gatherer {
 public:
  using sink = std::function<void(std::span<const std::byte>)>;

  explicit gatherer(sink pass) : pass_(std::move(pass)) {}

  void add(std::span<const std::byte> data) {
    if (data.size() >= long_run || held_.size() + data.size() > capacity) flush();
    if (data.size() >= long_run) return pass_(data);
    held_.insert(held_.end(), data.begin(), data.end());
  }

  void flush() {
    if (!held_.empty()) pass_(held_);
    held_.clear();
  }

  /// Does `work`, and then flushes, even if the codec has thrown: the data before a fault is good.
  template <class Work>
  void during(Work work) {
    try {
      work();
    } catch (const error&) {
      flush();
      throw;
    }
    flush();
  }

 private:
  /// From here up, a copy costs more than the system call that it would save.
  static constexpr std::size_t long_run = std::size_t{64} << 10;
  /// Stays in the level 2 cache.
  static constexpr std::size_t capacity = std::size_t{256} << 10;

  sink pass_;
  std::vector<std::byte> held_;
};

}  // namespace entz::program
