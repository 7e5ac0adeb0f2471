// The measurements behind --analyze: one pass over the input, then a trial on samples of it.
#pragma once

#include <entz/regions.hpp>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "input.hpp"
#include "progress.hpp"

namespace entz::program {

using byte_counts = std::array<std::uint64_t, 256>;

struct level_trial {
  int level = 0;
  /// Scaled from the samples to the whole input.
  std::uint64_t expected_bytes = 0;
  /// Input bytes a second, on one thread.
  double encode_rate = 0;
  double decode_rate = 0;
};

struct measurements {
  std::uint64_t bytes = 0;
  byte_counts counts{};
  /// Bits a byte, given the byte before.
  double order1_entropy = 0;
  std::uint64_t sample_bytes = 0;
  /// None for an empty input, nor for a level that the memory limit does not allow.
  std::vector<level_trial> trials;
  bool lacks_levels = false;
  /// At the level that was asked for, unless the memory limit does not allow that.
  std::optional<std::vector<region_info>> regions;
};

/// Only the list of regions grows with the input. The trials set their own level and one thread.
measurements measure(input& in, progress& meter, options settings);

}  // namespace entz::program
