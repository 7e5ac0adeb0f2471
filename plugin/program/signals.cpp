// Removes the unfinished output on a fatal signal, then dies of that signal as the parent expects.
#include "signals.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace entz::program {
namespace {

std::array<char, PATH_MAX> temporary_path;
std::atomic<bool> remove_on_signal = false;

extern "C" void clean_up_and_die(int number) {
  if (remove_on_signal) unlink(temporary_path.data());
  std::signal(number, SIG_DFL);
  std::raise(number);
}

bool rename_without_replacing(const char* from, const char* to) {
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return true;
  if (errno != EINVAL && errno != ENOSYS) return false;
  // This file system cannot do it in one step.
  struct stat existing {};
  if (lstat(to, &existing) != 0) return std::rename(from, to) == 0;
  errno = EEXIST;
  return false;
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
  std::signal(SIGPIPE, clean_up_and_die);
  // A write past the size limit then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

temporary_file::~temporary_file() {
  if (!exists_) return;
  unlink(temporary_path.data());
  remove_on_signal = false;
}

int temporary_file::create(const std::string& folder) {
  const std::string pattern = folder + "/.entz-XXXXXX";
  if (pattern.size() >= temporary_path.size()) {
    errno = ENAMETOOLONG;
    return -1;
  }
  temporary_path.at(pattern.copy(temporary_path.data(), pattern.size())) = 0;
  // Set first: mkstemp puts the name in place before the file exists, so no moment is uncovered.
  remove_on_signal = true;
  const int number = mkstemp(temporary_path.data());
  remove_on_signal = exists_ = number >= 0;
  return number;
}

bool temporary_file::rename(const std::string& path, bool replace) {
  const char* const from = temporary_path.data();
  if (replace ? std::rename(from, path.c_str()) != 0
              : !rename_without_replacing(from, path.c_str())) {
    return false;
  }
  remove_on_signal = exists_ = false;
  return true;
}

}  // namespace entz::program
