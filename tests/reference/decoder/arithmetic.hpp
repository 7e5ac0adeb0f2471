// docs/format/arithmetic.md: the range code and the models of nibbles.
#pragma once

#include <array>
#include <functional>

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

using nibble_cdf = std::array<int, 16>;

/// Where each nibble's subrange of `range` starts, and where the last one's ends.
std::array<std::uint64_t, 17> nibble_starts(const nibble_cdf& cdf, std::uint64_t range,
                                            unsigned precision);

/// What a model asks for.
struct wanted_nibble {
  std::size_t code;
  /// Of its byte in the block.
  std::size_t offset;
  bool low;
  const nibble_cdf& cdf;
  unsigned precision;
  bool renormalizes;
};

class range_code {
 public:
  explicit range_code(std::span<const std::byte> words);

  unsigned bit(unsigned p);
  unsigned nibble(const wanted_nibble& wanted);
  void finish() const;

 private:
  std::uint64_t next_word();
  void narrow(std::uint64_t start, std::uint64_t size, bool renormalizes = true);

  input words_;
  bool zero_taken_ = false;
  std::uint64_t range_ = UINT64_MAX;
  std::uint64_t code_ = 0;
};

using nibble_source = std::function<unsigned(const wanted_nibble&)>;

/// A block's range codes, in the order of its payload.
std::vector<std::size_t> codes_in_payload(std::size_t size, unsigned variant);

/// Runs the model over a block, and returns the bytes that the source spells.
bytes run_nibble_model(std::size_t size, unsigned variant, const nibble_source& next);

bytes read_arithmetic(input in, std::size_t size, unsigned variant);

}  // namespace entz::reference
