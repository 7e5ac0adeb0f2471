// Files are read, not mapped: one that shrinks must give an error, and memory must stay bounded.
#include "input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include "arguments.hpp"
#include "linux.hpp"
#include "report.hpp"

namespace entz::program {
namespace {

/// Holds a block of level 1, which one thread then codes in place, and stays in the level 2 cache.
constexpr std::size_t buffer_size = std::size_t{256} << 10;

constexpr const char* irregular_message =
    "is not a regular file; skipped (use -c or -o to read it)";

descriptor open_input(const operand& file, bool regular_only) {
  const std::string name = input_name(file.path);
  if (file.path == standard_stream) return {dup(STDIN_FILENO), name};
  const char* const path = file.path.c_str();
  // Merely opening a device can act on it.
  if (file_status entry{}; file.found && lstat(path, &entry) == 0 && !S_ISREG(entry.st_mode)) {
    throw skipped(S_ISLNK(entry.st_mode) ? "is a symbolic link; skipped (name it to follow it)"
                                         : irregular_message);
  }
  const int flags = O_RDONLY | O_NOCTTY | (file.found ? O_NOFOLLOW : 0);
  if (regular_only) {
    // Opening a named pipe would wait for a writer. A regular file refuses this flag only while
    // another process holds a lease on it, and that is worth waiting for.
    const int number = open(path, flags | O_NONBLOCK);
    if (number >= 0 || errno != EWOULDBLOCK) return {number, name};
  }
  return {open(path, flags), name};
}

descriptor make_nameless_file() {
  const char* const folder = std::getenv("TMPDIR");
  std::string path =
      std::string(folder != nullptr && *folder != 0 ? folder : "/tmp") + "/entz-XXXXXX";
  descriptor file(mkstemp(path.data()), path);
  unlink(path.c_str());
  return file;
}

}  // namespace

std::string input_name(const std::string& path) {
  return path == standard_stream ? "(stdin)" : path;
}

input::input(const operand& file, bool regular_only)
    : file_(open_input(file, regular_only || file.found)),
      named_(file.path != standard_stream),
      status_(file_.status()),
      buffer_(new std::byte[buffer_size]) {
  if (S_ISDIR(status_.st_mode)) throw skipped("is a directory; skipped (use -r, or tar -I entz)");
  if ((regular_only || file.found) && !S_ISREG(status_.st_mode)) throw skipped(irregular_message);
  if (S_ISFIFO(status_.st_mode)) widen_pipe(file_.number());
  if (!S_ISREG(status_.st_mode) && !S_ISBLK(status_.st_mode)) return;

  // Standard input may be handed over part-way through a file.
  const off_t start = lseek(file_.number(), 0, SEEK_CUR);
  const off_t end = lseek(file_.number(), 0, SEEK_END);
  if (start < 0 || end < 0) return;
  if (lseek(file_.number(), start, SEEK_SET) != start) throw file_error(name());
  start_ = static_cast<std::uint64_t>(start);
  size_ = static_cast<std::uint64_t>(std::max(end, start) - start);
}

permissions input::rights() const {
  return {status_.st_uid, status_.st_gid, status_.st_mode, read_acl(file_.number())};
}

bool input::is_terminal() const { return isatty(file_.number()) != 0; }

void input::refuse_terminal() const {
  if (is_terminal()) {
    throw file_error(name(), "will not read compressed data from a terminal (-f overrides)");
  }
}

std::span<const std::byte> input::peek(std::size_t count) {
  while (buffered_ < count && !ended_) {
    const std::size_t more = file_.read({buffer_.get() + buffered_, buffer_size - buffered_});
    buffered_ += more;
    ended_ = more == 0;
  }
  return {buffer_.get(), buffered_};
}

std::span<const std::byte> input::read() {
  const std::span<const std::byte> data = peek(1);
  position_ += std::exchange(buffered_, 0);
  return data;
}

bool input::ready_within(std::chrono::milliseconds patience) const {
  return size_ || buffered_ != 0 || file_.wait(POLLIN, static_cast<int>(patience.count()));
}

source input::random_access() {
  if (size_) {
    return {*size_, [this](std::uint64_t offset, std::span<std::byte> out) {
              file_.read_at(start_ + offset, out);
            }};
  }
  const auto copy = std::make_shared<descriptor>(make_nameless_file());
  for (auto data = read(); !data.empty(); data = read()) copy->write(data);
  return {position_,
          [copy](std::uint64_t offset, std::span<std::byte> out) { copy->read_at(offset, out); }};
}

bool input::unchanged() const {
  file_status now{};
  return stat(name().c_str(), &now) == 0 && same_file(now, status_) &&
         now.st_size == status_.st_size && now.st_mtim.tv_sec == status_.st_mtim.tv_sec &&
         now.st_mtim.tv_nsec == status_.st_mtim.tv_nsec;
}

}  // namespace entz::program
