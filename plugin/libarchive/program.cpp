// The filters that run the entz command. libarchive starts it with an empty environment, so the
// command is found here, and named by its full path.
#include <entz/archive.h>
#include <entz/entz.h>
#include <entz/codec.hpp>

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <string>
#include <vector>

#include "common/option_text.hpp"
#include "common/values.hpp"
#include "failure.hpp"

namespace entz::libarchive {
namespace {

using path_buffer = std::array<char, PATH_MAX>;

/// The real folder of a file, with a final slash. Empty if there is no such file.
path_buffer folder_of(const char* file) noexcept {
  path_buffer path{};
  if (file == nullptr || ::realpath(file, path.data()) == nullptr) return {};
  path[std::string_view(path.data()).rfind('/') + 1] = '\0';
  return path;
}

/// Taken at load time, because the loader's name for the library may be relative.
const path_buffer library_folder = []() noexcept {
  Dl_info info{};
  // Linked statically into a program, this is argv[0], which says nothing unless it has a slash.
  const bool known =
      ::dladdr(&library_folder, &info) != 0 && std::strchr(info.dli_fname, '/') != nullptr;
  return folder_of(known ? info.dli_fname : nullptr);
}();

std::string find_command() {
  std::vector<std::string> folders;
  if (library_folder[0] != '\0') {
    folders.push_back(library_folder.data() + std::string(ENTZ_LIBDIR_TO_BINDIR));
  }
  folders.emplace_back(folder_of("/proc/self/exe").data());
  const char* const search_path = ::secure_getenv("PATH");
  std::istringstream entries(search_path != nullptr ? search_path : "");
  for (std::string entry; std::getline(entries, entry, ':');) folders.push_back(entry);
  folders.emplace_back(ENTZ_INSTALL_BINDIR);

  for (const std::string& folder : folders) {
    // A relative folder could hold a file that an archive has just put there.
    if (!folder.starts_with('/')) continue;
    std::string path = folder + "/entz";
    struct stat status {};
    if (::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
        ::access(path.c_str(), X_OK) == 0) {
      return path;
    }
  }
  throw io_error(ENOENT, "entz: cannot find the entz command near the library or on PATH");
}

/// `settings` must have been parsed, so that each value is known to be one plain word.
std::string command_line(const char* action, const char* settings) {
  std::string line = "\"";
  for (const char letter : find_command()) {
    if (letter == '"' || letter == '\\') line += '\\';
    line += letter;
  }
  line.append("\" ").append(action);
  for (const auto& [key, value] : common::split_settings(settings != nullptr ? settings : "")) {
    if (!value) {
      line.append(" --").append(key);
    } else if (key == "level") {
      line.append(" -").append(value->substr(value->size() - 1));
    } else if (key == "threads") {
      line.append(" -T ").append(*value);
    } else {
      line.append(" --").append(key).append("=").append(*value);
    }
  }
  return line;
}

}  // namespace
}  // namespace entz::libarchive

using namespace entz::libarchive;

int entz_archive_read_support_filter_with(archive* handle, const char* options) {
  return at_boundary(handle, [&] {
    entz::common::parsed<entz::decode_options>(options);
    return archive_read_support_filter_program_signature(
        handle, command_line("-d", options).c_str(), ENTZ_MAGIC, ENTZ_MAGIC_SIZE);
  });
}

int entz_archive_read_support_filter(archive* handle) {
  return entz_archive_read_support_filter_with(handle, nullptr);
}

int entz_archive_write_add_filter(archive* handle, const char* options) {
  return at_boundary(handle, [&] {
    // Refuse now what the command would refuse only after the output has been truncated.
    const entz::encoder check(entz::common::parsed<entz::options>(options));
    return archive_write_add_filter_program(handle, command_line("-c", options).c_str());
  });
}
