// Compresses what goes to a file named *.entz, or refuses. It uses the program filter, because
// stock programs would miss an error from the end of the in-process one.
#include <entz/archive.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <map>
#include <mutex>
#include <string_view>
#include <utility>

#include "../failure.hpp"
#include "../write.hpp"
#include "descriptors.hpp"
#include "narrow_path.hpp"
#include "original.hpp"
#include "refused_file.hpp"

namespace entz::libarchive {
namespace {

constexpr std::string_view suffix = ".entz";

/// The file that each handle with the filter writes, which stays empty for a while. Entries outlive
/// their handles, but the reuse of addresses keeps them few.
std::map<archive*, struct stat> filtered_files;
std::mutex filtered_files_mutex;

bool is_filtered(const struct stat& file) {
  const std::lock_guard held(filtered_files_mutex);
  return std::any_of(filtered_files.begin(), filtered_files.end(), [&](const auto& entry) {
    return entry.second.st_dev == file.st_dev && entry.second.st_ino == file.st_ino;
  });
}

void note_filtered(archive* handle, const struct stat& file) {
  const std::lock_guard held(filtered_files_mutex);
  filtered_files[handle] = file;
}

/// A file with contents is being appended to, in whatever format it has.
bool writes_new_entz_file(int descriptor, struct stat& file) {
  return ::fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) && file.st_size == 0 &&
         (::fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY &&
         path_of(descriptor).ends_with(suffix);
}

/// Whether the program has asked for entz itself, as with --use-compress-program.
bool has_entz_filter(archive* handle) {
  const int last = archive_filter_count(handle) - 1;
  if (last < 0 || archive_filter_code(handle, last) != ARCHIVE_FILTER_PROGRAM) return false;
  return std::string_view(archive_filter_name(handle, last)).find("entz") != std::string_view::npos;
}

template <class Open>
int open_filtered(archive* handle, const Open& open) {
  if (has_entz_filter(handle)) return open();
  const int result = entz_archive_write_add_filter(handle, std::getenv("ENTZ_WRITE_OPTIONS"));
  return result == ARCHIVE_OK ? open() : result;
}

template <class Open>
int open_descriptor(archive* handle, int descriptor, const Open& open) {
  return at_boundary(handle, [&] {
    struct stat file {};
    if (!writes_new_entz_file(descriptor, file)) return open();
    note_filtered(handle, file);
    return open_filtered(handle, open);
  });
}

template <class Open>
int open_path(archive* handle, const char* path, const Open& open) {
  if (path == nullptr || *path == '\0') return open_descriptor(handle, STDOUT_FILENO, open);
  if (!std::string_view(path).ends_with(suffix)) return open();
  return at_boundary(handle, [&] {
    const int result = open_filtered(handle, open);
    struct stat file {};
    if (result == ARCHIVE_OK && ::stat(path, &file) == 0) note_filtered(handle, file);
    return result;
  });
}

/// libarchive's other open calls, and the in-process filter, come through here too.
bool is_own_callback(archive* handle, archive_write_callback* write) {
  if (std::cmp_equal(archive_write_get_bytes_per_block(handle), write_size)) return true;
  Dl_info callback{};
  Dl_info library{};
  return ::dladdr(reinterpret_cast<void*>(write), &callback) != 0 &&
         ::dladdr(reinterpret_cast<void*>(ENTZ_ORIGINAL(archive_write_open)), &library) != 0 &&
         callback.dli_fbase == library.dli_fbase;
}

/// There is no telling where a callback writes. Compressing on a guess could spoil other output,
/// while a wrong refusal at least shows.
template <class Open>
int open_callbacks(archive* handle, archive_write_callback* write, const Open& open) {
  return at_boundary(handle, [&] {
    if (has_entz_filter(handle) || is_own_callback(handle, write)) return open();
    for (const int descriptor : open_descriptors()) {
      struct stat file {};
      if (!writes_new_entz_file(descriptor, file) || is_filtered(file)) continue;
      remove_if_abandoned(descriptor);
      throw io_error(ENOTSUP, "with-entz: cannot compress '" + path_of(descriptor) +
                                  "', which this program writes by itself; let it write a plain "
                                  "archive, and run entz on that");
    }
    return open();
  });
}

}  // namespace
}  // namespace entz::libarchive

using namespace entz::libarchive;

ENTZ_API int archive_write_open_filename(archive* handle, const char* file) {
  return open_path(handle, file,
                   [&] { return ENTZ_ORIGINAL(archive_write_open_filename)(handle, file); });
}

ENTZ_API int archive_write_open_filename_w(archive* handle, const wchar_t* file) {
  const auto open = [&] { return ENTZ_ORIGINAL(archive_write_open_filename_w)(handle, file); };
  const auto narrow = narrow_path(file);
  return narrow ? open_path(handle, narrow->data(), open) : open();
}

ENTZ_API int archive_write_open_fd(archive* handle, int fd) {
  return open_descriptor(handle, fd,
                         [&] { return ENTZ_ORIGINAL(archive_write_open_fd)(handle, fd); });
}

ENTZ_API int archive_write_open_FILE(archive* handle, FILE* file) {
  return open_descriptor(handle, ::fileno(file),
                         [&] { return ENTZ_ORIGINAL(archive_write_open_FILE)(handle, file); });
}

ENTZ_API int archive_write_open(archive* handle, void* data, archive_open_callback* on_open,
                                archive_write_callback* on_write,
                                archive_close_callback* on_close) {
  return archive_write_open2(handle, data, on_open, on_write, on_close, nullptr);
}

ENTZ_API int archive_write_open2(archive* handle, void* data, archive_open_callback* on_open,
                                 archive_write_callback* on_write, archive_close_callback* on_close,
                                 archive_free_callback* on_free) {
  return open_callbacks(handle, on_write, [&] {
    return ENTZ_ORIGINAL(archive_write_open2)(handle, data, on_open, on_write, on_close, on_free);
  });
}
