// The fixture for tests that run the real command.
#pragma once

#include <entz/codec.hpp>

#include <gtest/gtest.h>

#include "support/process.hpp"

namespace entz::test {

/// Each test has a folder that holds `a`, some text, and `z.entz`, the same text in small blocks.
class Command : public testing::Test {
 protected:
  static constexpr std::size_t block_size = 16384;

  Command() {
    write_file(folder / "a", plain);
    write_file(folder / "z.entz", packed);
  }

  /// The script must succeed at every step and print no message. Returns its output.
  std::string ok(const std::string& script) const {
    const outcome result = folder.run("set -e; " + script);
    EXPECT_EQ(result.status, 0) << script;
    EXPECT_EQ(result.err, "") << script;
    return result.out;
  }

  /// The script must end with `status`, having printed `message`. Returns its output.
  std::string says(int status, const std::string& script, const std::string& message) const {
    const outcome result = folder.run(script);
    EXPECT_EQ(result.status, status) << script << '\n' << result.err;
    EXPECT_TRUE(contains(result.err, message)) << script << '\n' << result.err;
    return result.out;
  }

  /// What the folder holds, hidden files too, as in "a z.entz".
  std::string files() const { return ok("LC_ALL=C ls -A | paste -sd' ' | tr -d '\\n'"); }

  /// Writes z.entz under another name, with one bit flipped in the middle.
  void write_damaged(const std::string& name) const {
    bytes damaged = packed;
    damaged[damaged.size() / 2] ^= std::byte{1};
    write_file(folder / name, damaged);
  }

  /// Wraps a script so that its three streams are one terminal, which becomes the output.
  static std::string on_terminal(const std::string& script) {
    return "SHELL=bash script -qec " + quote(script) + " /dev/null";
  }

  static bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
  }

  const temp_folder folder;
  const bytes plain = text(200000);
  const bytes packed = compress(plain, {.block_size = block_size});
};

/// Waits, for 20 seconds at most, until the condition in its argument holds.
inline const std::string await_function =
    "await() { for _ in {1..2000}; do eval \"$1\" && return; sleep 0.01; done; return 1; }; ";

}  // namespace entz::test
