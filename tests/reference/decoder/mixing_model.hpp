// The state of the mixing model, which lasts for a block. Names are those of docs/format/mixing.md.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "reference/decoder/mixing.hpp"

namespace entz::reference::mixing {

using i64 = std::int64_t;
using u64 = std::uint64_t;
/// Holds every number of the page's formulas.
using wide = __int128;

/// For an x from 0 to 2^64 - 1.
inline i64 bits(wide x) { return 64 - std::countl_zero(static_cast<u64>(x)); }

inline wide signed_in(wide x, i64 n) {
  const wide half = wide{1} << (n - 1);
  return ((x + half) & (2 * half - 1)) - half;
}

inline u64 fold(u64 h, u64 x) { return (h + x) * 0x9E3779B97F4A7C15; }

/// The page's H.
template <class... Numbers>
u64 folded(Numbers... numbers) {
  u64 h = 0;
  ((h = fold(h, static_cast<u64>(numbers))), ...);
  return h;
}

struct history {
  /// Ends at the byte being decoded.
  bytes known;

  [[nodiscard]] i64 at() const { return std::ssize(known); }
  [[nodiscard]] i64 operator[](i64 offset) const {
    return offset < 0 ? 0 : std::to_integer<i64>(known.at(static_cast<std::size_t>(offset)));
  }
  /// Big-endian.
  [[nodiscard]] u64 number(i64 start, i64 size) const {
    u64 value = 0;
    for (i64 i = start; i < start + size; ++i) value = 256 * value + static_cast<u64>((*this)[i]);
    return value;
  }
  [[nodiscard]] u64 o(i64 n) const { return number(at() - n, n); }
};

struct match_model {
  i64 table_bits = 0;
  std::vector<i64> table = std::vector<i64>(std::size_t{1} << table_bits);
  u64 next_entry = 0;
  i64 next_candidate = 0, distance = 0, length = 0, misses = 0, expected = 0;

  void predict(const history& past, u64 key);
  void update(i64 byte);
  /// `high` is the high nibble, if `half` is 1.
  [[nodiscard]] i64 nibble(i64 half, i64 high) const;
  [[nodiscard]] i64 length_class() const { return std::min<i64>(bits(length), 7); }
};

/// What a nibble is mixed from. The model itself fills in c[0] and s[1].
struct nibble_contexts {
  unsigned model = 0;
  i64 place = 0;
  /// For a low nibble.
  i64 high = 0;
  std::array<u64, 10> c{};
  std::array<i64, 3> s{};
  /// Of every context but the first.
  u64 salt = 0;
};

class model {
 public:
  model(i64 size, unsigned variant, const bit_source& next_bit);

  void decode_byte(const content& holds);
  void decode_number(const content& holds);

  history past;

 private:
  struct slot {
    i64 tag = 0;
    std::array<std::int16_t, 16> counters{};
  };
  struct finding;
  struct step;

  void predict(section_kind kind);
  void update(i64 byte);
  i64 mix(nibble_contexts given);
  finding find(const nibble_contexts& given, unsigned i);
  std::int16_t& weight(i64 row, unsigned input, unsigned node);
  void learn(unsigned which, const std::vector<finding>& found, const std::vector<step>& path);

  [[nodiscard]] nibble_contexts byte_contexts(const content& holds) const;
  void update_byte_state(section_kind kind, i64 byte);

  const bit_source& next_bit_;
  unsigned inputs_, sets_;
  i64 bucket_bits_, rows_;
  std::uint32_t random_ = 0;
  std::array<i64, 6> ages_{};
  std::vector<std::int16_t> weights_;
  std::vector<std::array<slot, 2>> buckets_;
  match_model short_, long_;

  u64 word_ = 0, last_word_ = 0, classes_ = 0, brackets_ = 0, bases_ = 0;
  i64 first_ = 0, indent_ = 0, mean_byte_ = 0, run_ = 0;
  std::array<i64, 5> starts_{};

  i64 mean_ = 0, recent_ = 0, total_ = 0;
  std::array<i64, 7> taps_{};
  std::array<i64, 2048> errors_{};
};

}  // namespace entz::reference::mixing
