// Seeded tables of the kinds that the records transform is for.
#pragma once

#include "reference/generator/writers.hpp"
#include "support/data.hpp"

namespace entz::test {

/// Rows of 24 bytes: a range of big-endian addresses, and one of some hundred places.
inline bytes address_ranges(std::size_t rows) {
  reference::dice random(1);
  const bytes places = noise(300 * 16);
  reference::output out;
  for (std::uint32_t next = 0x0C000000; rows > 0; --rows) {
    out.number(__builtin_bswap32(next), 4);
    next += 8U << random.below(8);
    out.number(__builtin_bswap32(next - 1), 4);
    reference::append(out.written, std::span(places).subspan(16 * random.up_to(299), 16));
  }
  return out.written;
}

/// Little-endian samples of a smooth wave, of which each channel has its own faint noise.
inline bytes sound(std::size_t rows, unsigned width, unsigned channels) {
  reference::dice random(2);
  reference::output out;
  std::int64_t level = 0;
  for (std::int64_t slope = 0; rows > 0; --rows) {
    slope += static_cast<std::int64_t>(random.below(61)) - 30 - level / 300 - slope / 200;
    level += slope;
    for (unsigned channel = 0; channel < channels; ++channel)
      out.number(static_cast<std::uint64_t>(level) + random.below(3), width);
  }
  return out.written;
}

/// Three channels that rise and fall together.
inline bytes pixels(std::size_t rows) {
  reference::dice random(3);
  reference::output out;
  for (std::size_t light = 0; rows > 0; --rows) {
    light += random.below(15) - 7;
    for (const unsigned tint : {0U, 40U, 90U}) out.u8(light + tint + random.below(2));
  }
  return out.written;
}

/// A timestamp that rises, and then columns that each vary a little about a value of their own.
inline bytes readings(std::size_t rows, std::size_t stride) {
  reference::dice random(4);
  const bytes usual = noise(stride);
  reference::output out;
  for (std::uint64_t time = 1'700'000'000; rows > 0; --rows) {
    out.number(time += 1000 + random.below(8), 4);
    for (std::size_t column = 4; column < stride; ++column)
      out.u8(std::to_integer<std::size_t>(usual[column]) + random.below(4));
  }
  return out.written;
}

}  // namespace entz::test
