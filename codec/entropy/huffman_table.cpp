#include "entropy/huffman_table.hpp"

#include "base/bits.hpp"

namespace entz {
namespace {

/// LZ tokens and offset codes form a grid this wide, in which the row above is the better guide.
constexpr unsigned row_size = 8;

/// Guesses each length from those before it.
class predictor {
 public:
  [[nodiscard]] unsigned guess(const byte_lengths& lengths, unsigned symbol, bool by_rows) const {
    const unsigned above = by_rows && symbol >= row_size ? lengths[symbol - row_size] : 0;
    return above != 0 ? above : (last_ + before_last_) / 2;
  }

  void saw(unsigned length) {
    before_last_ = last_;
    last_ = length;
  }

 private:
  unsigned last_ = 6;
  unsigned before_last_ = 6;
};

// Misses of 0, +1, -1, +2, -2 ... are sent as 0, 1, 2, 3, 4 ...
unsigned fold(unsigned length, unsigned guess) {
  const auto miss = static_cast<int>(guess - length);
  return static_cast<unsigned>((miss * 2) ^ (miss >> 31));
}

unsigned unfold(unsigned folded, unsigned guess) { return guess - ((folded / 2) ^ -(folded % 2)); }

/// `zeros` clear bits, a set bit, and the low `width` bits of `value`.
void put_number(bit_writer& out, unsigned zeros, unsigned value, unsigned width) {
  out.put(((value & low_bits(width)) * 2 + 1) << zeros, zeros + 1 + width);
}

void put_run(bit_writer& out, unsigned size) {
  put_number(out, floor_log2(size), size, floor_log2(size));
}

class number_reader {
 public:
  explicit number_reader(byte_view in) : in_(in) {}

  unsigned bits(unsigned width) {
    const auto value = static_cast<unsigned>(window_ & low_bits(width));
    window_ >>= width;
    position_ += width;
    return value;
  }

  /// Also makes the next 24 bits available to bits().
  unsigned zeros(unsigned most) {
    window_ = peek_bits(in_, position_);
    const auto count = static_cast<unsigned>(std::countr_zero(window_));
    if (count > most) throw_corrupt("a malformed Huffman table");
    bits(count + 1);
    return count;
  }

  unsigned run() {
    const unsigned width = zeros(8);
    return (1U << width) + bits(width);
  }

  [[nodiscard]] std::size_t position() const { return position_; }

 private:
  byte_view in_;
  std::size_t position_ = 0;
  std::uint64_t window_ = peek_bits(in_, 0);
};

}  // namespace

std::uint8_t* write_table(const byte_lengths& lengths, std::uint8_t* out) {
  std::array<std::uint8_t, 256> present;
  unsigned count = 0;
  for (unsigned group = 0; group < 256; group += 8) {
    if (load<std::uint64_t>(&lengths[group]) == 0) continue;
    for (unsigned symbol = group; symbol < group + 8; ++symbol) {
      present[count] = static_cast<std::uint8_t>(symbol);
      count += lengths[symbol] != 0 ? 1U : 0U;
    }
  }

  std::array<std::array<std::uint8_t, 256>, 2> misses;
  std::array<unsigned, 2> totals{};
  predictor history;
  for (unsigned i = 0; i < count; ++i) {
    const unsigned length = lengths[present[i]];
    for (const bool by_rows : {false, true}) {
      const unsigned miss = fold(length, history.guess(lengths, present[i], by_rows));
      misses[by_rows][i] = static_cast<std::uint8_t>(miss);
      totals[by_rows] += miss;
    }
    history.saw(length);
  }
  const unsigned by_rows = totals[1] < totals[0] ? 1 : 0;
  const unsigned rice = 2 * totals[by_rows] > 3 * count ? 1 : 0;

  bit_writer bits(out);
  bits.put(by_rows + 2 * rice, 2);
  for (unsigned i = 0; i < count;) {
    put_run(bits, i == 0 ? present[0] + 1U : present[i] - present[i - 1] - 1U);
    unsigned end = i + 1;
    while (end < count && present[end] == present[end - 1] + 1) ++end;
    put_run(bits, end - i);
    for (; i < end; ++i) put_number(bits, misses[by_rows][i] >> rice, misses[by_rows][i], rice);
  }
  return bits.end();
}

byte_lengths take_table(byte_view& in) {
  constexpr unsigned whole = 1U << max_code_length;
  number_reader reader(in);
  const bool by_rows = reader.bits(1) != 0;
  const unsigned rice = reader.bits(1);
  byte_lengths lengths{};
  predictor history;
  unsigned kraft_sum = 0;
  for (unsigned symbol = ~0U; kraft_sum < whole;) {
    symbol += reader.run();
    const unsigned end = symbol + reader.run();
    if (end > 256) throw_corrupt("a Huffman table's code is incomplete");
    for (; symbol < end; ++symbol) {
      const unsigned high = reader.zeros(2 * max_code_length) << rice;
      const unsigned length =
          unfold(high + reader.bits(rice), history.guess(lengths, symbol, by_rows));
      if (length - 1 >= max_code_length) throw_corrupt("a code length is out of range");
      lengths[symbol] = static_cast<std::uint8_t>(length);
      history.saw(length);
      kraft_sum += whole >> length;
    }
  }
  if (kraft_sum > whole) throw_corrupt("a Huffman table's code is over-full");
  take_bits(in, reader.position());
  return lengths;
}

}  // namespace entz
