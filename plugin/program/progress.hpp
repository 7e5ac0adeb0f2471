// The line that shows how long work is going, when standard error is a terminal.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

namespace entz::program {

/// Draws from a thread of its own, because one block can keep the caller away for many seconds.
/// The line is erased at the end of the scope.
class progress {
 public:
  /// `find_total` is called only if the line can be shown.
  progress(bool wanted, std::string name,
           const std::function<std::optional<std::uint64_t>()>& find_total);

  /// The work is complete for this many uncompressed bytes.
  void reach(std::uint64_t bytes);
  [[nodiscard]] double seconds() const;

 private:
  void draw_until(const std::stop_token& stop);
  [[nodiscard]] std::string figures();

  std::string name_;
  std::optional<std::uint64_t> total_;
  /// Guards the two after it.
  std::mutex mutex_;
  std::uint64_t done_ = 0;
  double done_seconds_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::jthread painter_;
};

}  // namespace entz::program
