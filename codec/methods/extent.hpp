// What the layer above tells a method about its input. Nothing here is part of the format, and a
// method that ignores it is still correct.
#pragma once

#include <cstdint>
#include <span>

namespace entz {

enum class content : std::uint8_t {
  unknown,
  x86_code,    ///< Its branch targets are absolute already.
  arm64_code,  ///< Likewise.
  symbols,     ///< One field of many rows: a byte's frequency tells more than its neighbours do.
  text,
  // These come from transforms/detection, which runs only for a method that has a model for each.
  reads,    ///< DNA, as in FASTA and FASTQ.
  records,  ///< Binary data, most like itself `row` bytes back.
  numbers,  ///< An array that starts with a whole number.
  noise,
};

/// How records or numbers lie in memory. Other kinds keep these values.
struct data_layout {
  /// Bytes in a number: 1, 2, 4 or 8.
  std::uint8_t width = 1;
  bool little_endian = false;
  /// Low nibbles of each number that nothing predicts. At least one nibble is not among them.
  std::uint8_t noisy_nibbles = 0;
  /// For floats, the biased exponent of the largest ordinary values; 0 for integers.
  std::uint16_t top_exponent = 0;
  /// How far back the like values lie, 1 to 2^24: in bytes for records, in numbers for numbers.
  std::uint32_t row = 1;
  std::uint32_t plane = 1;

  bool operator==(const data_layout&) const = default;
};

/// A run of input with statistics of its own, so a method should start new tables there.
struct extent {
  std::uint32_t size = 0;
  content kind = content::unknown;
  data_layout layout = {};
};

/// In order from the start of the input, none empty. Any input after the last is unknown.
using extent_list = std::span<const extent>;

}  // namespace entz
