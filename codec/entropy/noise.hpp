// Tells data that is already compressed, which adaptive coders would spend their time on in vain.
#pragma once

#include "base/arena.hpp"

namespace entz {

/// Scratch bytes for looks_like_noise on up to `size` bytes.
std::size_t noise_memory(std::size_t size);

/// Whether pairs and differences of bytes repeat about as rarely as by chance, all through. A few
/// kilobytes are too few to tell, and never are noise.
bool looks_like_noise(byte_view bytes, arena scratch);

}  // namespace entz
