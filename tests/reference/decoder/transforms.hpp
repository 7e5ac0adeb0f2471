// docs/format/transforms.md: transformed blocks, branch filters and tar headers.
#pragma once

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

/// `kind` is the block's, less 0x80, and `check` is the one in its header.
bytes read_transformed(input in, std::size_t size, unsigned kind, std::uint64_t check);

/// Adds `sign` times what the filter adds.
void filter_x86(std::span<std::byte> region, int sign);
void filter_arm64(std::span<std::byte> region, int sign);

/// `fields` are the 395 bytes that the other two do not give.
bytes tar_header(const bytes& name, std::uint64_t size, const bytes& fields);
std::uint64_t header_check(std::span<const std::byte> stream, std::uint64_t block_check);

}  // namespace entz::reference
