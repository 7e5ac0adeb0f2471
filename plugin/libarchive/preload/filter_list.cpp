// Shows entz in a handle's list of filters. libarchive cannot see the in-process filter, so it is
// put where a real one would stand: just before the last, which is the input. That is also how
// `bsdtar -r` knows not to append.
#include <entz/archive.h>

#include <string_view>

#include "original.hpp"
#include "readers.hpp"

namespace entz::libarchive {
namespace {

/// The place of the in-process filter, which is that of the input in libarchive's list; or -1.
int place_of_entz(archive* handle) {
  const reader_notes* const notes = notes_on(handle);
  if (notes == nullptr || notes->in_process == nullptr) return -1;
  return ENTZ_ORIGINAL(archive_filter_count)(handle) - 1;
}

int original_index(int index, int place) { return place >= 0 && index > place ? index - 1 : index; }

}  // namespace
}  // namespace entz::libarchive

using namespace entz::libarchive;

ENTZ_API int archive_filter_count(archive* handle) {
  return ENTZ_ORIGINAL(archive_filter_count)(handle) + (place_of_entz(handle) >= 0 ? 1 : 0);
}

ENTZ_API int archive_filter_code(archive* handle, int index) {
  const int place = place_of_entz(handle);
  if (place >= 0 && index == place) return ARCHIVE_FILTER_PROGRAM;
  return ENTZ_ORIGINAL(archive_filter_code)(handle, original_index(index, place));
}

ENTZ_API const char* archive_filter_name(archive* handle, int index) {
  const int place = place_of_entz(handle);
  if (place >= 0 && index == place) return "entz";
  // Closing frees the name of a program filter.
  const reader_notes* const notes = notes_on(handle);
  if (notes != nullptr && index >= 0 && index == notes->closed_command) return "entz";
  const char* const name = ENTZ_ORIGINAL(archive_filter_name)(handle, original_index(index, place));
  // libarchive names a program filter by its command line.
  const bool ours =
      name != nullptr && std::string_view(name).find("/entz\" -") != std::string_view::npos;
  return ours ? "entz" : name;
}

ENTZ_API la_int64_t archive_filter_bytes(archive* handle, int index) {
  return ENTZ_ORIGINAL(archive_filter_bytes)(handle, original_index(index, place_of_entz(handle)));
}
