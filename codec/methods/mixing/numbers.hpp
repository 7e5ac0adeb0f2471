// The contexts of numbers, which are coded from the top nibble down. An adaptive linear filter
// guesses each one, and a context says where a guess lies among the values still possible.
#pragma once

#include "methods/mixing/number_format.hpp"

namespace entz::mixing {

/// The weakest level takes only the first contexts and selector, and is spared the rest.
template <bool All>
class number_contexts {
 public:
  explicit number_contexts(const std::uint8_t* history) : history_(history) {}

  void set_layout(const layout& form) {
    form_ = form;
    format_ = number_format(form);
    lags_ = {1, form.row, form.plane, 2, form.row + 1, std::max(form.row - 1, 1U), form.plane + 1};
    for (std::uint32_t& lag : lags_) lag *= form.width;
  }

  /// Call before the number at `at`.
  void predict(std::uint32_t at) {
    if (form_.width == 1) {
      read_neighbours<1>(at);
    } else if (form_.width == 2) {
      read_neighbours<2>(at);
    } else if (form_.width == 4) {
      read_neighbours<4>(at);
    } else {
      read_neighbours<8>(at);
    }
    std::int64_t sum = 0;
    for (unsigned tap = 0; tap < taps; ++tap) sum += offsets_[tap] * weights_[tap];
    change_ = limited((sum + (1 << 19)) >> 20);
    guess_ = format_.bits_of(origin_, change_);
    const std::uint32_t row = form_.row;
    const std::uint64_t nearest = error(1) + error(row);
    const std::uint64_t further = error(2) + error(row + 1) + error(row - 1);
    doubt_ = half_bits(4 * nearest + 2 * further + recent_ / 8);
    if (All) field_ = at / form_.width % row;
  }

  /// `known` holds the `place` nibbles of the number that are coded already.
  void gather(std::uint64_t known, unsigned place, unsigned expected, context_set& out,
              selector_set& selectors) const {
    const int rest = 8 * form_.width - 4 * static_cast<int>(place) - 4;
    const std::uint64_t floor = known << 4 << rest;
    // A float's sign and exponent say too little of how far apart two values are.
    const bool heading = format_.is_float() && place < (form_.width == 8 ? 3U : 2U);
    // Where a number lies, in 2^-fine parts of this nibble's unit.
    const auto locate = [&](std::uint64_t bits, int fine) {
      if (heading) return bits >> (rest - 2);
      const int shift = std::max(rest - fine, 0);
      const auto offset = static_cast<std::int64_t>((bits >> shift) - (floor >> shift));
      return static_cast<std::uint64_t>(std::clamp<std::int64_t>(offset, -4, (16 << fine) + 4));
    };
    const int scale = heading ? -24 : 2 * (format_.step_at(floor) - rest);
    const auto spread = static_cast<unsigned>(std::clamp(doubt_ + scale, 0, 31));
    const std::uint64_t own = hash(known, place);
    const std::uint64_t stage = heading ? own : place;
    out[1] = hash(stage, locate(guess_, 1), spread);
    out[2] = own;
    selectors[0] = 32 * std::min(place, 7U) + spread;
    if (!All) return;
    const std::uint64_t upper = locate(near_[up], 0);
    out[3] = hash(stage, locate(near_[left], 0), upper);
    const int fine_bits = form_.width == 1 ? 4 : 8 * form_.width - 10;
    const auto coarse = [&](unsigned tap) { return near_[tap] >> fine_bits; };
    out[4] = hash(stage, locate(near_[behind], 0), locate(guess_, 0));
    out[5] = hash(own, coarse(left), coarse(up), coarse(up_left), coarse(up_right));
    out[6] = hash(own, expected);
    out[7] = hash(stage, upper, locate(guess_, 0));
    out[8] = hash(own, near_[left], near_[left_left]);
    out[9] = hash(own, field_);
    selectors[2] = 8 * std::min(place, 7U) + (near_[left] == near_[left_left] ? 1 : 0) +
                   (near_[up] == near_[up_left] ? 2 : 0) +
                   (near_[left] >> rest >> 4 == known ? 4 : 0);
  }

  /// Call with the whole number. The filter is normalised least mean squares, with a power of two
  /// for its divisor.
  void update(std::uint64_t bits) {
    const std::int64_t change = format_.difference(format_.value_of(bits), origin_);
    const std::int64_t miss = change - change_;
    std::int64_t energy = 256 + 4 * miss * miss;
    for (const std::int64_t offset : offsets_) energy += offset * offset;
    const int shift = bit_length(static_cast<std::uint64_t>(energy)) - 8;
    const std::int64_t half = std::int64_t{1} << (shift - 1);
    for (unsigned tap = 0; tap < taps; ++tap) {
      weights_[tap] = limited(weights_[tap] + ((96 * miss * offsets_[tap] + half) >> shift));
    }
    offsets_[left] = limited(31 * (offsets_[left] - change) >> 5);
    recent_ += magnitude(miss) - recent_ / 16;
    errors_[count_++ % errors_.size()] = static_cast<std::uint32_t>(magnitude(miss));
  }

 private:
  enum : unsigned { left, up, behind, left_left, up_left, up_right, behind_left, taps };

  /// About twice the logarithm.
  static int half_bits(std::uint64_t value) {
    const int length = bit_length(value);
    return length < 2 ? length : 2 * length - 2 + static_cast<int>(value >> (length - 2) & 1);
  }

  [[nodiscard]] std::uint64_t error(std::uint32_t lag) const {
    return errors_[(count_ - lag) % errors_.size()];
  }

  template <unsigned Width>
  void read_neighbours(std::uint32_t at) {
    const number_format format = Width == 1 ? number_format(layout{}) : format_;
    for (unsigned tap = 0; tap < taps; ++tap) {
      near_[tap] = lags_[tap] <= at ? read_number(history_ + at - lags_[tap], Width, false) : 0;
      const std::uint64_t value = format.value_of(near_[tap]);
      if (tap == left) {
        origin_ = value;
      } else {
        offsets_[tap] = format.difference(value, origin_);
      }
    }
  }

  const std::uint8_t* history_;
  layout form_;
  number_format format_{form_};
  std::array<std::uint32_t, taps> lags_{};
  std::array<std::uint64_t, taps> near_{};
  /// The neighbours less the origin, which is the left one. In its place stands a running mean.
  std::array<std::int64_t, taps> offsets_{};
  std::array<std::int64_t, taps> weights_{};
  std::array<std::uint32_t, 2048> errors_{};
  std::int64_t change_ = 0;
  std::uint64_t origin_ = 0, guess_ = 0, recent_ = 0;
  std::uint32_t field_ = 0, count_ = 0;
  int doubt_ = 0;
};

}  // namespace entz::mixing
