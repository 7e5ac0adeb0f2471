// Opens entz data that can seek with the in-process filter. Anything else goes to libarchive's own
// call, where the program filter detects entz.
#include <entz/archive.h>
#include <entz/entz.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <string>
#include <string_view>

#include "narrow_path.hpp"
#include "original.hpp"
#include "readers.hpp"

namespace entz::libarchive {
namespace {

bool detects(archive* handle) {
  const reader_notes* const notes = notes_on(handle);
  return notes != nullptr && notes->detects;
}

bool entz_at(int descriptor, off_t offset) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return false;
  std::array<std::byte, ENTZ_MAGIC_SIZE> head{};
  const ssize_t count = ::pread(descriptor, head.data(), head.size(), offset);
  return count > 0 && starts_as_entz(std::span(head).first(static_cast<std::size_t>(count)));
}

bool entz_in_descriptor(int descriptor) {
  return entz_at(descriptor, ::lseek(descriptor, 0, SEEK_CUR));
}

bool entz_in_file(const char* path) {
  if (path == nullptr || *path == '\0') return entz_in_descriptor(STDIN_FILENO);
  // Merely opening a FIFO or a tape has effects.
  struct stat status {};
  if (::stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return false;
  const int descriptor = ::open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool found = entz_at(descriptor, 0);
  ::close(descriptor);
  return found;
}

template <class MakeInput>
int open_in_process(archive* handle, const MakeInput& make_input) {
  return at_boundary(handle, [&] {
    // All cores unless the options say otherwise, as with the command.
    const char* const given = std::getenv("ENTZ_READ_OPTIONS");
    const std::string settings = std::string("threads=0,") + (given != nullptr ? given : "");
    return open_client(handle, make_input(), settings.c_str(), notes_on(handle)->in_process);
  });
}

int open_file(archive* handle, const char* path, std::size_t block_size) {
  return open_in_process(handle, [&] { return path_input(handle, path, block_size); });
}

/// Passes on the result of one of libarchive's own open calls.
int opened_by_libarchive(archive* handle, int result) {
  if (reader_notes* const notes = notes_on(handle)) notes->own_callbacks = result == ARCHIVE_OK;
  return result;
}

/// The place of the entz command among the filters, if it is the only program there; or -1.
int place_of_command(archive* handle) {
  int place = -1;
  for (int index = 0; index < archive_filter_count(handle); ++index) {
    if (archive_filter_code(handle, index) != ARCHIVE_FILTER_PROGRAM) continue;
    if (place >= 0 || std::string_view(archive_filter_name(handle, index)) != "entz") return -1;
    place = index;
  }
  return place;
}

/// Many programs ignore the result of closing, so a cut or damaged end takes the place of the EOF.
int checked(archive* handle, int result) {
  reader_notes* const notes = result == ARCHIVE_EOF ? notes_on(handle) : nullptr;
  if (notes == nullptr) return result;
  int end = ARCHIVE_OK;
  if (notes->in_process != nullptr) {
    end = check_end(*notes->in_process);
  } else if (notes->own_callbacks) {
    // Only closing gives the command's exit status. Closing again does no harm.
    notes->closed_command = place_of_command(handle);
    if (notes->closed_command >= 0) end = archive_read_close(handle);
  }
  return end == ARCHIVE_OK ? ARCHIVE_EOF : ARCHIVE_FATAL;
}

}  // namespace
}  // namespace entz::libarchive

using namespace entz::libarchive;

ENTZ_API int archive_read_open_filename(archive* handle, const char* filename, size_t block_size) {
  if (detects(handle) && entz_in_file(filename)) return open_file(handle, filename, block_size);
  return opened_by_libarchive(
      handle, ENTZ_ORIGINAL(archive_read_open_filename)(handle, filename, block_size));
}

ENTZ_API int archive_read_open_filename_w(archive* handle, const wchar_t* filename,
                                          size_t block_size) {
  const auto narrow = narrow_path(filename);
  if (narrow && detects(handle) && entz_in_file(narrow->data())) {
    return open_file(handle, narrow->data(), block_size);
  }
  return opened_by_libarchive(
      handle, ENTZ_ORIGINAL(archive_read_open_filename_w)(handle, filename, block_size));
}

ENTZ_API int archive_read_open_fd(archive* handle, int fd, size_t block_size) {
  if (detects(handle) && entz_in_descriptor(fd)) {
    return open_in_process(handle, [&] { return descriptor_input(handle, fd, block_size); });
  }
  return opened_by_libarchive(handle, ENTZ_ORIGINAL(archive_read_open_fd)(handle, fd, block_size));
}

ENTZ_API int archive_read_open_FILE(archive* handle, FILE* file) {
  if (detects(handle) && entz_at(::fileno(file), ::ftello(file))) {
    return open_in_process(handle, [&] { return stdio_input(handle, file); });
  }
  return opened_by_libarchive(handle, ENTZ_ORIGINAL(archive_read_open_FILE)(handle, file));
}

ENTZ_API int archive_read_open_memory(archive* handle, const void* buffer, size_t size) {
  if (detects(handle) && starts_as_entz({static_cast<const std::byte*>(buffer), size})) {
    return open_in_process(handle, [&] { return memory_input(buffer, size); });
  }
  return opened_by_libarchive(handle,
                              ENTZ_ORIGINAL(archive_read_open_memory)(handle, buffer, size));
}

ENTZ_API int archive_read_next_header(archive* handle, archive_entry** entry) {
  return checked(handle, ENTZ_ORIGINAL(archive_read_next_header)(handle, entry));
}

ENTZ_API int archive_read_next_header2(archive* handle, archive_entry* entry) {
  return checked(handle, ENTZ_ORIGINAL(archive_read_next_header2)(handle, entry));
}
