// Decides what an output's name stands for, and makes a finished file visible in one step.
#include "output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "arguments.hpp"
#include "holes.hpp"
#include "linux.hpp"
#include "signals.hpp"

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
  pipe_ = S_ISFIFO(file_.status().st_mode);
  if (pipe_) widen_pipe(file_.number());
  holes_ = rules.sparse && takes_holes(file_);
}

void output::open_named(const input& from, bool follow_link) {
  const std::string name = path_;
  file_status entry{};
  file_status target{};
  const bool exists = lstat(name.c_str(), &entry) == 0;
  if (!exists && errno != ENOENT) throw file_error(name);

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
    inherited_ = {target.st_uid, target.st_gid, target.st_mode & 0777, read_acl(name)};
  }
  if (exists && !replace_) throw file_error(name, exists_message);
  const std::string place = folder();
  file_ = {temporary_.create(place), name};
  new_file_ = true;
}

std::string output::folder() const {
  const std::size_t slash = path_.rfind('/');
  return slash == std::string::npos ? "." : path_.substr(0, slash + 1);
}

bool output::is_terminal() const { return isatty(file_.number()) != 0; }

void output::write(std::span<const std::byte> data) {
  if (holes_) {
    write_with_holes(file_, data);
  } else if (file_.number() >= 0) {
    file_.write(data);
  }
  size_ += data.size();
}

void output::write_zeros(std::uint64_t count) {
  if (count == 0) return;
  if (holes_) {
    write_hole(file_, count);
  } else if (file_.number() >= 0) {
    static std::array<std::byte, 1 << 16> zeros;
    for (std::uint64_t done = 0; done < count; done += zeros.size()) {
      file_.write(std::span(zeros).first(std::min<std::uint64_t>(zeros.size(), count - done)));
    }
  }
  size_ += count;
}

std::uint64_t output::unread() const { return unread_bytes(file_.number()); }

bool output::await_reader() const {
  // poll() tells of a reader that goes, but not of a pipe that empties. The interval bounds how
  // late that is noticed, and has no effect on the answer.
  constexpr int interval_milliseconds = 2;
  for (bool gone = false; !gone && unread() != 0;) gone = file_.wait(0, interval_milliseconds);
  return unread() == 0;
}

bool output::survive_reader(const std::function<void()>& writing) const {
  if (!pipe_) {
    writing();
    return true;
  }
  bool stayed = true;
  die_of_broken_pipes(false);
  try {
    writing();
  } catch (const file_error&) {
    stayed = false;
  }
  die_of_broken_pipes(true);
  return stayed;
}

void output::take_attributes(const input& from, report& log) const {
  bool taken = false;
  if (from.is_named_file()) {
    const std::array<timespec, 2> times = {from.status().st_atim, from.status().st_mtim};
    taken = futimens(file_.number(), times.data()) == 0 && grant(from.rights(), file_);
  } else {
    taken = inherited_ ? grant(*inherited_, file_) : grant_default(folder(), file_);
  }
  if (taken) return;
  const std::string cause = std::generic_category().message(errno);
  log.warn(file_.name() + ": cannot set its mode and time: " + cause);
}

void output::take_name() {
  if (temporary_.rename(path_, replace_)) return;
  throw errno == EEXIST ? file_error(file_.name(), exists_message) : file_error(file_.name());
}

void output::go_live(const input& from, report& log) {
  if (!is_new_file()) return;
  take_attributes(from, log);
  take_name();
}

void output::commit(const input& from, bool durable, report& log) {
  if (!is_new_file()) {
    if (file_.number() >= 0) file_.close();
    return;
  }
  // Writing has changed a live file's times.
  if (temporary_.exists() || from.is_named_file()) take_attributes(from, log);
  if (durable) sync(file_);
  file_.close();
  if (temporary_.exists()) take_name();
  if (durable) {
    const std::string place = folder();
    const std::string name = file_.name() + ": cannot sync its folder";
    sync({open(place.c_str(), O_RDONLY | O_DIRECTORY), name});
  }
}

}  // namespace entz::program
