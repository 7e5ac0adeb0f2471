// Follows read handles from birth to death.
#include "readers.hpp"

#include <entz/export.h>

#include <map>
#include <mutex>

#include "original.hpp"

namespace entz::libarchive {
namespace {

std::mutex table_mutex;

/// Never destroyed, because a program may free a handle while it exits.
auto& table() {
  static auto* const notes = new std::map<archive*, reader_notes>;
  return *notes;
}

}  // namespace

reader_notes* notes_on(archive* handle) {
  const std::lock_guard held(table_mutex);
  const auto found = table().find(handle);
  return found != table().end() ? &found->second : nullptr;
}

}  // namespace entz::libarchive

using namespace entz::libarchive;

ENTZ_API archive* archive_read_new() {
  archive* const handle = ENTZ_ORIGINAL(archive_read_new)();
  const auto note = [&] {
    const std::lock_guard held(table_mutex);
    table()[handle] = {};
  };
  if (handle == nullptr || failure().attempt(note)) return handle;
  ENTZ_ORIGINAL(archive_read_free)(handle);
  return nullptr;
}

namespace {

/// Before the handle is freed, since another thread may then be given its address.
archive* forgotten(archive* handle) {
  const std::lock_guard held(table_mutex);
  table().erase(handle);
  return handle;
}

}  // namespace

ENTZ_API int archive_read_free(archive* handle) {
  return ENTZ_ORIGINAL(archive_read_free)(forgotten(handle));
}

ENTZ_API int archive_free(archive* handle) {
  return ENTZ_ORIGINAL(archive_free)(forgotten(handle));
}
