// Adds entz to the filters that a program detects. A handle has 16 slots for bidders, of which
// libarchive's own take 13, and it fills another whenever a filter is asked for again. So each
// filter is passed on only once here, which leaves room for entz.
#include <entz/archive.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "original.hpp"
#include "readers.hpp"

namespace entz::libarchive {
namespace {

using support_call = int(archive*);

constexpr std::array<support_call*, 13> own_filters = {
    archive_read_support_filter_bzip2, archive_read_support_filter_compress,
    archive_read_support_filter_gzip,  archive_read_support_filter_lzip,
    archive_read_support_filter_lzma,  archive_read_support_filter_xz,
    archive_read_support_filter_uu,    archive_read_support_filter_rpm,
    archive_read_support_filter_lrzip, archive_read_support_filter_lzop,
    archive_read_support_filter_grzip, archive_read_support_filter_lz4,
    archive_read_support_filter_zstd};

int support_once(archive* handle, support_call* stand_in, support_call* original) {
  reader_notes* const notes = notes_on(handle);
  if (notes == nullptr) return original(handle);
  const auto index =
      std::find(own_filters.begin(), own_filters.end(), stand_in) - own_filters.begin();
  const std::uint32_t bit = 1U << index;
  if ((notes->filters & bit) != 0) return ARCHIVE_OK;
  notes->filters |= bit;
  if (stand_in == archive_read_support_filter_uu && notes->uu_deferred) return ARCHIVE_OK;
  return original(handle);
}

/// In libarchive 3.8 the uu bidder reads 128 KiB of anything, which would cost a listing its first
/// block. So it waits until the handle is opened, and is left out if entz holds a tar.
void support_deferred_filter(archive* handle) {
  reader_notes* const notes = notes_on(handle);
  if (notes == nullptr || !std::exchange(notes->uu_deferred, false)) return;
  if (notes->in_process != nullptr && starts_with_tar_headers(*notes->in_process)) return;
  ENTZ_ORIGINAL(archive_read_support_filter_uu)(handle);
}

int support_own_filters(archive* handle, reader_notes& notes) {
  int result = ARCHIVE_OK;
  if (notes.filters == 0) {
    // This also covers any filter that a later libarchive adds.
    notes.uu_deferred = true;
    result = ENTZ_ORIGINAL(archive_read_support_filter_all)(handle);
    // A libarchive that binds its own calls has passed this module by, as its open calls will.
    notes.uu_deferred = notes.filters != 0;
  } else {
    for (support_call* const support : own_filters) support(handle);
    archive_clear_error(handle);
  }
  notes.filters = ~0U;
  return result;
}

int support_entz(archive* handle) {
  const int result =
      entz_archive_read_support_filter_with(handle, std::getenv("ENTZ_READ_OPTIONS"));
  if (result == ARCHIVE_OK) return result;
  if (archive_errno(handle) == ENOMEM) {
    // The program's own commands hold the last slots. Files are still detected, in process.
    archive_clear_error(handle);
    return ARCHIVE_OK;
  }
  // Programs ignore this call's result, and would go on to pass entz data off as something else.
  std::fprintf(stderr, "with-entz: %s\n", archive_error_string(handle));
  archive_write_fail(handle);
  return ARCHIVE_FATAL;
}

}  // namespace
}  // namespace entz::libarchive

using namespace entz::libarchive;

ENTZ_API int archive_read_support_filter_all(archive* handle) {
  reader_notes* const notes = notes_on(handle);
  if (notes == nullptr) return ENTZ_ORIGINAL(archive_read_support_filter_all)(handle);
  if (notes->detects) return ARCHIVE_OK;
  int result = support_own_filters(handle, *notes);
  if (result != ARCHIVE_FATAL) result = support_entz(handle);
  notes->detects = result == ARCHIVE_OK;
  return result;
}

ENTZ_API int archive_read_open1(archive* handle) {
  support_deferred_filter(handle);
  return ENTZ_ORIGINAL(archive_read_open1)(handle);
}

// These two share a source file with archive_read_open1, so a compiler may have bound their calls.

ENTZ_API int archive_read_open(archive* handle, void* data, archive_open_callback* on_open,
                               archive_read_callback* on_read, archive_close_callback* on_close) {
  return archive_read_open2(handle, data, on_open, on_read, nullptr, on_close);
}

ENTZ_API int archive_read_open2(archive* handle, void* data, archive_open_callback* on_open,
                                archive_read_callback* on_read, archive_skip_callback* on_skip,
                                archive_close_callback* on_close) {
  support_deferred_filter(handle);
  return ENTZ_ORIGINAL(archive_read_open2)(handle, data, on_open, on_read, on_skip, on_close);
}

#define ENTZ_SUPPORT_ONCE(name) \
  ENTZ_API int name(archive* handle) { return support_once(handle, name, ENTZ_ORIGINAL(name)); }

ENTZ_SUPPORT_ONCE(archive_read_support_filter_bzip2)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_compress)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_gzip)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_lzip)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_lzma)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_xz)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_uu)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_rpm)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_lrzip)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_lzop)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_grzip)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_lz4)
ENTZ_SUPPORT_ONCE(archive_read_support_filter_zstd)
