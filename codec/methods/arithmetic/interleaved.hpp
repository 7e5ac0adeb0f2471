// The order in which several range coders take a block's bytes, under one shared model. A nibble
// takes a coder far more waiting than work, so a CPU runs the coders side by side.
// Encoder and decoder run this same code, and differ only in the coders that they pass.
#pragma once

#include <utility>

#include "methods/arithmetic/contexts.hpp"

namespace entz::arithmetic {

/// More would hide more waiting, but their state would spill further from the registers.
inline constexpr std::size_t coder_count = 4;

/// Above order 0, a byte needs the one before, so each coder takes a stripe of this many in a row.
/// Each stripe starts with a false context; longer ones make the model follow four distant places.
inline constexpr std::size_t stripe_size = 1024;
inline constexpr std::size_t group_size = coder_count * stripe_size;

/// The bytes after the last whole group go to the first coder, so a short block has no other.
constexpr std::size_t coders_of(std::size_t size) { return size < group_size ? 1 : coder_count; }

/// Calls work(0), work(1) and so on with no loop, so that each coder's state is a plain variable.
template <std::size_t Count, class Work>
ENTZ_INLINE inline void unrolled(Work work) {
  [&]<std::size_t... Index>(std::index_sequence<Index...>) ENTZ_INLINE { (work(Index), ...); }
  (std::make_index_sequence<Count>{});
}

/// A `Coder` has `byte`, which is const for an encoder; code<Kernel>(cdf, nibble), which returns
/// the nibble and only an encoder is given; end_byte(); and end_group().
template <class Kernel, unsigned Order, class Coder>
class interleaved_model {
 public:
  using coders = std::array<Coder, coder_count>;
  using byte = typename Coder::byte;

  /// `table` has table_entries() entries.
  ENTZ_INLINE static void code(coders& all, std::span<byte> block, std::span<lanes> table) {
    std::ranges::fill(table, uniform_cdf);
    interleaved_model model(table);
    // Order 0 deals bytes out in turn, which keeps the model closest to where they lie.
    constexpr std::size_t step = Order == 0 ? coder_count : 1;
    constexpr std::size_t gap = Order == 0 ? 1 : stripe_size;
    for (; block.size() >= group_size; block = block.subspan(group_size)) {
      byte* const end = block.data() + stripe_size * step;
      for (byte* next = block.data(); next != end; next += step) {
        model.round<coder_count>(all, next, gap);
      }
      unrolled<coder_count>([&](std::size_t k) ENTZ_INLINE { all[k].end_group(); });
    }
    for (byte& next : block) model.round<1>(all, &next, 0);
  }

 private:
  explicit interleaved_model(std::span<lanes> table) : table_(table) {}

  // Codes bytes[k * gap] with coder k. No CDF is updated until every coder has read its own, so no
  // coder waits for another.
  template <std::size_t Count>
  ENTZ_INLINE void round(coders& all, byte* bytes, std::size_t gap) {
    constexpr bool encodes = std::is_const_v<byte>;
    constexpr order_row order = orders[Order];
    dither_ = next_dither(dither_);
    const unsigned dither = dither_ >> 8;
    std::array<lanes*, Count> cdfs;
    std::array<std::size_t, Count> highs, lows;
    unrolled<Count>([&](std::size_t k) ENTZ_INLINE {
      cdfs[k] = table_.data() + first_entry(order, table_.size(), before_[k]);
      highs[k] = all[k].template code<Kernel>(*cdfs[k], encodes ? bytes[k * gap] >> 4 : 0);
    });
    unrolled<Count>([&](std::size_t k) ENTZ_INLINE { Kernel::update(*cdfs[k], highs[k], dither); });
    unrolled<Count>([&](std::size_t k) ENTZ_INLINE {
      cdfs[k] += 1 + highs[k];
      lows[k] = all[k].template code<Kernel>(*cdfs[k], encodes ? bytes[k * gap] & 15 : 0);
      all[k].end_byte();
      const auto value =
          static_cast<std::uint8_t>(encodes ? bytes[k * gap] : 16 * highs[k] + lows[k]);
      before_[k] = Order > 1 ? before_[k] << 8 | value : value;
      if constexpr (!encodes) bytes[k * gap] = value;
    });
    unrolled<Count>([&](std::size_t k) ENTZ_INLINE { Kernel::update(*cdfs[k], lows[k], dither); });
  }

  std::span<lanes> table_;
  /// The bytes that each coder took last, the latest lowest.
  std::array<unsigned, coder_count> before_{};
  std::uint16_t dither_ = 0;
};

}  // namespace entz::arithmetic
