// The kernels for SSE4, AVX2 and NEON. Highway compiles this file once for each. Only its headers
// are used: loading libhwy would add milliseconds to the start of every program.
#if defined(__x86_64__) || defined(__aarch64__)

#include "entropy/kernels/shuffle_tables.hpp"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "entropy/kernels/vector.cpp"
#include "entropy/highway_targets.hpp"
#endif
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 || defined(__aarch64__)
HWY_BEFORE_NAMESPACE();
namespace entz::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::uint8_t> u8;
constexpr hn::ScalableTag<std::int8_t> i8;
constexpr hn::ScalableTag<std::uint16_t> u16;
constexpr hn::ScalableTag<std::uint32_t> u32;
constexpr hn::ScalableTag<std::uint64_t> u64;
constexpr hn::Full128<std::uint8_t> narrow;
constexpr hn::Full64<std::uint8_t> half;
constexpr std::size_t lanes = hn::MaxLanes(u8);
using vector = hn::Vec<decltype(u8)>;

HWY_INLINE std::size_t ones(std::uint64_t bits) {
  return static_cast<std::size_t>(__builtin_popcountll(bits));
}

/// One 16-byte row for each 128 bits of a vector.
HWY_INLINE vector load_rows(const std::uint8_t* from, [[maybe_unused]] const std::uint8_t* second) {
#if HWY_TARGET == HWY_AVX2
  return hn::Combine(u8, hn::LoadU(narrow, second), hn::LoadU(narrow, from));
#else
  return hn::LoadU(u8, from);
#endif
}

HWY_INLINE void store_rows(vector rows, std::uint8_t* to, [[maybe_unused]] std::size_t pitch) {
#if HWY_TARGET == HWY_AVX2
  hn::StoreU(hn::LowerHalf(rows), narrow, to);
  hn::StoreU(hn::UpperHalf(narrow, rows), narrow, to + pitch);
#else
  hn::StoreU(rows, u8, to);
#endif
}

/// table[index] for indexes below 16 * Rows, as a tree of selections on their upper bits.
template <unsigned Rows>
HWY_INLINE vector look_up(const std::uint8_t* table, vector index, vector low_nibble) {
  if constexpr (Rows == 1) {
    return hn::TableLookupBytes(hn::LoadDup128(u8, table), low_nibble);
  } else {
    constexpr int to_sign = 4 - std::countr_zero(Rows);
    const auto sign = hn::BitCast(i8, hn::ShiftLeft<to_sign>(hn::BitCast(u16, index)));
    const auto upper = hn::BitCast(i8, look_up<Rows / 2>(table + 8 * Rows, index, low_nibble));
    const auto lower = hn::BitCast(i8, look_up<Rows / 2>(table, index, low_nibble));
    return hn::BitCast(u8, hn::IfNegativeThenElse(sign, upper, lower));
  }
}

template <unsigned Rows>
HWY_INLINE vector look_up(const std::uint8_t* table, vector index) {
  return look_up<Rows>(table, index, hn::And(index, hn::Set(u8, 15)));
}

void count_rare(const std::uint8_t* bytes, std::size_t count, const byte_map& wanted,
                byte_counts& counts) {
  // Byte b is bit (b / 16) % 8 of set[b / 128 * 16 + b % 16].
  std::array<std::uint8_t, 32> set{};
  for (unsigned row = 0; row < 16; ++row) {
    for (unsigned column = 0; column < 16; ++column) {
      const unsigned bit = wanted[16 * row + column] != 0 ? 1 : 0;
      set[row / 8 * 16 + column] |= static_cast<std::uint8_t>(bit << (row % 8));
    }
  }
  static constexpr shuffle_row powers = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  const vector low_set = hn::LoadDup128(u8, set.data());
  const vector high_set = hn::LoadDup128(u8, &set[16]);
  for (std::size_t i = 0; i < count; i += kernel_step) {
    std::uint64_t hits = 0;
    for (std::size_t part = 0; part < kernel_step; part += lanes) {
      const vector in = hn::LoadU(u8, bytes + i + part);
      const vector column = hn::And(in, hn::Set(u8, 0x8F));
      const vector rows =
          hn::Or(hn::TableLookupBytesOr0(low_set, column),
                 hn::TableLookupBytesOr0(high_set, hn::Xor(column, hn::Set(u8, 0x80))));
      const vector bit =
          hn::TableLookupBytes(hn::LoadDup128(u8, powers.data()), hn::ShiftRight<4>(in));
      std::uint64_t mask = 0;
      hn::StoreMaskBits(u8, hn::TestBit(rows, bit), reinterpret_cast<std::uint8_t*>(&mask));
      hits |= mask << part;
    }
    for (; hits != 0; hits &= hits - 1)
      ++counts[bytes[i + hwy::Num0BitsBelowLS1Bit_Nonzero64(hits)]];
  }
}

template <unsigned Rows>
void translate_rows(const std::uint8_t* bytes, std::size_t count, const byte_map& map,
                    std::uint8_t* out) {
  const byte_map table = map;  // A copy, which the stores cannot alias.
  for (std::size_t i = 0; i < count; i += lanes) {
    hn::StoreU(look_up<Rows>(table.data(), hn::LoadU(u8, bytes + i)), u8, out + i);
  }
}

void translate(const std::uint8_t* bytes, std::size_t count, const byte_map& map, unsigned highest,
               std::uint8_t* out) {
  (highest < 128 ? translate_rows<8> : translate_rows<16>)(bytes, count, map, out);
}

std::size_t partition(std::uint8_t* left, std::size_t count, std::uint8_t pivot,
                      std::uint8_t* right, std::uint8_t* bitmap) {
  const vector last_left = hn::Set(u8, static_cast<std::uint8_t>(pivot - 1));
  // The masks come first, in a loop of their own, so that the second loop can read them as bytes.
  for (std::size_t i = 0; i < count; i += lanes) {
    hn::StoreMaskBits(u8, hn::Gt(hn::LoadU(u8, left + i), last_left), bitmap + i / 8);
  }
  // As a double, the upper half is stored without a shuffle.
  using halves [[gnu::vector_size(16)]] = double;
  std::uint8_t* kept = left;
  std::size_t moved = 0;
  for (std::size_t i = 0; i < count / 8; i += 8, kept += 64) {
    HWY_UNROLL(8)
    for (std::size_t part = 0; part < 8; ++part) {
      const std::size_t mask = bitmap[i + part];
      const auto ranks = hn::LoadU(narrow, left + 8 * (i + part));
      const auto split = hn::TableLookupBytes(ranks, hn::Load(narrow, split_rows[mask].data()));
      hn::StoreU(hn::LowerHalf(split), half, kept + 8 * part);
      store(right + moved, std::bit_cast<halves>(split.raw)[1]);
      kept -= ones(mask);
      moved += ones(mask);
    }
  }
  return moved;
}

/// Joins the two `bits`-bit values in the halves of each lane of `tag`.
template <class Tag>
HWY_INLINE vector join_halves(Tag tag, vector halves, unsigned bits) {
  using lane = hn::TFromD<Tag>;
  const auto both = hn::BitCast(tag, halves);
  const auto low_mask = hn::Set(tag, static_cast<lane>((lane{1} << bits) - 1));
  const auto high =
      hn::ShiftRightSame(hn::AndNot(low_mask, both), static_cast<int>(4 * sizeof(lane) - bits));
  return hn::BitCast(u8, hn::Or(hn::And(both, low_mask), high));
}

void pack(const std::uint8_t* ranks, std::size_t count, std::uint8_t base, unsigned width,
          std::uint8_t* fields) {
  const vector order = hn::LoadDup128(u8, close_up[width].data());
  for (std::size_t i = 0; i < count; i += lanes, fields += lanes / 8 * width) {
    vector packed = hn::Sub(hn::LoadU(u8, ranks + i), hn::Set(u8, base));
    packed = join_halves(u16, packed, width);
    packed = join_halves(u32, packed, 2 * width);
    packed = join_halves(u64, packed, 4 * width);
    store_rows(hn::TableLookupBytes(packed, order), fields, 2 * width);
  }
}

std::size_t count_ones(const std::uint8_t* bitmap, std::size_t count) {
  std::size_t total = 0;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < count / 8; i += 8) total += ones(load<std::uint64_t>(bitmap + i));
  return total;
}

template <int Width>
void unpack_width(const std::uint8_t* fields, std::size_t count, const std::uint8_t* symbols,
                  std::uint8_t* out) {
  constexpr unsigned rows = divide_up(1U << Width, 16);
  const auto table = load<std::array<std::uint8_t, 16 * rows>>(symbols);
  const vector spread = hn::LoadDup128(u8, pair_bytes[Width].data());
  const auto shifts = hn::BitCast(u16, hn::LoadDup128(u8, pair_shifts[Width].data()));
  const vector mask = hn::Set(u8, (1U << Width) - 1);
  for (std::size_t i = 0; i < count; i += lanes, fields += lanes / 8 * Width) {
    const vector pairs = hn::TableLookupBytes(load_rows(fields, fields + 2 * Width), spread);
    const auto top = hn::Mul(hn::BitCast(u16, pairs), shifts);
    const auto second = hn::And(hn::ShiftRight<8 - Width>(top), hn::Set(u16, 0xFF00));
    const auto both = hn::Or(hn::ShiftRight<16 - 2 * Width>(top), second);
    // From 5 bits up the first shift leaves part of the second field in the upper byte.
    const auto clean = Width <= 4 ? both : hn::Or(hn::And(both, hn::Set(u16, 0xFF)), second);
    hn::StoreU(look_up<rows>(table.data(), hn::And(hn::BitCast(u8, clean), mask)), u8, out + i);
  }
}

void unpack(const std::uint8_t* fields, std::size_t count, const std::uint8_t* symbols,
            unsigned width, std::uint8_t* out) {
  static constexpr std::array by_width = {unpack_width<1>, unpack_width<2>, unpack_width<3>,
                                          unpack_width<4>, unpack_width<5>, unpack_width<6>};
  by_width[width - 1](fields, count, symbols, out);
}

void merge(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* left,
           const std::uint8_t* right, std::uint8_t* out, std::uintptr_t ahead) {
  const std::uintptr_t lead = ahead - reinterpret_cast<std::uintptr_t>(out);
  for (const std::uint8_t* end = out + count; out != end; out += 64, left += 64, bitmap += 8) {
    fetch_line(reinterpret_cast<std::uintptr_t>(out) + lead);
    HWY_UNROLL(4)
    for (std::size_t part = 0; part < 64; part += lanes) {
      // Each 128 bits of a vector merge under their own two bytes of the bitmap.
      const std::uint8_t* const masks = bitmap + part / 8;
      constexpr std::size_t last = lanes / 8 - 2;
      const std::size_t first_ones = ones(load<std::uint16_t>(masks));
      const std::size_t all_ones = lanes == 16 ? first_ones : ones(load<std::uint32_t>(masks));
      const vector order =
          hn::Add(load_rows(merge_low[masks[0]].data(), merge_low[masks[last]].data()),
                  load_rows(merge_high[masks[1]].data(), merge_high[masks[last + 1]].data()));
      const vector lefts = load_rows(left + part, left + part + 16 - first_ones);
      const vector rights = load_rows(right, right + first_ones);
      hn::StoreU(hn::Or(hn::TableLookupBytesOr0(lefts, hn::Not(order)),
                        hn::TableLookupBytesOr0(rights, order)),
                 u8, out + part);
      right += all_ones;
      left -= all_ones;
    }
  }
}

void accumulate(const std::uint8_t* bytes, std::size_t count, std::uint8_t* out) {
  auto carry = hn::Zero(narrow);
  for (std::size_t i = 0; i < count; i += 16) {
    auto sums = hn::LoadU(narrow, bytes + i);
    sums = hn::Add(sums, hn::ShiftLeftBytes<1>(sums));
    sums = hn::Add(sums, hn::ShiftLeftBytes<2>(sums));
    sums = hn::Add(sums, hn::ShiftLeftBytes<4>(sums));
    sums = hn::Add(sums, hn::ShiftLeftBytes<8>(sums));
    hn::StoreU(hn::Add(sums, carry), narrow, out + i);
    carry = hn::Add(carry, hn::TableLookupBytes(sums, hn::Set(narrow, 15)));
  }
}

constexpr huffman_kernels table = {count_rare, translate, partition, pack,
                                   count_ones, unpack,    merge,     accumulate};

}  // namespace
}  // namespace entz::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_TARGET == HWY_AVX2
constinit const entz::huffman_kernels entz::avx2_kernels = entz::HWY_NAMESPACE::table;
#else
constinit const entz::huffman_kernels entz::vector128_kernels = entz::HWY_NAMESPACE::table;
#endif

#endif
#endif
