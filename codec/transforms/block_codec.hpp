// What the frame needs from the layers below it: bytes to a payload, and back.
#pragma once

#include "methods/method.hpp"

namespace entz {

/// A kind is a method's id * kind_variants + its variant.
inline constexpr unsigned kind_variants = 16;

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

}  // namespace entz
