// A context is a hash of the facts that a nibble is predicted from.
#pragma once

#include <algorithm>

#include "base/arena.hpp"
#include "base/bits.hpp"
#include "methods/mixing/mixer.hpp"

namespace entz::mixing {

/// One for each of the mixer's inputs. Entry 0 belongs to the match model. A weaker level takes
/// only the front of the list.
using context_set = std::array<std::uint64_t, max_inputs>;

/// A selector is a small context that picks one row of weights from a weight set.
inline constexpr unsigned selector_values = 320;
/// Entry 1 belongs to the match model.
using selector_set = std::array<unsigned, max_weight_sets>;

/// Each has its own contexts and weights.
enum model_id : unsigned {
  text_model,
  record_model,
  x86_model,
  read_model,
  base_model,
  number_model,
  model_count
};

template <class T>
T* take_zeroed(arena& scratch, std::size_t count) {
  T* const table = scratch.take<T>(count);
  std::memset(static_cast<void*>(table), 0, count * sizeof(T));
  return table;
}

/// Takes one more fact into a hash. This is Fibonacci hashing, so the high bits are the good ones.
constexpr std::uint64_t fold(std::uint64_t hash, std::uint64_t fact) {
  return (hash + fact) * 0x9E3779B97F4A7C15;
}

template <class... Facts>
constexpr std::uint64_t hash(Facts... facts) {
  std::uint64_t sum = 0;
  ((sum = fold(sum, static_cast<std::uint64_t>(facts))), ...);
  return sum;
}

/// The last `count` bytes before `here`, 1 to 8 of them, the latest lowest.
inline std::uint64_t last_bytes(const std::uint8_t* here, unsigned count) {
  return __builtin_bswap64(load<std::uint64_t>(here - 8)) & ~std::uint64_t{0} >> (64 - 8 * count);
}

constexpr int bit_length(std::uint64_t value) { return 64 - std::countl_zero(value); }

}  // namespace entz::mixing
