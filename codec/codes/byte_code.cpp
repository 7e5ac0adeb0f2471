#include "codes/byte_code.hpp"

#include <array>
#include <numeric>

#include "codes/builders.hpp"

namespace entz {
namespace {

constexpr std::size_t alphabet = 256;
constexpr unsigned longest = 15;

using weight = std::uint64_t;
using byte_counts = std::span<const std::uint32_t, alphabet>;

/// Each key's rank is the number of smaller keys: quadratic, but in vectors and with no branch.
/// The counts must be below 2^23.
void sort_by_ranking(byte_counts counts, byte_span symbols) {
  constexpr std::size_t lanes = 16;
  std::array<std::int32_t, alphabet + lanes> keys;
  const std::size_t size = symbols.size();
  for (std::size_t i = 0; i < size; ++i) {
    keys[i] = static_cast<std::int32_t>(counts[symbols[i]] << 8 | symbols[i]);
  }
  std::fill_n(&keys[size], lanes, 0);
  for (std::size_t first = 0; first < size; first += lanes) {
    using four = std::int32_t __attribute__((vector_size(16)));
    const auto mine = load<std::array<four, lanes / 4>>(&keys[first]);
    std::array<four, lanes / 4> ranks{};
    for (std::size_t other = 0; other < size; ++other) {
      for (std::size_t i = 0; i < ranks.size(); ++i) ranks[i] -= mine[i] > keys[other];
    }
    const auto places = load<std::array<std::uint32_t, lanes>>(&ranks);
    for (std::size_t i = 0; i < std::min(lanes, size - first); ++i) {
      symbols[places[i]] = static_cast<std::uint8_t>(keys[first + i]);
    }
  }
}

/// A stable counting sort on `digit(symbol)`, which is below `radix`. The two halves are counted
/// apart, since neighbours often share a digit and would wait for each other's counter.
template <class Digit>
void sort_by_digit(byte_span symbols, std::size_t radix, const Digit& digit) {
  const std::size_t size = symbols.size();
  const std::size_t half = size / 2;
  std::array<std::uint8_t, alphabet> before;
  std::array<std::uint8_t, alphabet> digits;
  std::array<std::array<std::uint32_t, 2>, 256> places;
  std::memset(places.data(), 0, radix * sizeof places[0]);
  const auto each = [=](const auto& visit) {
    for (std::size_t i = 0; i < half; ++i) {
      visit(i, 0);
      visit(half + i, 1);
    }
    if (size % 2 != 0) visit(size - 1, 1);
  };
  each([&](std::size_t i, std::size_t side) {
    const std::uint32_t value = digit(symbols[i]);
    before[i] = symbols[i];
    digits[i] = static_cast<std::uint8_t>(value);
    ++places[value][side];
  });
  for (std::uint32_t value = 0, start = 0; value < radix; ++value) {
    const auto [first, second] = places[value];
    places[value] = {start, start + first};
    start += first + second;
  }
  each([&](std::size_t i, std::size_t side) { symbols[places[digits[i]][side]++] = before[i]; });
}

/// The symbols that occur, by rising count and then by rising value.
byte_view sort_symbols(byte_counts counts, std::span<std::uint8_t, alphabet> room) {
  constexpr std::size_t few = 80;
  constexpr std::uint32_t common = 127;
  std::uint32_t all_bits = 0;
  std::uint32_t commons = 0;
  for (const std::uint32_t count : counts) {
    all_bits |= count;
    commons += count >= common;
  }
  std::size_t size = 0;
#pragma GCC unroll 8
  for (std::size_t symbol = 0; symbol < alphabet; ++symbol) {
    room[size] = static_cast<std::uint8_t>(symbol);
    size += counts[symbol] != 0;
  }
  const byte_span symbols = room.first(size);
  const auto bits = static_cast<std::size_t>(std::bit_width(all_bits));

  if (bits > 23 || commons > few) {
    const std::size_t width = divide_up(bits, divide_up(bits, 8));
    const std::uint32_t radix = 1U << width;
    for (std::size_t shift = 0; shift < bits; shift += width) {
      sort_by_digit(symbols, radix,
                    [=](std::uint8_t symbol) { return counts[symbol] >> shift & (radix - 1); });
    }
  } else if (size > few) {
    sort_by_digit(symbols, std::min(all_bits, common) + 1,
                  [=](std::uint8_t symbol) { return std::min(counts[symbol], common); });
    sort_by_ranking(counts, symbols.last(commons));
  } else {
    sort_by_ranking(counts, symbols);
  }
  return symbols;
}

/// Makes up for codewords that were cut to the limit by lengthening the longest of the others.
void restore_kraft(codes::length_counts shape) {
  const std::size_t limit = shape.size() - 1;
  std::size_t used = 0;
  for (std::size_t length = 1; length <= limit; ++length) used = 2 * used + shape[length];
  while (used > std::size_t{1} << limit) {
    std::size_t length = limit - 1;
    while (shape[length] == 0) --length;
    --shape[length];
    ++shape[length + 1];
    used -= std::size_t{1} << (limit - length - 1);
  }
}

void build_shape(std::span<const weight> weights, code_kind kind, codes::length_counts shape,
                 arena scratch) {
  if (kind == code_kind::huffman) {
    if (!codes::huffman_counts(weights, shape, scratch)) {
      codes::limited_counts(weights, shape, scratch);
    }
    return;
  }
  const auto count = [shape](std::size_t /*rank*/, std::size_t length) {
    ++shape[std::min(length, shape.size() - 1)];
  };
  if (kind == code_kind::fano) {
    codes::fano_lengths(weights, scratch, count);
  } else {
    codes::shannon_lengths(weights, std::reduce(weights.begin(), weights.end()), count);
  }
  restore_kraft(shape);
  std::array<std::uint8_t, longest + 1> spare;
  codes::complete_counts(shape, spare);
}

}  // namespace

void byte_code_lengths(byte_counts counts, code_kind kind, unsigned max_length,
                       std::span<std::uint8_t, alphabet> lengths) {
  std::array<std::uint8_t, alphabet> room;
  const byte_view symbols = sort_symbols(counts, room);

  std::array<std::uint8_t, codes::queue_memory<weight>(alphabet) +
                               codes::limited_memory<weight>(alphabet, longest)>
      memory;
  arena scratch(memory);
  const std::span<weight> weights = codes::take_queue<weight>(scratch, symbols.size());
  for (std::size_t rank = 0; rank < symbols.size(); ++rank) weights[rank] = counts[symbols[rank]];

  std::array<std::uint32_t, longest + 1> shape{};
  build_shape(weights, kind, std::span(shape).first(max_length + 1), scratch);

  // Lengths change at few ranks; marking those keeps the last loop free of branches.
  std::array<std::uint8_t, alphabet + 1> steps{};
  for (std::size_t length = max_length, rank = 0; length > 0; --length) {
    rank += shape[length];
    ++steps[rank];
  }
  std::fill(lengths.begin(), lengths.end(), 0);
  for (std::size_t rank = 0, length = max_length; rank < symbols.size(); ++rank) {
    length -= steps[rank];
    lengths[symbols[rank]] = static_cast<std::uint8_t>(length);
  }
}

}  // namespace entz
