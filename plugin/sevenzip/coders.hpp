// The encoder and the decoder as 7-Zip objects.
#pragma once

#include "abi.hpp"

namespace entz::sevenzip {

/// These put a new object's `wanted` interface in `out`, holding one reference.
result create_encoder(const guid* wanted, void** out) noexcept;
result create_decoder(const guid* wanted, void** out) noexcept;

}  // namespace entz::sevenzip
