// Here, lane n of a CDF is the probability of a value below n, in 32768ths, and its count is apart.
#include "methods/arithmetic/serial_decoder.hpp"

#include "entropy/range_coder.hpp"
#include "methods/arithmetic/contexts.hpp"

namespace entz::arithmetic {
namespace {

constexpr unsigned point_bits = 16;

constexpr lanes uniform_bounds = make_lanes([](unsigned lane) { return lane * 2048; });
constexpr auto certain_bounds =
    make_lane_table([](unsigned nibble, unsigned lane) { return lane > nibble ? 32767 : 0; });

/// A CDF moves 1/period of the way to certainty. Each number is held twice, as a vector loads 32
/// bits into all its lanes for free, and 16 bits at a price.
struct counted_rate {
  std::array<std::uint16_t, 2> period, rate;
};

constexpr unsigned most_count = 250;
constexpr auto counted_rates = [] {
  std::array<counted_rate, most_count + 1> table{};
  for (unsigned count = 0; count <= most_count; ++count) {
    const auto period = static_cast<std::uint16_t>(count + 6);
    const auto rate = static_cast<std::uint16_t>(65536 / period);
    table[count] = {{period, period}, {rate, rate}};
  }
  return table;
}();

struct portable_serial {
  static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    const auto first = [&](unsigned value) {
      if (value == lane_count) return points;
      return (static_cast<unsigned>(cdf[value]) * (points - 16) >> 15) + value;
    };
    unsigned nibble = 0;
    for (unsigned step = 8; step != 0; step /= 2)
      nibble += first(nibble + step) <= point ? step : 0;
    return {nibble, first(nibble), first(nibble + 1)};
  }

  static void update(lanes& cdf, unsigned nibble, const counted_rate& by, std::uint16_t dither) {
    const auto nudge = static_cast<std::int16_t>(dither * by.period[0] >> 16);
    const auto rate = static_cast<std::int16_t>(by.rate[0]);
    cdf = make_lanes([&](unsigned lane) {
      const auto gap = static_cast<std::int16_t>(certain_bounds[nibble][lane] - cdf[lane]);
      const auto room = static_cast<std::int16_t>(32767 - nudge);
      return cdf[lane] + (static_cast<std::int16_t>(std::min(gap, room) + nudge) * rate >> 16);
    });
  }
};

#if defined(__x86_64__)
struct avx2_serial {
  ENTZ_AVX2 static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    static constexpr lanes values = make_lanes([](unsigned lane) { return lane; });
    const __m256i doubled = _mm256_slli_epi16(load_lanes(cdf), 1);
    const __m256i firsts =
        _mm256_add_epi16(_mm256_mulhi_epu16(doubled, spread(points - 16)), load_lanes(values));
    alignas(32) std::array<std::uint16_t, lane_count + 1> bounds;
    _mm256_store_si256(reinterpret_cast<__m256i*>(bounds.data()), firsts);
    bounds[lane_count] = static_cast<std::uint16_t>(points);
    // An unsigned firsts <= point, which sets two bits of the mask for each such lane.
    const __m256i reached = _mm256_cmpeq_epi16(_mm256_min_epu16(firsts, spread(point)), firsts);
    const auto mask = static_cast<unsigned>(_mm256_movemask_epi8(reached));
    const unsigned nibble = static_cast<unsigned>(__builtin_popcount(mask)) / 2 - 1;
    return {nibble, bounds[nibble], bounds[nibble + 1]};
  }

  ENTZ_AVX2 static void update(lanes& cdf, unsigned nibble, const counted_rate& by,
                               std::uint16_t dither) {
    const __m256i period = _mm256_set1_epi32(load<int>(&by.period));
    const __m256i rate = _mm256_set1_epi32(load<int>(&by.rate));
    const __m256i old = load_lanes(cdf);
    const __m256i gap = _mm256_adds_epi16(_mm256_sub_epi16(load_lanes(certain_bounds[nibble]), old),
                                          _mm256_mulhi_epu16(spread(dither), period));
    store_lanes(cdf, _mm256_add_epi16(old, _mm256_mulhi_epi16(gap, rate)));
  }
};
#endif

template <class Kernel>
ENTZ_INLINE inline unsigned take_nibble(range_decoder& code, const lanes& cdf) {
  const nibble_share share = Kernel::find(cdf, code.point(point_bits), code.points(point_bits));
  code.take_points(point_bits, share.first, share.end);
  code.renormalize();
  return static_cast<unsigned>(share.nibble);
}

template <class Kernel>
ENTZ_INLINE inline void decode_with(byte_view payload, byte_span out, unsigned order,
                                    arena scratch) {
  const std::uint64_t high_size = take_varint(payload);
  range_decoder highs(take_bytes(payload, high_size), point_bits);
  range_decoder lows(payload, point_bits);
  const std::size_t entries = table_entries(out.size(), order);
  auto* const cdfs = scratch.take<lanes>(entries);
  std::uint8_t* const counts = scratch.take(entries);
  std::fill_n(cdfs, entries, uniform_bounds);
  std::fill_n(counts, entries, 0);
  const order_row row = orders[order];
  // `before` holds the bytes before this one, the latest lowest.
  unsigned before = 0;
  std::uint16_t dither = 0;
  for (std::uint8_t& byte : out) {
    const unsigned start = first_entry(row, entries, before);
    const unsigned high = take_nibble<Kernel>(highs, cdfs[start]);
    const unsigned low = take_nibble<Kernel>(lows, cdfs[start + 1 + high]);
    dither = next_dither(dither);
    const auto update = [&](unsigned entry, unsigned nibble) ENTZ_INLINE {
      const unsigned count = counts[entry];
      counts[entry] = static_cast<std::uint8_t>(count + (count < most_count ? 1 : 0));
      Kernel::update(cdfs[entry], nibble, counted_rates[count], dither);
    };
    update(start, high);
    update(start + 1 + high, low);
    before = before << 8 | high << 4 | low;
    byte = static_cast<std::uint8_t>(before);
  }
  highs.finish();
  lows.finish();
}

}  // namespace

std::size_t serial_memory(std::size_t size, unsigned order) {
  const std::size_t entries = table_entries(size, order);
  return arena::footprint<lanes>(entries) + arena::footprint(entries);
}

void decode_serial(byte_view payload, byte_span out, unsigned order, arena scratch) {
#if defined(__x86_64__)
  if (best_isa() >= isa::avx2) {
    run_as_avx2([&]() ENTZ_INLINE { decode_with<avx2_serial>(payload, out, order, scratch); });
    return;
  }
#endif
  decode_with<portable_serial>(payload, out, order, scratch);
}

}  // namespace entz::arithmetic
