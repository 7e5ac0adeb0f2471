// One output. A file appears under its name only when it is complete; anything else is written
// in place.
#pragma once

#include <string>

#include "descriptor.hpp"
#include "input.hpp"
#include "report.hpp"
#include "signals.hpp"

namespace entz::program {

struct output_rules {
  /// An existing file or disk may be overwritten.
  bool replace = false;
  /// A symbolic link stands for its target, and is not itself replaced.
  bool follow_link = false;
};

class output {
 public:
  /// Counts what it is given, and keeps nothing.
  output() = default;
  /// Refuses to be the same file as `from`.
  output(const std::string& path, const input& from, output_rules rules);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool is_terminal() const;
  /// Whether this is a new regular file, not yet committed.
  [[nodiscard]] bool is_new_file() const { return temporary_.exists(); }

  void write(std::span<const std::byte> data);
  /// Leaves a hole in a new file.
  void write_zeros(std::uint64_t count);
  /// Whether this is a pipe whose reader has gone, or goes in a moment.
  [[nodiscard]] bool reader_leaves() const;

  /// Closes the output. A new file takes the attributes of `from` and its final name; if
  /// `durable`, both are on disk before this returns.
  void commit(const input& from, bool durable, report& log);

 private:
  void open_named(const input& from, bool follow_link);
  [[nodiscard]] std::string folder() const;

  std::string path_;
  bool replace_ = false;
  /// For a new file whose input has no mode to give.
  mode_t fallback_mode_ = 0;
  temporary_file temporary_;
  descriptor file_;
  std::uint64_t size_ = 0;
};

}  // namespace entz::program
