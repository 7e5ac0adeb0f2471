// Thirty-two bytes of text in two vectors, which hold most cells whole.
#pragma once

#include <array>

#include "base/bytes.hpp"
#include "base/cpu.hpp"

#if defined(__x86_64__)
#include <tmmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace entz::columns {

using byte_vector [[gnu::vector_size(16)]] = std::uint8_t;

struct window {
  byte_vector low, high;
};

inline constexpr std::size_t window_size = sizeof(window);

/// Bytes past the end of `text` read as zero.
inline window load_window(byte_view text, std::size_t position) {
  if (position + window_size <= text.size()) [[likely]]
    return {load<byte_vector>(&text[position]), load<byte_vector>(&text[position + 16])};
  std::array<std::uint8_t, window_size> padded{};
  std::memcpy(padded.data(), text.data() + position, text.size() - position);
  return load<window>(padded.data());
}

/// Zeroes all but the first `size` bytes.
inline window keep_first(window bytes, std::size_t size) {
  static constexpr std::array<std::uint64_t, 8> ones_then_zeros = {~0ULL, ~0ULL, ~0ULL, ~0ULL};
  const auto* const mask = reinterpret_cast<const std::uint8_t*>(ones_then_zeros.data()) +
                           window_size - std::min(size, window_size);
  return {bytes.low & load<byte_vector>(mask), bytes.high & load<byte_vector>(mask + 16)};
}

/// One bit for each lane of a comparison's result.
inline std::uint32_t portable_lane_bits(byte_vector lanes) {
  std::uint32_t bits = 0;
  for (unsigned lane = 0; lane < 16; ++lane) bits |= (lanes[lane] & 1U) << lane;
  return bits;
}

inline std::uint32_t lane_bits(byte_vector lanes) {
#if defined(__x86_64__)
  return static_cast<std::uint32_t>(_mm_movemask_epi8(std::bit_cast<__m128i>(lanes)));
#elif defined(__aarch64__)
  const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  const uint8x16_t bits = vandq_u8(std::bit_cast<uint8x16_t>(lanes), weights);
  return vaddv_u8(vget_low_u8(bits)) | std::uint32_t{vaddv_u8(vget_high_u8(bits))} << 8;
#else
  return portable_lane_bits(lanes);
#endif
}

/// Bit n is set if byte n passes `test`, which compares a whole vector.
template <class Test>
std::uint32_t bits_where(window bytes, Test test) {
  return lane_bits(std::bit_cast<byte_vector>(test(bytes.low))) |
         lane_bits(std::bit_cast<byte_vector>(test(bytes.high))) << 16;
}

inline std::uint32_t digit_bits(window bytes) {
  return bits_where(bytes, [](byte_vector lanes) { return lanes - '0' < 10; });
}

/// An index for which a shuffle gives zero.
inline constexpr std::uint8_t no_lane = 0x80;

/// Lane n of the result is table[order[n]].
struct portable_shuffle {
  byte_vector operator()(byte_vector table, byte_vector order) const {
    byte_vector result{};
    for (unsigned lane = 0; lane < 16; ++lane)
      result[lane] = order[lane] == no_lane ? 0 : table[order[lane]];
    return result;
  }
};

struct vector_shuffle {
#if defined(__x86_64__)
  [[gnu::target("ssse3")]] byte_vector operator()(byte_vector table, byte_vector order) const {
    return std::bit_cast<byte_vector>(
        _mm_shuffle_epi8(std::bit_cast<__m128i>(table), std::bit_cast<__m128i>(order)));
  }
#elif defined(__aarch64__)
  byte_vector operator()(byte_vector table, byte_vector order) const {
    return std::bit_cast<byte_vector>(
        vqtbl1q_u8(std::bit_cast<uint8x16_t>(table), std::bit_cast<uint8x16_t>(order)));
  }
#else
  byte_vector operator()(byte_vector table, byte_vector order) const {
    return portable_shuffle{}(table, order);
  }
#endif
};

/// Calls `work` with the best shuffle that the CPU has.
template <class Work>
auto with_shuffle(Work work) {
  if (best_isa() == isa::portable) return work(portable_shuffle{});
  return run_tuned([&] { return work(vector_shuffle{}); });
}

}  // namespace entz::columns
