// Seeded test inputs in the shapes that the methods care about.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace entz::test {

using bytes = std::vector<std::byte>;

bytes to_bytes(std::string_view text);
std::string to_string(std::span<const std::byte> data);
bytes join(const std::vector<bytes>& parts);

// Each generator gives the same bytes on every machine.

/// Does not compress.
bytes noise(std::size_t size, std::uint64_t seed = 1);
/// Lines of made-up words, some far more common than others.
bytes text(std::size_t size, std::uint64_t seed = 1);
/// Independent bytes; each value is half as likely as the one before.
bytes skewed(std::size_t size, std::uint64_t seed = 1);
/// Noise that repeats after `period` bytes.
bytes periodic(std::size_t size, std::size_t period, std::uint64_t seed = 1);
/// A random walk as little-endian integers of `width` bytes, or big-endian ones.
bytes numbers(std::size_t size, unsigned width, bool big_endian = false, std::uint64_t seed = 1);
/// Stretches of all the above, as in an archive.
bytes mixture(std::size_t size, std::uint64_t seed = 1);

}  // namespace entz::test
