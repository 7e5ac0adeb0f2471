// What a fuzz target is, and how it reads its input.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "support/streams.hpp"

namespace entz::fuzz {

using test::bytes;

/// Choices, drawn from the fuzzer's bytes. Past their end, each is the lowest.
class script {
 public:
  explicit script(std::span<const std::byte> text) : rest_(text) {}

  [[nodiscard]] bool ended() const { return rest_.empty(); }

  bytes take(std::size_t most) {
    const auto taken = rest_.first(std::min(most, rest_.size()));
    rest_ = rest_.subspan(taken.size());
    return {taken.begin(), taken.end()};
  }

  /// From one byte.
  unsigned below(std::size_t limit) {
    if (ended()) return 0;
    const auto value = std::to_integer<std::size_t>(rest_[0]);
    rest_ = rest_.subspan(1);
    return static_cast<unsigned>(value % limit);
  }

  /// From a varint, so that small numbers are the most common.
  std::uint64_t number() {
    std::uint64_t value = 0;
    for (unsigned shift = 0, next = 128; next >= 128 && shift < 64; shift += 7) {
      next = below(256);
      value |= std::uint64_t{next % 128} << shift;
    }
    return value;
  }

  std::uint64_t up_to(std::uint64_t most) { return number() % (most + 1); }

 private:
  std::span<const std::byte> rest_;
};

struct target {
  const char* name;
  /// Aborts if a property fails.
  void (*check)(script in);
  /// One of any number of inputs to start from.
  bytes (*seed)(unsigned number);
};

extern const target frame_target, index_target, recovery_target, repeats_target, parts_target,
    huffman_target, arithmetic_target, lz_target, mixing_target, round_trip_target,
    transformed_target, transform_rows_target;

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "This does not hold: %s\n", property);
  std::abort();
}

/// What an action gave before it ended, and its error if it had one.
struct outcome {
  bytes data;
  std::optional<errc> code;
  std::string message;

  bool operator==(const outcome&) const = default;
};

template <class Action>
outcome outcome_of(Action action) {
  outcome result;
  try {
    action(result.data);
  } catch (const error& failure) {
    result.code = failure.code();
    result.message = failure.what();
  }
  return result;
}

/// A seed for a target whose every input is a valid script.
inline bytes random_script(unsigned number) {
  bytes text = test::noise(8 + number % 48 * 2, number);
  // Most numbers should be short.
  for (std::size_t i = 1; i < text.size(); i += 2) text[i] &= std::byte{0x7F};
  return text;
}

}  // namespace entz::fuzz
