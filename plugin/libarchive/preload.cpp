// Loaded ahead of libarchive, gives stock programs the program filters. The in-process filter would
// not be safe here: such programs miss its errors on close, and would append to its files.
#include <entz/archive.h>

#include <dlfcn.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

template <class Function>
Function* original(Function&, const char* name) {
  return reinterpret_cast<Function*>(::dlsym(RTLD_NEXT, name));
}

/// Whether the program has asked for entz itself, as with --use-compress-program.
bool has_entz_filter(archive* handle) {
  const int last = archive_filter_count(handle) - 1;
  if (last < 0 || archive_filter_code(handle, last) != ARCHIVE_FILTER_PROGRAM) return false;
  return std::string_view(archive_filter_name(handle, last)).find("entz") != std::string_view::npos;
}

template <class Char>
int add_filter_by_suffix(archive* handle, const Char* path) {
  constexpr std::string_view suffix = ".entz";
  if (path == nullptr) return ARCHIVE_OK;
  const std::basic_string_view<Char> name(path);
  const bool wanted =
      name.size() >= suffix.size() && std::equal(suffix.rbegin(), suffix.rend(), name.rbegin());
  if (!wanted || has_entz_filter(handle)) return ARCHIVE_OK;
  return entz_archive_write_add_filter(handle, std::getenv("ENTZ_WRITE_OPTIONS"));
}

}  // namespace

ENTZ_API int archive_read_support_filter_all(archive* handle) {
  const int result =
      original(archive_read_support_filter_all, "archive_read_support_filter_all")(handle);
  if (result == ARCHIVE_FATAL) return result;
  if (entz_archive_read_support_filter_with(handle, std::getenv("ENTZ_READ_OPTIONS")) ==
      ARCHIVE_OK) {
    return result;
  }
  // Programs ignore this call's result, and would go on to pass entz data off as something else.
  std::fprintf(stderr, "with-entz: %s\n", archive_error_string(handle));
  archive_write_fail(handle);
  return ARCHIVE_FATAL;
}

ENTZ_API int archive_write_open_filename(archive* handle, const char* file) {
  const int result = add_filter_by_suffix(handle, file);
  if (result != ARCHIVE_OK) return result;
  return original(archive_write_open_filename, "archive_write_open_filename")(handle, file);
}

ENTZ_API int archive_write_open_filename_w(archive* handle, const wchar_t* file) {
  const int result = add_filter_by_suffix(handle, file);
  if (result != ARCHIVE_OK) return result;
  return original(archive_write_open_filename_w, "archive_write_open_filename_w")(handle, file);
}
