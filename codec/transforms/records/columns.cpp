// Rows are taken a tile at a time, which stays in the first-level cache while each field passes
// over it. So the choice of a loop is made once for hundreds of rows.
#include "transforms/records/columns.hpp"

#include <array>
#include <type_traits>
#include <utility>

#include "base/cpu.hpp"
#include "transforms/records/digits.hpp"

namespace entz::records {
namespace {

/// Half of a small first-level cache, unless that is too few rows to pay for starting a loop.
constexpr std::size_t tile_size = 16 << 10;
constexpr std::size_t min_tile_rows = 64;
constexpr std::size_t max_tile_rows = 512;

/// What a number carries from one tile to the next: its last value less its base, and the last
/// difference of those.
struct history {
  std::uint32_t value = 0;
  std::uint32_t slope = 0;
};

/// The part of a table that one call moves.
struct tile {
  std::size_t stride, all_rows, first, rows;

  [[nodiscard]] std::size_t in_rows(const field& which) const {
    return first * stride + which.offset;
  }
  [[nodiscard]] std::size_t in_columns(const field& which) const {
    return which.offset * all_rows + first * (which.number ? 1 : which.width);
  }
};

/// Arithmetic is modulo the word's size, so the bits above the number's width are noise.
template <unsigned Width, bool BigEndian>
struct number {
  using word = std::conditional_t<Width == 1, std::uint8_t,
                                  std::conditional_t<Width == 2, std::uint16_t, std::uint32_t>>;
  using words = std::array<word, max_tile_rows>;

  static word in_order(word value) {
    return BigEndian ? static_cast<word>(__builtin_bswap32(value) >> (32 - 8 * Width)) : value;
  }

  /// Three bytes take two moves, since a word built in memory is slow to load.
  static word get(const std::uint8_t* from) {
    if constexpr (Width == 3) return in_order(load<std::uint16_t>(from) | word{from[2]} << 16);
    return in_order(load<word>(from));
  }

  static void put(std::uint8_t* to, word value) {
    value = in_order(value);
    if constexpr (Width == 3) {
      store(to, static_cast<std::uint16_t>(value));
      to[2] = static_cast<std::uint8_t>(value >> 16);
    } else {
      store(to, value);
    }
  }

  /// Replaces each value with its difference from the one before, which is `last` at first.
  static void difference(word* values, std::size_t count, std::uint32_t& last) {
    auto before = static_cast<word>(std::exchange(last, values[count - 1]));
    for (std::size_t i = 0; i < count; ++i)
      values[i] = static_cast<word>(values[i] - std::exchange(before, values[i]));
  }

  static void split(field which, tile part, const std::uint8_t* rows, std::uint8_t* columns,
                    history& past) {
    words values;
    const std::uint8_t* const from = rows + part.in_rows(which);
    for (std::size_t i = 0; i < part.rows; ++i) values[i] = get(from + i * part.stride);
    if (which.distance != 0) {
      // Above the first row are zeros.
      for (std::size_t i = which.starts_range() && part.first == 0 ? 1 : 0; i < part.rows; ++i)
        values[i] = static_cast<word>(values[i] - get(from + i * part.stride - which.distance));
    }
    if (which.order > 0) difference(values.data(), part.rows, past.value);
    if (which.order > 1) difference(values.data(), part.rows, past.slope);
    const word bias = digit_bias<word>(which);
    std::uint8_t* plane = columns + part.in_columns(which);
    for (unsigned digit = 0; digit < Width; ++digit, plane += part.all_rows) {
      for (std::size_t i = 0; i < part.rows; ++i)
        plane[i] = static_cast<std::uint8_t>(to_digits(values[i], bias) >> 8 * digit);
    }
  }

  static word residual(const std::uint8_t* planes, std::size_t pitch, word bias) {
    word digits = 0;
    for (unsigned digit = 0; digit < Width; ++digit)
      digits |= static_cast<word>(word{planes[digit * pitch]} << 8 * digit);
    return from_digits(digits, bias);
  }

  /// The sums are the one serial step, at a cycle a row; the store rides along with them.
  template <unsigned Order, bool Based>
  static void integrate(const words& residuals, tile part, std::size_t distance, std::uint8_t* to,
                        history& past) {
    auto value = static_cast<word>(past.value);
    auto slope = static_cast<word>(past.slope);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < part.rows; ++i) {
      std::uint8_t* const place = to + i * part.stride;
      slope = static_cast<word>(residuals[i] + (Order > 1 ? slope : 0));
      value = static_cast<word>(slope + (Order > 0 ? value : 0));
      put(place, static_cast<word>(value + (Based ? get(place - distance) : 0)));
    }
    past = {value, slope};
  }

  static void join(field which, tile part, const std::uint8_t* columns, std::uint8_t* rows,
                   history& past) {
    words residuals;
    const std::uint8_t* const planes = columns + part.in_columns(which);
    const word bias = digit_bias<word>(which);
    run_tuned([&residuals, part, planes, bias] {
      word* __restrict const to = residuals.data();
      for (std::size_t i = 0; i < part.rows; ++i) to[i] = residual(planes + i, part.all_rows, bias);
    });
    if (which.starts_range()) {
      // The end of the range above is its start plus its own residual. So a start follows from the
      // start above and two residuals, and need not wait for the end to be joined.
      const std::uint8_t* const ends = planes + (part.stride - which.distance) * part.all_rows - 1;
      for (std::size_t i = part.first == 0 ? 1 : 0; i < part.rows; ++i)
        residuals[i] = static_cast<word>(residuals[i] + residual(ends + i, part.all_rows, bias));
      which.order = 1;
      which.distance = 0;
    }
    static constexpr std::array loops = {integrate<0, false>, integrate<0, true>,
                                         integrate<1, false>, integrate<1, true>,
                                         integrate<2, false>, integrate<2, true>};
    loops[2U * which.order + (which.distance != 0 ? 1 : 0)](residuals, part, which.distance,
                                                            rows + part.in_rows(which), past);
  }
};

/// Two moves that overlap cover any width from `Size` to twice that.
template <std::size_t Size>
void copy_each(std::uint8_t* to, std::size_t to_pitch, const std::uint8_t* from,
               std::size_t from_pitch, std::size_t width, std::size_t rows) {
  for (std::size_t i = 0; i < rows; ++i) {
    std::uint8_t* const place = to + i * to_pitch;
    const std::uint8_t* const source = from + i * from_pitch;
    std::memcpy(place, source, Size);
    if (Size > 1) std::memcpy(place + width - Size, source + width - Size, Size);
  }
}

void copy_groups(std::uint8_t* to, std::size_t to_pitch, const std::uint8_t* from,
                 std::size_t from_pitch, std::size_t width, std::size_t rows) {
  static constexpr std::array loops = {copy_each<1>, copy_each<2>,  copy_each<4>,
                                       copy_each<8>, copy_each<16>, copy_each<32>};
  if (const auto loop = static_cast<std::size_t>(std::bit_width(width / 2)); loop < loops.size())
    return loops[loop](to, to_pitch, from, from_pitch, width, rows);
  for (std::size_t i = 0; i < rows; ++i)
    std::memcpy(to + i * to_pitch, from + i * from_pitch, width);
}

void split_group(field which, tile part, const std::uint8_t* rows, std::uint8_t* columns,
                 history& /*past*/) {
  copy_groups(columns + part.in_columns(which), which.width, rows + part.in_rows(which),
              part.stride, which.width, part.rows);
}

void join_group(field which, tile part, const std::uint8_t* columns, std::uint8_t* rows,
                history& /*past*/) {
  copy_groups(rows + part.in_rows(which), part.stride, columns + part.in_columns(which),
              which.width, which.width, part.rows);
}

using move = void (*)(field, tile, const std::uint8_t* from, std::uint8_t* to, history&);

struct moves {
  move split, join;
};

template <unsigned... Index>
constexpr std::array<moves, sizeof...(Index)> number_moves(
    std::integer_sequence<unsigned, Index...> /*indices*/) {
  return {moves{number<Index / 2 + 1, Index % 2 != 0>::split,
                number<Index / 2 + 1, Index % 2 != 0>::join}...};
}

moves moves_of(const field& which) {
  static constexpr auto numbers =
      number_moves(std::make_integer_sequence<unsigned, 2 * max_digits>{});
  if (!which.number) return {split_group, join_group};
  return numbers[2 * (which.width - 1U) + (which.big_endian ? 1 : 0)];
}

/// Fields go in order, so that a base in the same row is joined before the number that needs it.
void move_tiles(const layout& form, move moves::*direction, byte_view from, byte_span to,
                arena scratch) {
  auto* const pasts = scratch.take<history>(form.fields.size());
  std::fill_n(pasts, form.fields.size(), history{});
  const std::size_t most =
      std::clamp(std::bit_floor(tile_size / form.stride), min_tile_rows, max_tile_rows);
  for (tile part{form.stride, from.size() / form.stride, 0, 0}; part.first < part.all_rows;
       part.first += part.rows) {
    part.rows = std::min(most, part.all_rows - part.first);
    history* past = pasts;
    for (const field& each : form.fields)
      (moves_of(each).*direction)(each, part, from.data(), to.data(), *past++);
  }
}

}  // namespace

std::size_t columns_memory(std::size_t fields) { return arena::footprint<history>(fields); }

void split_rows(const layout& form, byte_view rows, byte_span columns, arena scratch) {
  move_tiles(form, &moves::split, rows, columns, scratch);
}

void join_rows(const layout& form, byte_view columns, byte_span rows, arena scratch) {
  move_tiles(form, &moves::join, columns, rows, scratch);
}

}  // namespace entz::records
