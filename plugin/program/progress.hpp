// The line that shows how long work is going, when standard error is a terminal.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <thread>

namespace entz::program {

/// Draws from a thread of its own, because one block can keep the caller away for many seconds.
/// The line is erased at the end of the scope.
class progress {
 public:
  progress(bool wanted, std::string name, std::optional<std::uint64_t> total);

  void advance(std::uint64_t bytes) { done_.fetch_add(bytes, std::memory_order_relaxed); }
  [[nodiscard]] double seconds() const;

 private:
  void draw_until(const std::stop_token& stop) const;
  [[nodiscard]] std::string figures() const;

  std::string name_;
  std::optional<std::uint64_t> total_;
  std::atomic<std::uint64_t> done_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::jthread painter_;
};

}  // namespace entz::program
