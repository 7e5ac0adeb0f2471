// The history: a copy of the block in the form that the model reads, with every number big-endian.
#pragma once

#include <algorithm>

#include "base/arena.hpp"
#include "methods/mixing/addresses.hpp"
#include "methods/mixing/section.hpp"

namespace entz::mixing {

/// Zero bytes before the history, so that short looks back need no check.
inline constexpr std::size_t history_margin = 32;

inline std::size_t history_memory(std::size_t size) {
  return arena::footprint(history_margin + size);
}

inline std::uint8_t* take_history(std::size_t size, arena& scratch) {
  return std::fill_n(scratch.take(history_margin + size), history_margin, 0);
}

/// Source and target may overlap, in which case the bytes repeat.
inline void copy_earlier(std::uint8_t* to, const section& copy) {
  const std::uint8_t* const from = to - copy.distance;
  // [from, to) holds whole periods, so each round may copy all of it.
  for (const std::uint8_t* const end = to + copy.size; to != end;) {
    to = std::copy_n(from, std::min(to - from, end - to), to);
  }
}

/// Takes a section from the block's byte order to the history's, or back.
inline void swap_byte_order(byte_span bytes, const section_format& format) {
  if (format.kind == section_kind::x86) swap_addresses(bytes);
  const data_layout& layout = format.layout;
  if (!layout.little_endian) return;
  for (std::size_t at = 0; at < bytes.size(); at += layout.width) {
    std::reverse(&bytes[at], &bytes[at] + layout.width);
  }
}

}  // namespace entz::mixing
