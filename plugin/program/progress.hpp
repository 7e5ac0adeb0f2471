// The line that shows how long work is going, when standard error is a terminal.
#pragma once

#include <chrono>
#include <condition_variable>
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
  progress(const progress&) = delete;
  progress& operator=(const progress&) = delete;
  ~progress();

  /// The work is complete for this many uncompressed bytes.
  void reach(std::uint64_t bytes);
  [[nodiscard]] double seconds() const;

 private:
  void draw_until_stopped();
  [[nodiscard]] std::string figures() const;

  std::string name_;
  std::optional<std::uint64_t> total_;
  /// Guards the three after it.
  std::mutex mutex_;
  bool stopping_ = false;
  std::uint64_t done_ = 0;
  double done_seconds_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::condition_variable stop_;
  std::thread painter_;
};

}  // namespace entz::program
