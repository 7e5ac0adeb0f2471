// Words the progress line, and keeps it within one row of the terminal.
#include "progress.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <system_error>
#include <utility>

#include "text.hpp"

namespace entz::program {
namespace {

constexpr std::chrono::milliseconds first_delay{750};
constexpr std::chrono::milliseconds redraw_delay{250};

std::string clock_text(double seconds) {
  const auto whole = static_cast<unsigned>(std::min(seconds + 0.5, 1e9));
  if (whole < 3600) return formatted("%u:%02u", whole / 60, whole % 60);
  return formatted("%u:%02u:%02u", whole / 3600, whole / 60 % 60, whole % 60);
}

bool in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

/// A line that wraps cannot be redrawn, so a long name loses its start.
std::string fit(std::string name, const std::string& figures) {
  winsize window{};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  const std::size_t width = known ? window.ws_col - 1U : 79;
  const std::string marker = "...";
  name += ": ";
  if (name.size() + figures.size() <= width) return name + figures;
  if (marker.size() + figures.size() >= width) return figures.substr(0, width);
  std::size_t cut = name.size() + marker.size() + figures.size() - width;
  while ((static_cast<unsigned char>(name[cut]) & 0xc0U) == 0x80) ++cut;
  return marker + name.substr(cut) + figures;
}

}  // namespace

progress::progress(bool wanted, std::string name,
                   const std::function<std::optional<std::uint64_t>()>& find_total)
    : name_(std::move(name)) {
  if (!wanted || isatty(STDERR_FILENO) == 0) return;
  total_ = find_total();
  try {
    painter_ = std::thread([this] { draw_until_stopped(); });
  } catch (const std::system_error&) {
    // A process that may start no thread does its work without the line.
  }
}

progress::~progress() {
  if (!painter_.joinable()) return;
  {
    const std::lock_guard held(mutex_);
    stopping_ = true;
  }
  stop_.notify_one();
  painter_.join();
}

void progress::reach(std::uint64_t bytes) {
  const std::lock_guard held(mutex_);
  done_ = bytes;
  done_seconds_ = seconds();
}

double progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void progress::draw_until_stopped() {
  bool drawn = false;
  for (auto delay = first_delay;; delay = redraw_delay) {
    std::unique_lock held(mutex_);
    if (stop_.wait_for(held, delay, [&] { return stopping_; })) break;
    const std::string line = fit(escaped(name_), figures());
    // A terminal that is slow or stopped must not hold up the work.
    held.unlock();
    if (in_background()) continue;
    std::fprintf(stderr, "\r%s\033[K", line.c_str());
    drawn = true;
  }
  if (drawn && !in_background()) std::fputs("\r\033[K", stderr);
}

std::string progress::figures() const {
  if (done_ == 0) return clock_text(seconds()) + " so far";
  // Work completes a block at a time; between blocks the rate holds and the time counts down.
  const double rate = static_cast<double>(done_) / done_seconds_;
  std::string text = rounded_size(static_cast<double>(done_)) + ", " + rounded_size(rate) + "/s";
  if (!total_ || done_ > *total_) return text;
  const double left = std::max(0.0, static_cast<double>(*total_) / rate - seconds());
  return formatted("%d%%, ", static_cast<int>(100 * ratio(done_, *total_))) + text + ", " +
         clock_text(left) + " left";
}

}  // namespace entz::program
