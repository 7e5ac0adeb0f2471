// Writes and reads whole archives with libarchive, noting what an application would see.
#pragma once

#include <entz/archive.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "support/data.hpp"

namespace entz::test {

struct member {
  std::string name;
  /// For a symlink, its target.
  std::string data;
  int mode = 0100644;
  bool operator==(const member&) const = default;
};
using members = std::vector<member>;

/// Text, noise, an empty file, a script and a symlink.
members sample_members();

using handle = std::unique_ptr<archive, int (*)(archive*)>;
using opener = std::function<int(archive*)>;

/// `format` is as for archive_write_set_format_by_name.
handle new_writer(const char* format = "paxr");
/// Supports all of libarchive's own formats, and gzip at least.
handle new_reader();

struct report {
  /// The first call that failed, or empty. The errno and the message are as it left them, or as
  /// archive_read_close did.
  std::string failed_call;
  int number = 0;
  std::string message;
  members found;

  /// Records a failure, if it is the first. Returns whether `result` is good.
  bool note(archive* source, const char* call, long result);
};

report write_archive(const members& content, const opener& open, const char* format = "paxr",
                     int (*close)(archive*) = entz_archive_write_close);
/// Closes the archive after `most` members. Without `with_data`, lists them.
report read_archive(const opener& open, bool with_data = true, std::size_t most = SIZE_MAX);

/// As libarchive makes it without entz.
bytes plain_archive(const members& content, const char* format = "paxr");
/// In blocks of 16 KiB.
bytes packed(const bytes& plain);
opener from_memory(const bytes& data, const char* options = nullptr);

/// An application's own stream, behind callbacks.
struct app_stream {
  bytes data;
  std::size_t position = 0;
  /// The most that one call moves.
  std::size_t piece = 10'240;
  /// The number of the call that fails, counting calls of every kind.
  int fault = -1;
  int calls = 0;
  int opens = 0;
  int closes = 0;
  int frees = 0;
  std::size_t bytes_read = 0;
  std::size_t largest_write = 0;

  opener reading(bool seekable, const char* options = nullptr);
  opener writing(const char* options = nullptr);
  [[nodiscard]] bool fault_fired() const { return fault >= 0 && calls > fault; }

  static archive_open_callback open;
  static archive_read_callback read;
  static archive_seek_callback seek;
  static archive_write_callback write;
  static archive_close_callback close;
  static archive_free_callback free;
};

inline bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace entz::test
