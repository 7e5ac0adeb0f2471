// Makes the file, and names it without ever replacing a file that has appeared meanwhile.
#include "temporary_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "linux.hpp"
#include "signals.hpp"

namespace entz::program {
namespace {

/// Each of the three ways claims the name in one step, which fails if it is taken.
bool rename_without_replacing(const char* from, const char* to) {
  if (rename_unless_taken(from, to)) return true;
  if (errno != ENOTSUP) return false;

  if (link(from, to) == 0) return unlink(from) == 0;
  if (errno != EPERM && errno != ENOTSUP && errno != ENOSYS) return false;

  // The file system has no hard links either, so an empty file holds the name for a moment.
  const int claim = open(to, O_WRONLY | O_CREAT | O_EXCL, 0600);
  if (claim < 0) return false;
  close(claim);
  if (std::rename(from, to) == 0) return true;
  const int cause = errno;
  unlink(to);
  errno = cause;
  return false;
}

}  // namespace

temporary_file::~temporary_file() {
  if (!exists_) return;
  unlink(path_.c_str());
  forget();
}

int temporary_file::create(const std::string& folder) {
  path_ = folder + "/.entz-XXXXXX";
  // Set first: mkstemp puts the name in place before the file exists, so no moment is uncovered.
  remove_on_signal(path_.c_str());
  const int number = mkstemp(path_.data());
  exists_ = number >= 0;
  if (!exists_) forget();
  return number;
}

bool temporary_file::rename(const std::string& path, bool replace) {
  const bool renamed = replace ? std::rename(path_.c_str(), path.c_str()) == 0
                               : rename_without_replacing(path_.c_str(), path.c_str());
  if (renamed) forget();
  return renamed;
}

void temporary_file::forget() {
  remove_on_signal(nullptr);
  exists_ = false;
}

}  // namespace entz::program
