// The form that addresses in x86 code take in the history: like any number there, highest byte
// first, since that byte predicts the others.
#pragma once

#include "base/bytes.hpp"

namespace entz::mixing {

/// Takes the addresses from the block's byte order to the history's, or back.
void swap_addresses(byte_span code);

/// Variants 0 to 2 also have a BCJ filter of their own, which this undoes besides. The encoder
/// leaves that job to codec/transforms. `at` is where `code` starts in its block.
void undo_bcj(byte_span code, std::size_t at);

}  // namespace entz::mixing
