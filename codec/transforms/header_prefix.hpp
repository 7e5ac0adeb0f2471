// The prefix of a transformed payload: the stream of tar headers, with a check of its own.
#pragma once

#include "methods/method.hpp"

namespace entz {

/// How much longer than its stream a prefix can be.
inline constexpr std::size_t prefix_slack = 32;

std::size_t prefix_encode_memory(std::size_t stream_size, const options& settings);

/// `out` has room for the stream and prefix_slack. Returns the size of the prefix.
std::size_t put_prefix(byte_view stream, extent_list sections, std::uint64_t check, byte_span out,
                       const options& settings, arena scratch);

/// The most that decode_prefix() needs.
std::size_t prefix_decode_memory(std::size_t block_size);

/// Takes the prefix from the front of `payload`, without decoding it.
byte_view take_prefix(byte_view& payload);

/// Returns the verified stream, which is empty if there are no headers. It stays taken from
/// `scratch`.
byte_span decode_prefix(byte_view prefix, std::uint64_t check, std::size_t block_size,
                        arena& scratch);

}  // namespace entz
