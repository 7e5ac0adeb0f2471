#include "interrupt_watch.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <mutex>

namespace entz::sevenzip {
namespace {

struct watched_signal {
  int number;
  struct sigaction hosts {};
};

std::array<watched_signal, 2> watched{{{SIGINT}, {SIGTERM}}};
std::atomic<unsigned> arrivals = 0;
std::mutex watches_mutex;
unsigned watches = 0;

extern "C" void note_and_pass_on(int number) {
  ++arrivals;
  for (const watched_signal& signal : watched) {
    if (signal.number == number) signal.hosts.sa_handler(number);
  }
}

}  // namespace

interrupt_watch::interrupt_watch() : count_at_start_(arrivals) {
  const std::lock_guard held(watches_mutex);
  if (watches++ != 0) return;
  for (watched_signal& signal : watched) {
    struct sigaction action {};
    ::sigaction(signal.number, nullptr, &action);
    const bool plain_handler = (action.sa_flags & SA_SIGINFO) == 0 &&
                               action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
    if (!plain_handler || action.sa_handler == note_and_pass_on) continue;
    signal.hosts = action;
    action.sa_handler = note_and_pass_on;
    ::sigaction(signal.number, &action, nullptr);
  }
}

interrupt_watch::~interrupt_watch() {
  const std::lock_guard held(watches_mutex);
  if (--watches != 0) return;
  for (const watched_signal& signal : watched) {
    struct sigaction action {};
    ::sigaction(signal.number, nullptr, &action);
    if (action.sa_handler == note_and_pass_on) ::sigaction(signal.number, &signal.hosts, nullptr);
  }
}

bool interrupt_watch::fired() const { return arrivals != count_at_start_; }

}  // namespace entz::sevenzip
