// A residual is sent as balanced base-256 digits, each from -128 to 127. A small residual of either
// sign then has zeros in its upper byte planes, and its low digits do not depend on its width.
#pragma once

#include "transforms/records/layout.hpp"

namespace entz::records {

/// A number with no prediction has no sign either, and is sent as its plain bytes.
template <class Word>
constexpr Word digit_bias(const field& which) {
  return static_cast<Word>(which.order != 0 || which.distance != 0 ? 0x8080808080808080 : 0);
}

template <class Word>
constexpr Word to_digits(Word residual, Word bias) {
  return static_cast<Word>((residual + bias) ^ bias);
}

template <class Word>
constexpr Word from_digits(Word digits, Word bias) {
  return static_cast<Word>((digits ^ bias) - bias);
}

}  // namespace entz::records
