// Byte views, little-endian access, and the way a decoder rejects its input.
#pragma once

#include <entz/error.hpp>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace entz {

static_assert(std::endian::native == std::endian::little, "entz needs a little-endian CPU");

// Inside the codec, bytes are numbers; std::byte appears only in the public headers.
using byte_view = std::span<const std::uint8_t>;
using byte_span = std::span<std::uint8_t>;

template <class T>
[[gnu::always_inline]] inline T load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
[[gnu::always_inline]] inline void store(void* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

constexpr std::size_t divide_up(std::size_t count, std::size_t unit) {
  return (count + unit - 1) / unit;
}

/// The frame adds the offset to `cause`.
[[noreturn, gnu::cold, gnu::noinline]] inline void throw_corrupt(const char* cause) {
  throw error(errc::corrupt, cause);
}

// A varint holds 7 bits a byte, lowest first, with the top bit set on all bytes but the last.
// Only the shortest form of a value is valid.

inline constexpr std::size_t max_varint_size = 10;

constexpr std::size_t varint_size(std::uint64_t value) {
  return divide_up(static_cast<std::size_t>(std::bit_width(value | 1)), 7);
}

/// Returns the end of what it wrote.
inline std::uint8_t* put_varint(std::uint8_t* to, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) *to++ = static_cast<std::uint8_t>(value | 0x80);
  *to++ = static_cast<std::uint8_t>(value);
  return to;
}

// The take functions remove what they return from the front of `in`, and throw if it runs out.

inline byte_view take_bytes(byte_view& in, std::uint64_t count) {
  if (count > in.size()) throw_corrupt("a field runs past the end of its record");
  const byte_view taken = in.first(count);
  in = in.subspan(count);
  return taken;
}

inline byte_view take_up_to(byte_view& in, std::size_t most) {
  return take_bytes(in, std::min(in.size(), most));
}

inline std::uint8_t take_byte(byte_view& in) { return take_bytes(in, 1)[0]; }

inline std::uint64_t take_varint(byte_view& in) {
  std::uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    const std::uint8_t next = take_byte(in);
    if ((shift == 63 && next > 1) || (shift > 0 && next == 0)) throw_corrupt("a malformed number");
    value |= std::uint64_t{next & 0x7FU} << shift;
    if (next < 0x80) return value;
  }
}

}  // namespace entz
