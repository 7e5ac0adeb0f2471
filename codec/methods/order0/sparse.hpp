// Bytes that are nearly all one value, as a list of the others and of the gaps between them. A
// prefix code spends at least a bit on each symbol; this is how a segment spends less.
#pragma once

#include "base/bytes.hpp"

namespace entz {

/// Lists the bytes that are not `common`, and for each the number of common ones before it. A gap
/// too long for a byte is broken by listing a common one. Returns the length of the lists, or
/// `most` + 1 if they would be longer than `most`; they need room for sparse_slack more than that.
std::size_t list_others(byte_view bytes, std::uint8_t common, std::size_t most, std::uint8_t* gaps,
                        std::uint8_t* others);

inline constexpr std::size_t sparse_slack = 65;

/// The inverse. Throws if the gaps run past `out`.
void place_others(byte_view gaps, const std::uint8_t* others, std::uint8_t common, byte_span out);

}  // namespace entz
