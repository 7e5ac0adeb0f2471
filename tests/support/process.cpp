// Runs scripts through bash, with their output caught in files so that no pipe can fill.
#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <system_error>

namespace entz::test {
namespace {

[[noreturn]] void fail(int code, const std::string& what) {
  throw std::system_error(code, std::generic_category(), what);
}

/// Starts bash with every signal at its default, whatever the test runner ignores.
pid_t start_bash(const std::string& script, const temp_folder& streams) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, 1, (streams / "out").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&files, 2, (streams / "err").c_str(), O_WRONLY | O_CREAT, 0600);

  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  const std::array<const char*, 6> words = {"bash", "-o", "pipefail", "-c", script.c_str()};
  pid_t child = 0;
  const int code = posix_spawnp(&child, words[0], &files, &attributes,
                                const_cast<char* const*>(words.data()), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (code != 0) fail(code, "starting bash");
  return child;
}

}  // namespace

outcome run(const std::string& script, const std::filesystem::path& folder) {
  std::string prelude = "PATH=" + quote(ENTZ_BIN_DIR) + ":$PATH; ";
  if (!folder.empty()) prelude += "cd " + quote(folder.string()) + " || exit 125; ";

  const temp_folder streams;
  const pid_t child = start_bash(prelude + script, streams);
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) fail(errno, "waiting for bash");
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_text(streams / "out"), read_text(streams / "err")};
}

std::string quote(std::string_view word) {
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

void write_file(const std::filesystem::path& path, std::span<const std::byte> data) {
  write_file(path, std::string_view(reinterpret_cast<const char*>(data.data()), data.size()));
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  if (!file) fail(errno, "writing " + path.string());
}

bytes read_file(const std::filesystem::path& path) { return to_bytes(read_text(path)); }

std::string read_text(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) fail(errno, "reading " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

temp_folder::temp_folder() {
  std::string name = std::filesystem::temp_directory_path() / "entz-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) fail(errno, "making " + name);
  path_ = name;
}

temp_folder::~temp_folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace entz::test
