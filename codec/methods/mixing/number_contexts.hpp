// The contexts of numbers, which are coded from the top nibble down. A context says where a guess
// or a neighbour lies among the values that are still possible.
#pragma once

#include "methods/mixing/linear_predictor.hpp"

namespace entz::mixing {

/// The weakest level takes only the first contexts and selector, and is spared the rest.
template <bool All>
class number_contexts {
 public:
  explicit number_contexts(const std::uint8_t* history) : history_(history) {}

  void set_layout(const data_layout& layout) {
    layout_ = layout;
    format_ = number_format(layout);
    const std::uint32_t row = layout.row;
    lags_ = {1, row, layout.plane, 2, row + 1, std::max(row - 1, 1U), layout.plane + 1};
    for (std::uint32_t& lag : lags_) lag *= layout.width;
  }

  /// Call before the number at `at`.
  void predict(std::uint32_t at) {
    if (layout_.width == 1) {
      read_neighbours<1>(at);
    } else if (layout_.width == 2) {
      read_neighbours<2>(at);
    } else if (layout_.width == 4) {
      read_neighbours<4>(at);
    } else {
      read_neighbours<8>(at);
    }
    guess_ = format_.bits_of(origin_, linear_.predict());
    error_level_ = linear_.error_level(layout_.row);
    if (All) column_ = at / layout_.width % layout_.row;
  }

  /// `known` holds the `place` nibbles of the number that are coded already.
  void gather(std::uint64_t known, unsigned place, unsigned expected, context_set& out,
              selector_set& selectors) const {
    // `rest` bits lie below this nibble, and `floor` is the least number still possible.
    const int rest = 8 * layout_.width - 4 * static_cast<int>(place) - 4;
    const std::uint64_t floor = known << 4 << rest;
    // A float's sign and exponent say too little of how far apart two values are.
    const bool in_exponent = format_.is_float() && place < (layout_.width == 8 ? 3U : 2U);
    // Where a number lies, in steps of 2^-fine of this nibble's unit.
    const auto locate = [&](std::uint64_t bits, int fine) {
      if (in_exponent) return bits >> (rest - 2);
      const int shift = std::max(rest - fine, 0);
      const auto offset = static_cast<std::int64_t>((bits >> shift) - (floor >> shift));
      return static_cast<std::uint64_t>(std::clamp<std::int64_t>(offset, -4, (16 << fine) + 4));
    };
    // The error level in this nibble's unit: over how many of its values the guess is spread.
    const int scale = in_exponent ? -24 : 2 * (format_.step_at(floor) - rest);
    const auto spread = static_cast<unsigned>(std::clamp(error_level_ + scale, 0, 31));
    const std::uint64_t prefix = hash(known, place);
    const std::uint64_t stage = in_exponent ? prefix : place;
    out[1] = hash(stage, locate(guess_, 1), spread);
    out[2] = prefix;
    selectors[0] = 32 * std::min(place, 7U) + spread;
    if (!All) return;
    const std::uint64_t upper = locate(near_[up], 0);
    out[3] = hash(stage, locate(near_[left], 0), upper);
    const int fine_bits = layout_.width == 1 ? 4 : 8 * layout_.width - 10;
    const auto coarse = [&](unsigned tap) { return near_[tap] >> fine_bits; };
    out[4] = hash(stage, locate(near_[behind], 0), locate(guess_, 0));
    out[5] = hash(prefix, coarse(left), coarse(up), coarse(up_left), coarse(up_right));
    out[6] = hash(prefix, expected);
    out[7] = hash(stage, upper, locate(guess_, 0));
    out[8] = hash(prefix, near_[left], near_[left_left]);
    out[9] = hash(prefix, column_);
    selectors[2] = 8 * std::min(place, 7U) + (near_[left] == near_[left_left] ? 1 : 0) +
                   (near_[up] == near_[up_left] ? 2 : 0) +
                   (near_[left] >> rest >> 4 == known ? 4 : 0);
  }

  /// Call with the whole number.
  void update(std::uint64_t bits) {
    linear_.update(format_.difference(format_.value_of(bits), origin_));
  }

 private:
  template <unsigned Width>
  void read_neighbours(std::uint32_t at) {
    // Bytes are never floats, and a constant format lets the compiler see that.
    const number_format format = Width == 1 ? number_format(data_layout{}) : format_;
    for (unsigned tap = 0; tap < taps; ++tap) {
      near_[tap] = lags_[tap] <= at ? read_number(history_ + at - lags_[tap], Width, false) : 0;
      const std::uint64_t value = format.value_of(near_[tap]);
      if (tap == left) {
        origin_ = value;
      } else {
        linear_.set_input(tap, format.difference(value, origin_));
      }
    }
  }

  const std::uint8_t* history_;
  data_layout layout_;
  number_format format_{layout_};
  std::array<std::uint32_t, taps> lags_{};
  /// The bits of each neighbour.
  std::array<std::uint64_t, taps> near_{};
  std::uint64_t origin_ = 0, guess_ = 0;
  std::uint32_t column_ = 0;
  int error_level_ = 0;
  linear_predictor linear_;
};

}  // namespace entz::mixing
