// docs/format.md: files, frames, records and the index.
#pragma once

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

inline constexpr unsigned repeats_kind = 0x50;
inline constexpr unsigned parts_kind = 0x60;
inline constexpr unsigned end_kind = 0xFF;

struct position {
  std::uint64_t decoded_offset = 0;
  std::uint64_t frame_offset = 6;
  std::uint64_t link = 0;

  bool operator==(const position&) const = default;
};

struct header {
  unsigned length = 0;
  unsigned kind = 0;
  position at = {};
  std::uint64_t size = 0;
  std::uint64_t window = 0;
  unsigned kept_kind = 0;
  std::uint64_t kept_size = 0;
  std::uint64_t payload_size = 0;
  std::uint64_t check = 0;
  std::uint64_t seal = 0;
};

/// A block of a method, or a transformed one, with its check.
bytes read_block(unsigned kind, std::span<const std::byte> payload, std::size_t size,
                 std::uint64_t check);

/// The blocks that the index lists.
std::vector<position> listed(const std::vector<position>& blocks, const position& end);

}  // namespace entz::reference
