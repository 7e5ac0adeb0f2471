// Decides what an output's name stands for, and makes a finished file visible in one step.
#include "output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <vector>

#include "arguments.hpp"

namespace entz::program {
namespace {

constexpr const char* exists_message = "already exists; use -f to overwrite it";

void refuse_if_input(const std::string& name, const file_status& status, const input& from) {
  // A terminal or a socket has two directions, so it can be both.
  const bool one_way = !S_ISCHR(status.st_mode) && !S_ISSOCK(status.st_mode);
  if (one_way && same_file(status, from.status())) {
    throw file_error(name, "is both the input and the output");
  }
}

bool is_standard_output(const file_status& status) {
  file_status standard{};
  return fstat(STDOUT_FILENO, &standard) == 0 && same_file(status, standard);
}

mode_t new_file_mode() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

/// Returns false with errno set. Failing to give a file away is normal, and is no failure.
bool copy_attributes(const file_status& from, int to) {
  mode_t mode = from.st_mode & 07777;
  if (fchown(to, from.st_uid, from.st_gid) != 0) {
    mode &= 0777;
    // Another group gets no right that everyone does not have.
    if (fchown(to, static_cast<uid_t>(-1), from.st_gid) != 0) mode &= 0707 | (mode & 07) << 3;
  }
  const std::array<timespec, 2> times = {from.st_atim, from.st_mtim};
  return futimens(to, times.data()) == 0 && fchmod(to, mode) == 0;
}

void sync(const descriptor& file) {
  // EINVAL is from a file system that has nothing to sync.
  if (fsync(file.number()) != 0 && errno != EINVAL) throw file_error(file.name());
}

}  // namespace

output::output(const std::string& path, const input& from, output_rules rules)
    : path_(path), replace_(rules.replace) {
  if (path == standard_stream) {
    const std::string name = standard_output_name;
    file_ = {dup(STDOUT_FILENO), name};
    refuse_if_input(name, file_.status(), from);
  } else {
    open_named(from, rules.follow_link);
  }
  if (!is_new_file()) file_.widen_pipe();
}

void output::open_named(const input& from, bool follow_link) {
  const std::string name = path_;
  file_status entry{};
  file_status target{};
  const bool exists = lstat(name.c_str(), &entry) == 0;
  if (!exists && errno != ENOENT) throw file_error(name);
  fallback_mode_ = new_file_mode();

  if (exists && stat(name.c_str(), &target) == 0) {
    refuse_if_input(name, target, from);
    if (S_ISBLK(target.st_mode) && !replace_) throw file_error(name, exists_message);
    // /dev/stdout is a link, and may lead to a file that the shell has open.
    if (S_ISLNK(entry.st_mode) && is_standard_output(target)) {
      file_ = {dup(STDOUT_FILENO), name};
      return;
    }
    if (!S_ISREG(target.st_mode)) {
      file_ = {open(name.c_str(), O_WRONLY | O_NOCTTY), name};
      return;
    }
    if (follow_link && S_ISLNK(entry.st_mode)) path_ = std::filesystem::canonical(name);
    fallback_mode_ = target.st_mode & 0777;
  }
  if (exists && !replace_) throw file_error(name, exists_message);
  const std::string place = folder();
  file_ = {temporary_.create(place), name};
}

std::string output::folder() const {
  const std::size_t slash = path_.rfind('/');
  return slash == std::string::npos ? "." : path_.substr(0, slash + 1);
}

bool output::is_terminal() const { return isatty(file_.number()) != 0; }

void output::write(std::span<const std::byte> data) {
  if (file_.number() >= 0) file_.write(data);
  size_ += data.size();
}

void output::write_zeros(std::uint64_t count) {
  if (count == 0) return;
  if (is_new_file()) {
    const auto end = static_cast<off_t>(size_ + count);
    if (ftruncate(file_.number(), end) != 0 || lseek(file_.number(), end, SEEK_SET) != end) {
      throw file_error(file_.name());
    }
  } else if (file_.number() >= 0) {
    const std::vector<std::byte> zeros(std::size_t{1} << 16);
    for (std::uint64_t done = 0; done < count; done += zeros.size()) {
      file_.write(std::span(zeros).first(std::min<std::uint64_t>(zeros.size(), count - done)));
    }
  }
  size_ += count;
}

bool output::reader_leaves() const {
  // Long enough for a parent on a loaded machine to get from one close() to the next.
  constexpr int moment_milliseconds = 500;
  return file_.number() >= 0 && S_ISFIFO(file_.status().st_mode) &&
         file_.wait(0, moment_milliseconds);
}

void output::commit(const input& from, bool durable, report& log) {
  if (!is_new_file()) {
    if (file_.number() >= 0) file_.close();
    return;
  }
  if (from.is_named_file() ? !copy_attributes(from.status(), file_.number())
                           : fchmod(file_.number(), fallback_mode_) != 0) {
    const std::string cause = std::generic_category().message(errno);
    log.warn(file_.name() + ": cannot set its mode and time: " + cause);
  }
  if (durable) sync(file_);
  file_.close();
  if (!temporary_.rename(path_, replace_)) {
    throw errno == EEXIST ? file_error(file_.name(), exists_message) : file_error(file_.name());
  }
  if (durable) {
    const std::string place = folder();
    const std::string name = file_.name() + ": cannot sync its folder";
    sync({open(place.c_str(), O_RDONLY | O_DIRECTORY), name});
  }
}

}  // namespace entz::program
