#include "refused_file.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <mutex>
#include <string>

#include "descriptors.hpp"

namespace entz::libarchive {
namespace {

struct refused_file {
  std::mutex mutex;
  std::string path;
  int descriptor = -1;
  struct stat status {};
  /// A child that exits cannot tell what its parent has open.
  pid_t process = ::getpid();

  [[nodiscard]] bool is(const struct stat& other) const {
    return other.st_dev == status.st_dev && other.st_ino == status.st_ino;
  }

  ~refused_file() {
    if (::getpid() != process) return;
    struct stat now {};
    // A file that is still open may have bytes waiting in a buffer.
    if (::fstat(descriptor, &now) == 0 && is(now)) return;
    if (::lstat(path.c_str(), &now) == 0 && is(now) && now.st_size == 0) ::unlink(path.c_str());
  }
};

}  // namespace

void remove_if_abandoned(int descriptor) {
  // The standard streams' files are the caller's, who may go on writing.
  if (descriptor <= STDERR_FILENO) return;
  static refused_file last;
  const std::lock_guard held(last.mutex);
  last.path = path_of(descriptor);
  last.descriptor = descriptor;
  ::fstat(descriptor, &last.status);
}

}  // namespace entz::libarchive
