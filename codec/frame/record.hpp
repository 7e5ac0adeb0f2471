// The frame header, and the header of each record after it: a block or the end. docs/format.md has
// the layout.
#pragma once

#include <array>

#include "base/bytes.hpp"

namespace entz {

/// The magic, the version and its complement. Each version is a subset of the next, so a decoder
/// reads them all alike.
inline constexpr std::array<std::uint8_t, 6> frame_header = {0x8E, 'N', 'T', 'Z', 2, 0xFD};

/// Throws unless `bytes`, found at `offset`, are a whole frame header. They are fewer only where
/// the input ends.
void check_frame_header(byte_view bytes, std::uint64_t offset);

inline constexpr std::size_t max_block_size = 64 << 20;
/// No record holds more decoded bytes than this for each of its own.
inline constexpr std::uint64_t max_expansion = max_block_size / 16;

/// Where a record stands in its frame.
struct position {
  std::uint64_t decoded = 0;
  std::uint64_t frame = frame_header.size();
  /// The seal of the record before.
  std::uint32_t link = 0;

  bool operator==(const position&) const = default;
};

/// Whether `found` takes up the data just where it should, and yet follows other blocks. Then it
/// or they are from another file.
inline bool clashes(const position& found, const position& expected) {
  return found.decoded == expected.decoded && found.link != expected.link;
}

/// The bytes that give a header's size.
inline constexpr std::size_t lead_size = 2;
inline constexpr std::size_t max_header_size = 56;
/// Follows the end record, and gives its length to a reader that comes from behind.
inline constexpr std::size_t trailer_size = 2;
inline constexpr unsigned trailer_bias = 256;

inline constexpr std::size_t max_parts_block_size = 1 << 20;
/// What a list of far repeats may add to a payload whose data does not compress.
inline constexpr std::size_t list_allowance = 64;

/// The further fields of a block with far repeats.
struct kept_fields {
  std::uint64_t window = 0;
  /// How the bytes that are not copies are coded, and how many they are.
  std::uint8_t kind = 0;
  std::size_t size = 0;

  bool operator==(const kept_fields&) const = default;
};

/// A block of parts is written before its sizes are known. Its header has the most that it may
/// hold as its size, and no payload size. read_whole_header() replaces both from the block's
/// closer.
struct record {
  static constexpr std::uint8_t repeats_kind = 0x50;
  static constexpr std::uint8_t parts_kind = 0x60;
  static constexpr std::uint8_t end_kind = 0xFF;

  position at;
  /// One of the above, or a kind of transforms/block_codec.hpp.
  std::uint8_t kind = end_kind;
  std::size_t size = 0;
  std::size_t payload_size = 0;
  /// Of a block's decoded bytes or its list of far repeats, or of the end record's index.
  std::uint64_t check = 0;
  kept_fields kept = {};

  // These two follow from the rest. The seal is the header's own check.
  std::size_t header_size = 0;
  std::uint32_t seal = 0;

  bool operator==(const record&) const = default;
  [[nodiscard]] bool is_end() const { return kind == end_kind; }
  [[nodiscard]] bool has_repeats() const { return kind == repeats_kind; }
  [[nodiscard]] bool has_parts() const { return kind == parts_kind; }
  [[nodiscard]] std::size_t length() const {
    return header_size + payload_size + (is_end() ? trailer_size : 0);
  }
  [[nodiscard]] position after() const { return {at.decoded + size, at.frame + length(), seal}; }
};

using header_bytes = std::array<std::uint8_t, max_header_size>;

/// Completes `header`, and returns its bytes, which are in `room`.
byte_view seal_header(record& header, header_bytes& room);

/// The size of the header that starts with these lead_size bytes, or 0 if none can.
std::size_t header_size_from(const std::uint8_t* lead);

/// Whether `bytes` start with a whole header that matches its seal.
bool is_sealed(byte_view bytes);

/// Reads the header that `bytes` start with, found at `offset`, or throws. They stop short of it
/// only where the input ends.
record parse_header(byte_view bytes, std::uint64_t offset);

/// Throws unless the record at `offset` is the one that belongs there.
void require_position(const position& found, const position& expected, std::uint64_t offset);

}  // namespace entz
