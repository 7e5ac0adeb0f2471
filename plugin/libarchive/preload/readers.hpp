// What the module knows about each read handle, since a handle has no room for it.
#pragma once

#include <archive.h>

#include <cstdint>

#include "../read.hpp"

namespace entz::libarchive {

struct reader_notes {
  /// A bit for each of libarchive's filters that has a bidder.
  std::uint32_t filters = 0;
  /// Whether the uu filter is to be added when the handle is opened.
  bool uu_deferred = false;
  /// Whether the program has asked for all filters, and so for entz.
  bool detects = false;
  /// Set if the handle decodes in process. It dangles once the handle is closed.
  client* in_process = nullptr;
  /// Whether the handle was opened with libarchive's own callbacks, which the program cannot see.
  bool own_callbacks = false;
  /// The place of entz among the filters, once the module has closed a handle that runs the
  /// command.
  int closed_command = -1;
};

/// Null unless `handle` is a live read handle.
reader_notes* notes_on(archive* handle);

}  // namespace entz::libarchive
