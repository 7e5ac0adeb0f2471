// Removes the unfinished output on a fatal signal, then dies of that signal as the parent expects.
#include "signals.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>

namespace entz::program {
namespace {

std::atomic<const char*> unfinished_file = nullptr;

extern "C" void clean_up_and_die(int number) {
  if (const char* const path = unfinished_file) unlink(path);
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void prepare_process() {
  // Each is opened the wrong way round, so that using it is still an error.
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    const int direction = number == STDIN_FILENO ? O_WRONLY : O_RDONLY;
    if (fcntl(number, F_GETFD) < 0 && open("/dev/null", direction) != number) std::_Exit(1);
  }

  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    // An ignored signal stays so, for nohup.
    if (inherited.sa_handler != SIG_IGN) std::signal(number, clean_up_and_die);
  }
  // bsdtar passes this one on as ignored, yet forgives no other way of stopping early.
  die_of_broken_pipes(true);
  // A write past the size limit then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

void remove_on_signal(const char* path) { unfinished_file = path; }

void die_of_broken_pipes(bool wanted) { std::signal(SIGPIPE, wanted ? clean_up_and_die : SIG_IGN); }

}  // namespace entz::program
