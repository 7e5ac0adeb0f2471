// Guesses a number from its neighbours, by normalised least mean squares (NLMS), and keeps track of
// how far off its guesses are. It works on differences from the left neighbour, the origin.
#pragma once

#include "methods/mixing/number_format.hpp"

namespace entz::mixing {

/// Up is a row back, and behind is a plane back.
enum neighbour : unsigned { left, up, behind, left_left, up_left, up_right, behind_left, taps };

class linear_predictor {
 public:
  /// For each neighbour but the left.
  void set_input(unsigned tap, std::int64_t difference) { inputs_[tap] = difference; }

  /// The next number's difference from the origin.
  std::int64_t predict() {
    std::int64_t sum = 0;
    for (unsigned tap = 0; tap < taps; ++tap) sum += inputs_[tap] * weights_[tap];
    return guessed_ = limited((sum + (1 << (weight_bits - 1))) >> weight_bits);
  }

  /// About twice the logarithm of the error to expect, from those at the nearest neighbours.
  [[nodiscard]] int error_level(std::uint32_t row) const {
    const std::uint64_t nearest = error(1) + error(row);
    const std::uint64_t further = error(2) + error(row + 1) + error(row - 1);
    const std::uint64_t sum = 4 * nearest + 2 * further + recent_ / 8;
    const int length = bit_length(sum);
    return length < 2 ? length : 2 * length - 2 + static_cast<int>(sum >> (length - 2) & 1);
  }

  /// `change` is the number's true difference from the origin.
  void update(std::int64_t change) {
    const std::int64_t miss = change - guessed_;
    // The miss counts as energy too, so that an outlier cannot throw the weights far.
    std::int64_t energy = 256 + 4 * miss * miss;
    for (const std::int64_t input : inputs_) energy += input * input;
    // A power of two stands in for the division by the energy.
    const int shift = bit_length(static_cast<std::uint64_t>(energy)) - 8;
    const std::int64_t half = std::int64_t{1} << (shift - 1);
    for (unsigned tap = 0; tap < taps; ++tap) {
      weights_[tap] =
          limited(weights_[tap] + ((learning_rate * miss * inputs_[tap] + half) >> shift));
    }
    inputs_[left] = limited(31 * (inputs_[left] - change) >> 5);
    recent_ += magnitude(miss) - recent_ / 16;
    errors_[count_++ % errors_.size()] = static_cast<std::uint32_t>(magnitude(miss));
  }

 private:
  static constexpr int weight_bits = 20;
  /// In 4096ths. More follows a changing signal sooner, and guesses a steady one worse.
  static constexpr std::int64_t learning_rate = 96;

  [[nodiscard]] std::uint64_t error(std::uint32_t lag) const {
    return errors_[(count_ - lag) % errors_.size()];
  }

  /// The left neighbour's would be 0, so in its place stands a running mean of about 32 numbers.
  std::array<std::int64_t, taps> inputs_{};
  std::array<std::int64_t, taps> weights_{};
  std::array<std::uint32_t, 2048> errors_{};
  std::int64_t guessed_ = 0;
  /// 16 times a running mean of the errors.
  std::uint64_t recent_ = 0;
  std::uint32_t count_ = 0;
};

}  // namespace entz::mixing
