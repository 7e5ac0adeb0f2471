// The x86 filter for SSE4, AVX2 and NEON. Highway compiles this file once for each.
#if defined(__x86_64__) || defined(__aarch64__)

#include <array>

#include "transforms/branches/x86.hpp"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "transforms/branches/x86_vector.cpp"
#include "entropy/highway_targets.hpp"
#endif
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 || defined(__aarch64__)
HWY_BEFORE_NAMESPACE();
namespace entz::x86::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t steps_in_tile = 64;
constexpr std::size_t most_sites = step / (1 + field_size) + 1;
/// Offsets written for each step whether or not there are that many: few steps have more.
constexpr std::size_t usual_sites = 5;

void find_opcodes(const std::uint8_t* bytes, std::uint64_t& calls, std::uint64_t& operands) {
  constexpr hn::ScalableTag<std::uint8_t> u8;
  const auto bits = [&](auto mask) {
    std::uint64_t word = 0;
    hn::StoreMaskBits(u8, mask, reinterpret_cast<std::uint8_t*>(&word));
    return word;
  };
  for (std::size_t at = 0; at < 64; at += hn::MaxLanes(u8)) {
    const auto opcode = hn::LoadU(u8, bytes + at);
    const auto modrm = hn::And(hn::LoadU(u8, bytes + at + 1), hn::Set(u8, 0xC7));
    const auto takes_operand = hn::Or(hn::Eq(hn::And(opcode, hn::Set(u8, 0xF0)), hn::Set(u8, 0x80)),
                                      hn::Eq(opcode, hn::Set(u8, 0xFF)));
    calls |= bits(hn::Eq(opcode, hn::Set(u8, call))) << at;
    operands |= bits(hn::And(takes_operand, hn::Eq(modrm, hn::Set(u8, 5)))) << at;
  }
}

/// Lists the fields of a tile first and converts them afterwards, so that neither loop has a branch
/// that follows the data. `inside` marks the bytes from `at` on that an earlier site covers.
std::size_t filter_tiles(byte_span code, std::uint32_t sign) {
  std::array<std::uint32_t, steps_in_tile * most_sites> fields;
  std::size_t at = 0;
  std::uint64_t inside = 0;
  while (at + 64 < code.size()) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < steps_in_tile && at + 64 < code.size(); ++i, at += step) {
      std::uint64_t calls = 0;
      std::uint64_t operands = 0;
      find_opcodes(&code[at], calls, operands);
      std::uint64_t starts = field_starts(calls, operands, inside);
      const auto found = static_cast<std::size_t>(std::popcount(starts));
      const auto list = [&](std::size_t index) {
        // The top bit keeps the compiler from branching on zero.
        const auto place = static_cast<std::size_t>(std::countr_zero(starts | 1ULL << 63));
        fields[count + index] = static_cast<std::uint32_t>(at + place);
        starts &= starts - 1;
      };
      for (std::size_t index = 0; index < usual_sites; ++index) list(index);
      for (std::size_t index = usual_sites; index < found; ++index) list(index);
      count += found;
    }
    for (std::size_t i = 0; i < count; ++i) convert(code.data(), fields[i], sign);
  }
  return at + static_cast<std::size_t>(std::countr_one(inside));
}

}  // namespace
}  // namespace entz::x86::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_TARGET == HWY_AVX2
std::size_t entz::x86::filter_avx2(byte_span code, std::uint32_t sign) {
#else
std::size_t entz::x86::filter_vector128(byte_span code, std::uint32_t sign) {
#endif
  return HWY_NAMESPACE::filter_tiles(code, sign);
}

#endif
#endif
