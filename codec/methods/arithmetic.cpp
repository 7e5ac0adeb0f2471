// The arithmetic method: an adaptive CDF for each nibble, given the bytes before it. High and low
// nibbles have a code each, so a CPU works on both at once. docs/format/arithmetic.md specifies it.
#include <algorithm>

#include "entropy/nibble_cdf.hpp"
#include "entropy/noise.hpp"
#include "entropy/range_coder.hpp"
#include "methods/method.hpp"

namespace entz {
namespace {

constexpr std::size_t block_size = 1 << 20;

struct order_row {
  unsigned context_mask;
  /// Contexts are this far apart in the table, where each takes 17 entries.
  unsigned spacing;
  std::size_t most_starts;
};

constexpr std::array orders = {
    order_row{0, 17, 1},
    order_row{0xFF, 17, 1 << 13},
    order_row{0xFFFF, 40503, 1 << 18},
};

// An entry learns at about the rate that counting would give, until it reaches its slowest.
constexpr unsigned most_count = 250;
constexpr auto learning_rates = [] {
  std::array<learning_rate, most_count + 1> table{};
  for (unsigned count = 0; count <= most_count; ++count) table[count] = rate_of(count + 6);
  return table;
}();

class cdf_table {
 public:
  static std::size_t memory(std::size_t size, unsigned order) {
    return arena::footprint<lanes>(entries(size, order)) + arena::footprint(entries(size, order));
  }

  cdf_table(std::size_t size, unsigned order, arena scratch)
      : cdfs_(scratch.take<lanes>(entries(size, order))),
        counts_(scratch.take(entries(size, order))),
        context_mask_(orders[order].context_mask),
        spacing_(orders[order].spacing),
        start_mask_(static_cast<unsigned>(entries(size, order)) - lane_count - 1) {
    std::fill_n(cdfs_, entries(size, order), uniform_cdf);
    std::fill_n(counts_, entries(size, order), 0);
  }

  /// Moves on to the next byte, and returns the entry of its high nibble.
  unsigned start_byte(unsigned last_byte) {
    context_ = (context_ << 8 | last_byte) & context_mask_;
    dither_ = static_cast<std::uint16_t>(dither_ + 40503);
    return context_ * spacing_ & start_mask_;
  }

  const lanes& operator[](unsigned entry) const { return cdfs_[entry]; }

  template <class Kernel>
  ENTZ_INLINE void update(unsigned entry, unsigned nibble) {
    const unsigned count = counts_[entry];
    counts_[entry] = static_cast<std::uint8_t>(count + (count < most_count ? 1 : 0));
    Kernel::update(cdfs_[entry], nibble, learning_rates[count], dither_);
  }

 private:
  static std::size_t entries(std::size_t size, unsigned order) {
    return std::min(orders[order].most_starts, std::bit_ceil(8 * size)) + lane_count;
  }

  lanes* cdfs_;
  std::uint8_t* counts_;
  unsigned context_mask_, spacing_, start_mask_;
  unsigned context_ = 0;
  std::uint16_t dither_ = 0;
};

template <class Kernel>
ENTZ_INLINE inline void put_nibble(range_encoder& code, cdf_table& table, unsigned entry,
                                   unsigned nibble) {
  const nibble_share share = share_of(table[entry], nibble, code.points());
  code.put_points(share.first, share.end);
  table.update<Kernel>(entry, nibble);
}

template <class Kernel>
ENTZ_INLINE inline unsigned take_nibble(range_decoder& code, const lanes& cdf) {
  const nibble_share share = Kernel::find(cdf, code.point(), code.points());
  code.take_points(share.first, share.end);
  return share.nibble;
}

method_plan plan(const options& settings) {
  return {static_cast<unsigned>(settings.order), block_size};
}

std::size_t encode_memory(std::size_t size, const options& settings) {
  return arena::footprint(size) +
         std::max(noise_memory(size), cdf_table::memory(size, plan(settings).variant));
}

std::size_t encode(byte_view in, extent_list /*extents*/, byte_span out, const options& settings,
                   arena scratch) {
  const byte_span spare(scratch.take(in.size()), in.size());
  if (looks_like_noise(in, scratch)) return 0;
  const auto put_all = [&]<class Kernel>(Kernel) ENTZ_INLINE {
    cdf_table table(in.size(), plan(settings).variant, scratch);
    range_encoder highs(spare);
    range_encoder lows(out);
    unsigned last = 0;
    for (const unsigned byte : in) {
      const unsigned start = table.start_byte(last);
      put_nibble<Kernel>(highs, table, start, byte >> 4);
      put_nibble<Kernel>(lows, table, start + 1 + (byte >> 4), byte & 15);
      last = byte;
    }
    return std::pair{highs.finish(), lows.finish()};
  };
  const auto [high_size, low_size] = with_best_kernel<portable_cdf, avx2_cdf>(put_all);
  const std::size_t before_lows = varint_size(high_size) + high_size;
  if (before_lows + low_size >= in.size()) return 0;
  std::memmove(&out[before_lows], out.data(), low_size);
  std::copy_n(spare.data(), high_size, put_varint(out.data(), high_size));
  return before_lows + low_size;
}

void decode(byte_view payload, byte_span out, unsigned order, arena scratch) {
  const std::uint64_t high_size = take_varint(payload);
  const byte_view high_code = take_bytes(payload, high_size);
  with_best_kernel<portable_cdf, avx2_cdf>([&]<class Kernel>(Kernel) ENTZ_INLINE {
    range_decoder highs(high_code);
    range_decoder lows(payload);
    cdf_table table(out.size(), order, scratch);
    unsigned last = 0;
    for (std::uint8_t& byte : out) {
      const unsigned start = table.start_byte(last);
      const unsigned high = take_nibble<Kernel>(highs, table[start]);
      const unsigned low = take_nibble<Kernel>(lows, table[start + 1 + high]);
      table.update<Kernel>(start, high);
      table.update<Kernel>(start + 1 + high, low);
      last = high << 4 | low;
      byte = static_cast<std::uint8_t>(last);
    }
    highs.finish();
    lows.finish();
  });
}

}  // namespace

const block_method arithmetic_method = {
    orders.size(), plan, encode_memory, cdf_table::memory, encode, decode,
};

}  // namespace entz
