// Writes runs of zeros as holes, which take no room on disk.
#pragma once

#include <cstdint>
#include <span>

#include "descriptor.hpp"

namespace entz::program {

/// Whether bytes that are skipped will read as zeros: `file` is regular, does not append, and
/// stands at its end.
bool takes_holes(const descriptor& file);

// For a file that takes holes. After either call, it has its full length.

void write_with_holes(const descriptor& file, std::span<const std::byte> data);
void write_hole(const descriptor& file, std::uint64_t size);

}  // namespace entz::program
