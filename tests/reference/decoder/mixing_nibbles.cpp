// "Mixing a nibble" and "Match models" in docs/format/mixing.md.
#include "reference/decoder/mixing_model.hpp"

namespace entz::reference::mixing {
namespace {

std::int16_t sat(i64 x) { return static_cast<std::int16_t>(std::clamp<i64>(x, -32768, 32767)); }

i64 mul(i64 x, i64 y) { return (x * y + 16384) >> 15; }

unsigned squash(i64 index) {
  static const auto table = [] {
    std::array<unsigned, 4096> made{};
    u64 odds = 4278222805;
    for (unsigned j = 0; j < 2048; ++j) {
      const unsigned p = std::max(1U, static_cast<unsigned>((odds << 16) / (odds + (1ULL << 32))));
      made[2047 - j] = p;
      made[2048 + j] = 65536 - p;
      odds = odds * 4261543595 >> 32;
    }
    return made;
  }();
  return table.at(static_cast<std::size_t>(index));
}

}  // namespace

void match_model::predict(const history& past, u64 key) {
  const i64 at = past.at();
  const i64 candidate = next_candidate;
  next_candidate = table[next_entry];
  table[next_entry] = at + 1;
  next_entry = key >> (64 - table_bits);
  if (candidate != 0) {
    i64 common = 0;
    while (common < 32 && past[at - 1 - common] == past[candidate - 1 - common]) ++common;
    if (common > length && common >= 4) {
      length = common;
      distance = at - candidate;
      misses = 0;
    }
  }
  expected = distance == 0 ? 0 : 256 + past[at - distance];
}

void match_model::update(i64 byte) {
  if (distance == 0) return;
  if (256 + byte == expected) {
    length = std::min<i64>(length + 1, 255);
  } else {
    length = 0;
    ++misses;
  }
  if (length >= 8) misses = 0;
  if (misses > 8) distance = misses = 0;
}

i64 match_model::nibble(i64 half, i64 high) const {
  if (half == 0) return expected == 0 ? 0 : 1 + (expected - 256) / 16;
  return expected >> 4 == 16 + high ? 1 + expected % 16 : 0;
}

struct model::finding {
  slot* place = nullptr;
  i64 check = 0;
  i64 confidence = 0;
  std::array<std::int16_t, 16> x{};
  /// The first 1 + sets are in use.
  std::array<i64, 4> rows{};
};

struct model::step {
  unsigned node;
  i64 bit, error;
};

model::model(i64 size, unsigned variant, const bit_source& next_bit)
    : next_bit_(next_bit),
      inputs_(std::array{3U, 6U, 10U}[variant]),
      sets_(1 + variant),
      bucket_bits_(std::min<i64>(18 + 2 * variant, bits(size * inputs_ / 2 + 16))),
      rows_(
          std::clamp<i64>(static_cast<i64>(std::bit_ceil(static_cast<u64>(size))) / 16, 32, 8192)),
      weights_(static_cast<std::size_t>(rows_) * inputs_ * 16),
      buckets_(std::size_t{1} << bucket_bits_),
      short_{std::min<i64>(18 + 2 * variant + 1, bits(size))},
      long_{short_.table_bits} {}

void model::predict(section_kind kind) {
  const auto long_key = [&](i64 n) { return folded(past.number(past.at() - n, n - 8), past.o(8)); };
  short_.predict(past, kind == section_kind::reads ? long_key(11) : folded(past.o(4)));
  if (sets_ > 1) long_.predict(past, long_key(16));
}

void model::update(i64 byte) {
  short_.update(byte);
  long_.update(byte);
}

std::int16_t& model::weight(i64 row, unsigned input, unsigned node) {
  return weights_[(static_cast<std::size_t>(row) * inputs_ + input) * 16 + node];
}

model::finding model::find(const nibble_contexts& given, unsigned i) {
  const u64 salt = i == 0 ? 0 : given.salt;
  const u64 key = fold(given.c[i], 16 * given.model + i);
  auto& [first, second] = buckets_.at((key >> (64 - bucket_bits_)) ^ salt);
  finding found;
  found.check = static_cast<i64>(((key >> 31) % 2048) ^ salt);
  const bool in_first = first.tag >> 5 == found.check;
  const bool in_second = second.tag >> 5 == found.check;
  const bool take_first = in_first != in_second ? in_first : first.tag % 32 <= second.tag % 32;
  found.place = take_first ? &first : &second;
  if (in_first || in_second) {
    found.confidence = found.place->tag % 32;
    found.x = found.place->counters;
  }
  const i64 base = 1024 * given.model;
  found.rows[0] = (base + 32 * (given.place % 2) + found.confidence) % rows_;
  for (unsigned k = 0; k < sets_; ++k)
    found.rows[1 + k] = (base + 64 + 320 * k + given.s[k]) % rows_;
  return found;
}

i64 model::mix(nibble_contexts given) {
  const i64 half = given.place % 2;
  const i64 match_confidence = 4 * (std::min<i64>(short_.length, 16) + short_.length_class()) +
                               std::min<i64>(short_.misses, 3);
  given.c[0] = folded(short_.nibble(half, given.high), match_confidence,
                      long_.nibble(half, given.high), long_.length_class() / 2, given.place);
  given.s[1] = 16 * short_.nibble(half, given.high) + 2 * short_.length_class() + half;

  std::vector<finding> found(inputs_);
  for (unsigned i = 0; i < inputs_; ++i) found[i] = find(given, i);

  std::vector<step> path(4);
  unsigned n = 1;
  for (step& taken : path) {
    i64 sum = 0;
    for (unsigned i = 0; i < inputs_; ++i) {
      i64 total = 22528 / inputs_;
      for (unsigned k = 0; k <= sets_; ++k) total = sat(total + weight(found[i].rows[k], i, n));
      sum = sat(sum + mul(total, found[i].x[n]));
    }
    const unsigned p = squash((sum >> 4) + 2048);
    const unsigned bit = next_bit_(p);
    taken = {n, bit, (i64{65536} * bit - p) >> 1};
    n = 2 * n + bit;
  }
  learn(given.model, found, path);
  return n - 16;
}

void model::learn(unsigned which, const std::vector<finding>& found,
                  const std::vector<step>& path) {
  using rate_list = std::array<i64, 8>;
  const rate_list rates = which < 3 ? rate_list{15000, 10000, 6700, 4500, 3100, 2100, 1450, 1000}
                                    : rate_list{15000, 10000, 6000, 3500, 1700, 850, 400, 200};
  random_ = random_ * 1664525 + 1013904223;
  const i64 age = ++ages_[which];
  const i64 dither = random_ >> 24;
  const i64 limit = 2 + (10 - bits((random_ >> 14) % 1024)) / 2;
  const i64 weight_rate =
      std::min<i64>((which < 3 ? 5000 : 2000) + (48 << 24) / (age + 16384), 32767);

  for (unsigned i = 0; i < inputs_; ++i) {
    const finding& input = found[i];
    input.place->counters = input.x;
    i64 hit = 1;
    for (const auto& [n, bit, error] : path) {
      const i64 v = input.x[n];
      const i64 change = sat(mul(v, mul(error, weight_rate)) + (dither & 31)) >> 5;
      for (unsigned k = 0; k <= sets_; ++k)
        weight(input.rows[k], i, n) = sat(weight(input.rows[k], i, n) + change);

      const i64 margin = v < 0 ? 32768 + v : 32767 - v;
      const i64 lesser = mul(margin, margin) * mul(margin, margin) >> 16;
      const i64 own = 32767 * bit - (v < 0 ? lesser : 32767 - lesser);
      const i64 count = v & 7;
      const i64 move = mul(sat(own + mul(error, 12000)), rates[static_cast<std::size_t>(count)]);
      const i64 moved = std::max<i64>(sat(v - count + move + (dither >> 5)), -32760);
      input.place->counters[n] =
          static_cast<std::int16_t>(moved - (moved & 7) + count + (count < limit ? 1 : 0));
      if ((v >= 0) != (bit == 1)) hit = 0;
    }
    const i64 next = input.confidence == 0 ? 1 : 2 * input.confidence + hit;
    input.place->tag = 32 * input.check + (next < 32 ? next : 16 + next % 16);
  }
}

}  // namespace entz::reference::mixing
