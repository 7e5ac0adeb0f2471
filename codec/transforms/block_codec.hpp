// What the frame needs from the layers below it: bytes to a payload, and back.
#pragma once

#include "methods/method.hpp"

namespace entz {

/// A kind is a method's id * kind_variants + its variant.
inline constexpr unsigned kind_variants = 16;
/// Added to the kind of the level's method in a transformed block.
inline constexpr unsigned transformed_mark = 0x80;

struct coded_payload {
  std::uint8_t kind;
  std::size_t size;
};

/// Scratch bytes for a block of `size`; never less for a larger block.
std::size_t payload_encode_memory(std::size_t size, const options& settings);

/// `out` is as long as `in`, which is stored if nothing makes it smaller. `check` is the block's.
coded_payload encode_payload(byte_view in, std::uint64_t check, byte_span out,
                             const options& settings, arena scratch);

/// Null for a kind that this version does not know. The functions below take known kinds only.
const method_row* method_of_kind(std::uint8_t kind);

std::size_t payload_decode_memory(std::uint8_t kind, std::size_t size);

/// Fills `out` exactly from a hostile payload, or throws errc::corrupt. Throws errc::unsupported,
/// with the feature's name alone, for what a newer entz made.
void decode_payload(std::uint8_t kind, std::uint64_t check, byte_view payload, byte_span out,
                    arena scratch);

// A block's tar headers open its payload, and can be decoded and verified without the rest.

/// A hostile payload's account of its headers.
struct header_prefix {
  /// The first bytes of the payload that hold them, at most its size; 0 if there are none.
  std::size_t size = 0;
  /// The scratch bytes that decode_headers() needs: no more than about twice the block's size.
  std::size_t memory = 0;
};

/// How many of a payload's first bytes measure_headers() needs, if it has that many.
inline constexpr std::size_t header_lead_size = 16;

/// Takes any kind. Throws errc::corrupt.
header_prefix measure_headers(std::uint8_t kind, std::size_t block_size, std::size_t payload_size,
                              byte_view lead);

/// Bytes of a block, at `offset` in it.
struct header_run {
  std::size_t offset;
  byte_view bytes;
};

/// The verified runs of a prefix that measure_headers() gave a size, in order. No two touch. They
/// and their bytes lie in `scratch`. `check` is the block's. Throws errc::corrupt.
std::span<const header_run> decode_headers(std::uint64_t check, std::size_t block_size,
                                           byte_view prefix, arena scratch);

}  // namespace entz
