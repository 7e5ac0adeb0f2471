// "Text, records, x86 and reads" and "Numbers" in docs/format/mixing.md.
#include <string_view>

#include "reference/decoder/mixing_model.hpp"

namespace entz::reference::mixing {
namespace {

bool is_one_of(i64 byte, std::string_view characters) {
  return characters.find(static_cast<char>(byte)) != std::string_view::npos;
}

/// x * 2^power, rounded down, for an x that is not negative.
wide scaled(wide x, i64 power) { return power >= 0 ? x << power : x >> std::min<i64>(-power, 127); }

i64 bound(wide x) { return static_cast<i64>(std::clamp<wide>(x, -(1 << 26), 1 << 26)); }

struct number_format {
  i64 width, top_exponent;
  i64 all = 8 * width;
  i64 fraction = width == 2 ? 7 : width == 4 ? 23 : 52;
  wide sign = wide{1} << (all - 1);
  wide one = wide{1} << fraction;

  [[nodiscard]] bool is_float() const { return top_exponent != 0; }
  [[nodiscard]] i64 exponent(wide n) const { return static_cast<i64>(n % sign >> fraction); }

  [[nodiscard]] wide value(wide n) const {
    if (!is_float()) return n;
    const wide size = scaled(
        one + n % one, std::min(exponent(n), top_exponent + 2) - top_exponent + 22 - fraction);
    return n >= sign ? -size : size;
  }

  [[nodiscard]] i64 less(wide a, wide b) const {
    return bound(!is_float() && width >= 2 ? signed_in(a - b, all) : a - b);
  }

  [[nodiscard]] wide number(wide v) const {
    if (width == 1) return std::clamp<wide>(v, 0, 255);
    if (!is_float()) return v & (2 * sign - 1);
    const wide size = v < 0 ? -v : v;
    const i64 e = bits(size) - 23 + top_exponent;
    if (v == 0 || e < 0) return 0;
    const wide m = scaled(size, fraction + 1 - bits(size));
    return std::min(e * one + m - one, sign - 1) + (v < 0 ? sign : 0);
  }
};

/// What is known before a number.
struct forecast {
  std::array<wide, 7> n{};
  wide guess = 0;
  i64 error_level = 0;
  i64 column = 0;
};

nibble_contexts number_contexts(const number_format& format, const forecast& ahead, wide known,
                                i64 place, i64 expected) {
  const std::array<wide, 7>& n = ahead.n;
  const i64 rest = format.all - 4 * place - 4;
  const wide floor = known << (rest + 4);
  const u64 prefix = folded(known, place);
  const auto coarse = [&](unsigned t) { return n[t] >> (format.width == 1 ? 4 : format.all - 10); };

  const bool in_exponent = format.is_float() && place < (format.width == 8 ? 3 : 2);
  const u64 stage = in_exponent ? prefix : static_cast<u64>(place);
  const i64 unit =
      format.is_float() ? format.fraction - 22 + format.top_exponent - format.exponent(floor) : 0;
  const i64 spread =
      std::clamp<i64>(ahead.error_level + (in_exponent ? -24 : 2 * (unit - rest)), 0, 31);
  const auto locate = [&](wide x, i64 fine) {
    if (in_exponent) return x >> (rest - 2);
    const i64 k = std::max<i64>(rest - fine, 0);
    return std::clamp<wide>(signed_in((x >> k) - (floor >> k), 64), -4, (16 << fine) + 4);
  };
  const i64 alike =
      (n[0] == n[3] ? 1 : 0) + (n[1] == n[4] ? 2 : 0) + (n[0] >> (rest + 4) == known ? 4 : 0);
  return {.model = 5,
          .place = place,
          .high = static_cast<i64>(known % 16),
          .c = {0, folded(stage, locate(ahead.guess, 1), spread), prefix,
                folded(stage, locate(n[0], 0), locate(n[1], 0)),
                folded(stage, locate(n[2], 0), locate(ahead.guess, 0)),
                folded(prefix, coarse(0), coarse(1), coarse(4), coarse(5)),
                folded(prefix, expected), folded(stage, locate(n[1], 0), locate(ahead.guess, 0)),
                folded(prefix, n[0], n[3]), folded(prefix, ahead.column)},
          .s = {32 * std::min<i64>(place, 7) + spread, 0, 8 * std::min<i64>(place, 7) + alike}};
}

}  // namespace

nibble_contexts model::byte_contexts(const content& holds) const {
  const auto o = [&](i64 n) { return past.o(n); };
  const auto back = [&](i64 n) { return past[past.at() - n]; };
  const auto b = [&](unsigned n) { return bases_ % (u64{1} << (2 * n)); };
  const auto span = [&](unsigned u) { return starts_[u - 1] - starts_[u]; };
  const i64 column = past.at() - starts_[0];
  const auto above = [&](unsigned u, i64 d) {
    return column + d >= 0 && column + d < span(u) ? past[starts_[u] + column + d] : 0;
  };
  const auto contexts = [](unsigned which, u64 choice, const std::array<u64, 10>& c) {
    return nibble_contexts{.model = which, .c = c, .s = {0, 0, 2 * static_cast<i64>(choice)}};
  };
  const i64 expected = short_.expected;

  if (holds.kind == section_kind::text) {
    return contexts(0, (classes_ & 7) + 8 * ((classes_ >> 8) & 7),
                    {0, folded(word_, o(1)), folded(o(3)), folded(classes_ % (u64{1} << 40)),
                     folded(above(1, 0), o(1), std::min<i64>(column, 80), indent_), folded(o(4)),
                     folded(word_, last_word_, o(1)), folded(o(2)),
                     folded(brackets_ % 256, o(1), first_), folded(o(6))});
  }
  if (holds.kind == section_kind::records) {
    const i64 row = holds.row;
    const i64 field = past.at() % row;
    return contexts(1, o(2) >> 9,
                    {0, folded(o(1), field), folded(back(row), field), folded(o(2)), folded(o(4)),
                     folded((2 * back(row) - back(2 * row)) & 255, field), folded(o(1), expected),
                     folded(o(3)), folded(back(row), o(1), back(row + 1)), folded(o(6))});
  }
  if (holds.kind == section_kind::x86) {
    return contexts(2, o(2) >> 9,
                    {0, folded(o(1)), folded(o(4)), folded(o(2)), folded(o(3)),
                     folded(o(3) & 0xFFFF00), folded(o(1), expected),
                     folded(o(8) & 0xF0F0F0F0F0F0F0FF), folded(o(4) & 0xFFFF0000), folded(o(6))});
  }
  if (run_ >= 4) {
    return contexts(4, bases_ % 128,
                    {0, folded(b(4), column + 1 == span(4)), folded(b(11)), folded(b(8)),
                     folded(b(16)), folded(b(1), std::min<i64>(column, 511)),
                     folded(b(2), expected), folded(b(13)), folded(b(22)), folded(b(6))});
  }
  const u64 three = folded(above(2, -1), above(2, 0), above(2, 1));
  const u64 five = folded(three, above(2, -2), above(2, 2));
  const bool scores = span(1) < span(2) && past[starts_[1]] == '+';
  return contexts(3, o(2) >> 9,
                  {0, folded(o(1), mean_byte_ >> 8, scores), folded(five, o(1) >> 2),
                   folded(std::min<i64>(column, 255), o(1), scores), folded(o(2), scores),
                   folded(five, scores), folded(three, o(1)), folded(o(4)), folded(o(1), expected),
                   folded(above(4, 0), o(1), scores)});
}

void model::update_byte_state(section_kind kind, i64 byte) {
  const auto value = static_cast<u64>(byte);
  if (kind == section_kind::text) {
    u64 char_class = value;
    if ((byte >= 'a' && byte <= 'z') || byte >= 128) char_class = 1;
    if (byte >= 'A' && byte <= 'Z') char_class = 2;
    if (byte >= '0' && byte <= '9') char_class = 3;
    if (char_class >= 1 && char_class <= 3) {
      word_ = fold(word_, value | 32);
    } else if (word_ != 0) {
      last_word_ = word_;
      word_ = 0;
    }
    if (char_class != classes_ % 256) classes_ = 256 * classes_ + char_class;
    if (is_one_of(byte, "([{")) brackets_ = 256 * brackets_ + value;
    if (is_one_of(byte, ")]}")) brackets_ >>= 8;
    if (first_ == 0 && byte > 32) {
      first_ = byte;
      indent_ = past.at() - starts_[0];
    }
  }
  if (kind == section_kind::reads) {
    mean_byte_ += 16 * byte - mean_byte_ / 16;
    if (is_one_of(byte, "ACGT")) {
      ++run_;
      bases_ = 4 * bases_ + ((value >> 1) & 3);
    } else if (byte != 10) {
      run_ = 0;
    }
  }
  if (byte == 10) {
    starts_ = {past.at() + 1, starts_[0], starts_[1], starts_[2], starts_[3]};
    first_ = 0;
  }
}

void model::decode_byte(const content& holds) {
  predict(holds.kind);
  nibble_contexts given = byte_contexts(holds);
  given.s[0] = past[past.at() - 1];
  given.high = mix(given);
  given.place = 1;
  given.s[0] = 272 + given.high;
  given.s[2] += 1;
  given.salt = 16 + static_cast<u64>(given.high);
  const i64 byte = 16 * given.high + mix(given);
  update(byte);
  update_byte_state(holds.kind, byte);
  past.known.push_back(static_cast<std::byte>(byte));
}

void model::decode_number(const content& holds) {
  const number_format format{holds.width(), holds.top_exponent};
  const i64 row = holds.row;
  const std::array<i64, 7> lags = {
      1, row, holds.plane, 2, row + 1, std::max<i64>(row - 1, 1), holds.plane + 1};
  forecast ahead{.column = past.at() / format.width % row};
  for (unsigned t = 0; t < 7; ++t) {
    const i64 offset = past.at() - lags[t] * format.width;
    ahead.n[t] = offset < 0 ? 0 : past.number(offset, format.width);
  }
  const wide origin = format.value(ahead.n[0]);
  std::array<wide, 7> d{};
  wide sum = 1 << 19;
  wide energy = 256;
  for (unsigned t = 0; t < 7; ++t) {
    d[t] = t == 0 ? mean_ : format.less(format.value(ahead.n[t]), origin);
    sum += d[t] * taps_[t];
    energy += d[t] * d[t];
  }
  const i64 guessed = bound(sum >> 20);
  ahead.guess = format.number(origin + guessed);
  const auto error = [&](i64 age) -> i64& {
    return errors_[static_cast<u64>(total_ - age) % 2048];
  };
  const i64 u =
      4 * (error(1) + error(row)) + 2 * (error(2) + error(row + 1) + error(row - 1)) + recent_ / 8;
  ahead.error_level = u < 2 ? u : 2 * bits(u) - 2 + ((u >> (bits(u) - 2)) & 1);

  wide known = 0;
  const i64 mixed = 2 * format.width - (holds.shape >> 3);
  for (i64 place = 0; place < 2 * format.width; ++place) {
    if (place < mixed) {
      if (place % 2 == 0) predict(holds.kind);
      known = 16 * known + mix(number_contexts(format, ahead, known, place, short_.expected));
    } else {
      for (int i = 0; i < 4; ++i) known = 2 * known + next_bit_(32768);
    }
    if (place % 2 == 0) continue;
    if (place - 1 < mixed) update(static_cast<i64>(known % 256));
    past.known.push_back(static_cast<std::byte>(known));
  }

  const i64 change = format.less(format.value(known), origin);
  const i64 miss = change - guessed;
  const i64 k = bits(energy + 4 * miss * miss) - 8;
  for (unsigned t = 0; t < 7; ++t)
    taps_[t] = bound(taps_[t] + ((96 * d[t] * miss + (wide{1} << (k - 1))) >> k));
  mean_ = bound(31 * (mean_ - change) >> 5);
  recent_ += std::abs(miss) - recent_ / 16;
  error(0) = std::abs(miss);
  ++total_;
}

}  // namespace entz::reference::mixing
