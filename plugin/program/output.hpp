// One output. A file appears under its name only when it is complete, unless it is live; anything
// else is written in place.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "descriptor.hpp"
#include "input.hpp"
#include "permissions.hpp"
#include "report.hpp"
#include "temporary_file.hpp"

namespace entz::program {

struct output_rules {
  /// An existing file or disk may be overwritten.
  bool replace = false;
  /// A symbolic link stands for its target, and is not itself replaced.
  bool follow_link = false;
  /// Zeros become holes where that is safe.
  bool sparse = false;
};

class output {
 public:
  /// Counts what it is given, and keeps nothing.
  output() = default;
  /// Refuses to be the same file as `from`.
  output(const std::string& path, const input& from, output_rules rules);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool is_terminal() const;
  [[nodiscard]] bool is_pipe() const { return pipe_; }
  /// Whether this is a regular file that the command has made.
  [[nodiscard]] bool is_new_file() const { return new_file_; }

  void write(std::span<const std::byte> data);
  void write_zeros(std::uint64_t count);

  /// What a pipe's reader has not taken yet.
  [[nodiscard]] std::uint64_t unread() const;
  /// Waits until a pipe's reader has taken everything, or has gone without; true for the first.
  [[nodiscard]] bool await_reader() const;
  /// Does `writing`. If a pipe's reader leaves meanwhile, returns false instead of dying.
  bool survive_reader(const std::function<void()>& writing) const;

  /// Gives a new file its permissions and its name now, so that it can be read while it grows and
  /// outlives a failure.
  void go_live(const input& from, report& log);
  /// Closes the output. A new file takes the attributes of `from` and its final name; if
  /// `durable`, both are on disk before this returns.
  void commit(const input& from, bool durable, report& log);

 private:
  void open_named(const input& from, bool follow_link);
  void take_attributes(const input& from, report& log) const;
  void take_name();
  [[nodiscard]] std::string folder() const;

  std::string path_;
  bool replace_ = false;
  bool new_file_ = false;
  bool pipe_ = false;
  bool holes_ = false;
  /// Of the file that is being replaced, for an input that has none to give.
  std::optional<permissions> inherited_;
  temporary_file temporary_;
  descriptor file_;
  std::uint64_t size_ = 0;
};

}  // namespace entz::program
