// Reads variants 0 to 2 of the arithmetic method, where each byte waits for the one before. The
// encoder writes the interleaved variants instead.
#pragma once

#include "base/arena.hpp"

namespace entz::arithmetic {

std::size_t serial_memory(std::size_t size, unsigned order);
void decode_serial(byte_view payload, byte_span out, unsigned order, arena scratch);

}  // namespace entz::arithmetic
