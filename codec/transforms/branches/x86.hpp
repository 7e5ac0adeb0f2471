// The x86-64 branch filter (BCJ): adds its offset in the region to the displacement of each `call`
// and of the common RIP-relative operands, so that all uses of one target look alike.
//
// A site is an opcode, perhaps a ModRM byte, and a field of four bytes. The scan resumes after a
// field whether or not it changes, so no byte that decides anything is changed, and both directions
// find the same sites.
#pragma once

#include "base/bytes.hpp"
#include "base/cpu.hpp"

namespace entz::x86 {

inline constexpr std::uint8_t call = 0xE8;
inline constexpr std::size_t field_size = 4;
/// A displacement is converted if it fits this many bits, and the sum wraps within them. Other
/// values are seldom displacements at all.
inline constexpr unsigned near_bits = 28;

/// Opcodes 80 to 8F (arithmetic, mov and lea) and FF (indirect calls), with a RIP-relative ModRM.
constexpr bool is_operand(std::uint8_t opcode, std::uint8_t modrm) {
  return (((opcode & 0xF0) == 0x80) | (opcode == 0xFF)) & ((modrm & 0xC7) == 5);
}

constexpr std::uint32_t wrap(std::uint32_t value) {
  return static_cast<std::uint32_t>(static_cast<std::int32_t>(value << (32 - near_bits)) >>
                                    (32 - near_bits));
}

/// `sign` is 1 to apply the filter, and its negation to undo it.
inline void convert(std::uint8_t* code, std::size_t field, std::uint32_t sign) {
  const auto value = load<std::uint32_t>(code + field);
  const std::uint32_t offset = wrap(value) == value ? static_cast<std::uint32_t>(field) * sign : 0;
  const std::uint32_t bias = 1U << (near_bits - 1);
  const std::uint32_t biased = value + bias;
  store(code + field, (biased & -(2 * bias)) + ((biased + offset) & (2 * bias - 1)) - bias);
}

/// Calls visit(offset of the field) for each site whose opcode is at `from` or later.
template <class Visit>
void scan(byte_view code, std::size_t from, Visit visit) {
  for (std::size_t at = from; at + 1 + field_size <= code.size(); ++at) {
    if (code[at] != call && !is_operand(code[at], code[at + 1])) continue;
    const std::size_t field = at + (code[at] == call ? 1 : 2);
    if (field + field_size > code.size()) return;
    visit(field);
    at = field + field_size - 1;
  }
}

/// A kernel seeks opcodes in this many bytes at a time, so that their sites end within 64.
inline constexpr std::size_t step = 58;

/// Given a bit for each byte of a step that looks like the opcode of a call or of an operand,
/// returns a bit for the first byte of each field. `inside` marks the bytes that earlier sites
/// cover, and is moved on to the next step.
inline std::uint64_t field_starts(std::uint64_t calls, std::uint64_t operands,
                                  std::uint64_t& inside) {
  const auto covered = [&](std::uint64_t opcodes) {
    const std::uint64_t two = opcodes << 1 | opcodes << 2;
    return two | two << 2 | (opcodes & operands) << 5;
  };
  std::uint64_t sites = (calls | operands) & ~std::uint64_t{0} >> (64 - step);
  std::uint64_t cover = covered(sites);
  // Few opcodes lie within another site. The lowest of those does for certain, so it is no site and
  // covers nothing itself.
  for (std::uint64_t doubted = 0; (doubted = sites & (cover | inside)) != 0;) {
    sites ^= doubted & -doubted;
    cover = covered(sites);
  }
  inside = cover >> step;
  return (sites & calls) << 1 | (sites & operands) << 2;
}

// Each kernel converts the sites of a leading part of `code`, and returns where the scan resumes.
std::size_t filter_vector128(byte_span code, std::uint32_t sign);
std::size_t filter_avx2(byte_span code, std::uint32_t sign);
std::size_t filter_avx512(byte_span code, std::uint32_t sign);

/// The result is the same for each `family`; the portable one is scan() and convert() alone.
void filter(byte_span code, std::uint32_t sign, isa family);

}  // namespace entz::x86
