// docs/format/arithmetic.md: the range code and the model of nibbles.
#pragma once

#include <array>
#include <functional>

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

using nibble_cdf = std::array<int, 16>;

/// Where each nibble's subrange of `range` starts, and where the last one's ends.
std::array<std::uint64_t, 17> nibble_starts(const nibble_cdf& cdf, std::uint64_t range);

class range_code {
 public:
  explicit range_code(std::span<const std::byte> words);

  unsigned bit(unsigned p);
  unsigned nibble(const nibble_cdf& cdf);
  void finish() const;

 private:
  std::uint64_t next_word();
  void narrow(std::uint64_t start, std::uint64_t size);

  input words_;
  bool zero_taken_ = false;
  std::uint64_t range_ = UINT64_MAX;
  std::uint64_t code_ = 0;
};

/// Gives the next nibble, which has this CDF.
using nibble_source = std::function<unsigned(const nibble_cdf&)>;

/// Runs the model over a block, and returns the bytes that the two sources spell.
bytes run_nibble_model(std::size_t size, unsigned order, const nibble_source& high,
                       const nibble_source& low);

bytes read_arithmetic(input in, std::size_t size, unsigned order);

}  // namespace entz::reference
