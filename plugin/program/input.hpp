// One input, read in order or at any offset.
#pragma once

#include <entz/reader.hpp>

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "descriptor.hpp"
#include "permissions.hpp"

namespace entz::program {

struct operand {
  std::string path;
  /// Met in a folder, not named by the user. It is read only if it is itself a regular file.
  bool found = false;
};

/// What messages call the input at `path`.
std::string input_name(const std::string& path);

class input {
 public:
  /// With `regular_only`, anything else is skipped without waiting for it to open.
  explicit input(const operand& file, bool regular_only = false);

  [[nodiscard]] const std::string& name() const { return file_.name(); }
  /// As it was when opened.
  [[nodiscard]] const file_status& status() const { return status_; }
  [[nodiscard]] permissions rights() const;
  /// Whether it was opened by name and is a regular file.
  [[nodiscard]] bool is_named_file() const { return named_ && S_ISREG(status_.st_mode); }
  [[nodiscard]] bool is_terminal() const;
  /// For input that should be compressed data, which nobody types.
  void refuse_terminal() const;
  /// Known for files and disks, which are the inputs that can seek.
  [[nodiscard]] std::optional<std::uint64_t> size() const { return size_; }
  /// How much read() has given.
  [[nodiscard]] std::uint64_t position() const { return position_; }

  /// The next `count` bytes or more, fewer only at the end, without consuming them.
  std::span<const std::byte> peek(std::size_t count);
  /// The next bytes, valid until the next call; empty at the end.
  std::span<const std::byte> read();
  /// Whether read() has something to give, or the end, within `patience`.
  [[nodiscard]] bool ready_within(std::chrono::milliseconds patience) const;
  [[nodiscard]] bool ready() const { return ready_within({}); }
  /// All of the input, in place of read(). A pipe is first copied to a temporary file.
  source random_access();

  /// Whether the name still stands for this file, with the contents it had when opened.
  [[nodiscard]] bool unchanged() const;

 private:
  descriptor file_;
  bool named_;
  file_status status_;
  std::uint64_t start_ = 0;
  std::optional<std::uint64_t> size_;
  std::uint64_t position_ = 0;
  std::unique_ptr<std::byte[]> buffer_;
  std::size_t buffered_ = 0;
  bool ended_ = false;
};

}  // namespace entz::program
