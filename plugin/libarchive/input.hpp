// The places that an archive can be read from. Failures are thrown as io_error.
#pragma once

#include <archive.h>

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>

#include "failure.hpp"

namespace entz::libarchive {

/// Offsets count from where the input stood when it was opened.
class input {
 public:
  input() = default;
  input(const input&) = delete;
  input& operator=(const input&) = delete;
  virtual ~input() = default;

  virtual void open() {}
  /// The next bytes, valid until the next call of any member. Empty at the end.
  virtual std::span<const std::byte> read() = 0;
  [[nodiscard]] virtual bool can_seek() const = 0;
  /// Like lseek. Throws seek_refused if the input turns out not to seek.
  virtual std::int64_t seek(std::int64_t offset, int whence) = 0;
  /// Moves on by up to `count` bytes without reading, never past the end, and returns how many.
  virtual std::int64_t skip(std::int64_t count);
  /// Fills all of `out` from `offset`. The position is then undefined.
  virtual void read_at(std::uint64_t offset, std::span<std::byte> out);
  virtual void close() {}
};

/// An application's seek callback may decline, as it does on a pipe. The position has not changed.
struct seek_refused : io_error {
  using io_error::io_error;
};

struct read_callbacks {
  void* data;
  archive_open_callback* open;
  archive_read_callback* read;
  archive_skip_callback* skip;
  archive_seek_callback* seek;
  archive_close_callback* close;
};

/// A null or empty path is standard input.
std::unique_ptr<input> path_input(archive* handle, const char* path, std::size_t block_size);
std::unique_ptr<input> descriptor_input(archive* handle, int descriptor, std::size_t block_size);
std::unique_ptr<input> stdio_input(archive* handle, std::FILE* file);
std::unique_ptr<input> memory_input(const void* buffer, std::size_t size);
std::unique_ptr<input> callback_input(archive* handle, const read_callbacks& callbacks);

}  // namespace entz::libarchive
