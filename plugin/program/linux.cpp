// Needs no kernel headers and no libacl, so that it builds as it is with glibc and with musl.
#include "linux.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <numeric>

namespace entz::program {
namespace {

constexpr const char* access_acl = "system.posix_acl_access";
constexpr const char* default_acl = "system.posix_acl_default";

bool means_no_acl(int cause) { return cause == ENODATA || cause == ENOTSUP; }

/// `get` is one of the getxattr calls, given the buffer and its size.
template <class Get>
std::optional<std::string> read_attribute(Get get) {
  const ssize_t size = get(nullptr, 0);
  if (size < 0) return means_no_acl(errno) ? std::optional(std::string()) : std::nullopt;
  std::string value(static_cast<std::size_t>(size), '\0');
  if (get(value.data(), value.size()) != size) return std::nullopt;
  return value;
}

}  // namespace

std::vector<int> open_descriptors() {
  std::vector<int> numbers;
  if (DIR* const folder = opendir("/proc/self/fd")) {
    while (const dirent* const entry = readdir(folder)) {
      if (entry->d_name[0] != '.') numbers.push_back(std::atoi(entry->d_name));
    }
    closedir(folder);
  } else {
    constexpr std::size_t usual_limit = 1024;
    numbers.resize(usual_limit);
    std::iota(numbers.begin(), numbers.end(), 0);
  }
  return numbers;
}

void widen_pipe(int pipe) {
  // The most that Linux allows by default. A refusal only costs speed.
  constexpr int wide = 1 << 20;
  const int current = fcntl(pipe, F_GETPIPE_SZ);
  if (current > 0 && current < wide) fcntl(pipe, F_SETPIPE_SZ, wide);
}

std::size_t unread_bytes(int pipe) {
  int count = 0;
  return ioctl(pipe, FIONREAD, &count) == 0 ? static_cast<std::size_t>(count) : 0;
}

bool rename_unless_taken(const char* from, const char* to) {
  // musl has neither renameat2() nor its RENAME_NOREPLACE.
  constexpr unsigned no_replace = 1;
  if (syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, no_replace) == 0) return true;
  if (errno == EINVAL || errno == ENOSYS) errno = ENOTSUP;
  return false;
}

std::optional<std::string> read_acl(int file) {
  return read_attribute(
      [&](void* value, std::size_t size) { return fgetxattr(file, access_acl, value, size); });
}

std::optional<std::string> read_acl(const std::string& path) {
  return read_attribute([&](void* value, std::size_t size) {
    return getxattr(path.c_str(), access_acl, value, size);
  });
}

std::optional<std::string> read_default_acl(const std::string& folder) {
  return read_attribute([&](void* value, std::size_t size) {
    return getxattr(folder.c_str(), default_acl, value, size);
  });
}

bool write_acl(int file, const std::string& list) {
  if (!list.empty()) return fsetxattr(file, access_acl, list.data(), list.size(), 0) == 0;
  return fremovexattr(file, access_acl) == 0 || means_no_acl(errno);
}

}  // namespace entz::program
