// An open file and the name to blame when it fails. Reads and writes survive interruptions and
// descriptors that another process has made non-blocking.
#pragma once

#include <sys/stat.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace entz::program {

using file_status = struct stat;

inline bool same_file(const file_status& a, const file_status& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/// Failures are thrown as file_error.
class descriptor {
 public:
  descriptor() = default;
  /// Takes the result of open() or the like, so -1 throws errno.
  descriptor(int number, const std::string& name);
  descriptor(descriptor&& other) noexcept;
  descriptor& operator=(descriptor&& other) noexcept;
  ~descriptor();

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] file_status status() const;

  /// Whatever is there, waiting for at least a byte; 0 at the end.
  [[nodiscard]] std::size_t read(std::span<std::byte> out) const;
  void read_at(std::uint64_t offset, std::span<std::byte> out) const;
  void write(std::span<const std::byte> data) const;
  /// Whether one of poll()'s `events`, a hang-up or an error comes within the time; -1 is for ever.
  bool wait(short events, int milliseconds) const;
  /// Some file systems report a failed write only here.
  void close();

 private:
  int number_ = -1;
  std::string name_;
};

}  // namespace entz::program
