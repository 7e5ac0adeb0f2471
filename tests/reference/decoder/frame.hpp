// docs/format.md: files, frames, records and the index.
#pragma once

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

inline constexpr unsigned end_kind = 0xFF;

struct position {
  std::uint64_t decoded_offset = 0;
  std::uint64_t frame_offset = 6;
  std::uint64_t link = 0;

  bool operator==(const position&) const = default;
};

/// The blocks that the index lists.
std::vector<position> listed(const std::vector<position>& blocks, const position& end);

}  // namespace entz::reference
