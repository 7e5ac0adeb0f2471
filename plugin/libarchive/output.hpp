// The places that an archive can be written to. Failures are thrown as io_error.
#pragma once

#include <archive.h>

#include <cstddef>
#include <cstdio>
#include <memory>
#include <span>

namespace entz::libarchive {

class output {
 public:
  output() = default;
  output(const output&) = delete;
  output& operator=(const output&) = delete;
  virtual ~output() = default;

  /// Until this is called, nothing has been created or truncated.
  virtual void open() {}
  /// Takes at least one byte, and returns the count.
  virtual std::size_t write(std::span<const std::byte> data) = 0;
  virtual void flush() {}
  virtual void close() {}
};

struct write_callbacks {
  void* data;
  archive_open_callback* open;
  archive_write_callback* write;
  archive_close_callback* close;
};

/// A null or empty path is standard output.
std::unique_ptr<output> path_output(archive* handle, const char* path);
std::unique_ptr<output> descriptor_output(archive* handle, int descriptor);
std::unique_ptr<output> stdio_output(archive* handle, std::FILE* file);
std::unique_ptr<output> memory_output(void* buffer, std::size_t size, std::size_t* used);
std::unique_ptr<output> callback_output(archive* handle, const write_callbacks& callbacks);

}  // namespace entz::libarchive
