// The inverse of `range_code`.
#pragma once

#include "reference/decoder/arithmetic.hpp"
#include "reference/generator/writers.hpp"

namespace entz::reference {

class range_writer {
 public:
  unsigned nibble(const wanted_nibble& wanted, unsigned value) {
    const auto starts = nibble_starts(wanted.cdf, range_, wanted.precision);
    narrow(starts[value], starts[value + 1] - starts[value], wanted.renormalizes);
    return value;
  }

  unsigned bit(unsigned p, unsigned value) {
    const std::uint64_t split = (range_ >> 16) * p;
    narrow(value == 1 ? 0 : split, value == 1 ? split : range_ - split);
    return value;
  }

  bytes finish() {
    narrow(UINT32_MAX, 0);
    output out;
    for (const std::uint32_t word : words_) out.number(word, 4);
    return out.written;
  }

 private:
  void narrow(std::uint64_t start, std::uint64_t size, bool renormalizes = true) {
    low_ += start;
    bool carry = low_ < start;
    for (auto word = words_.rbegin(); carry; ++word) carry = ++*word == 0;
    range_ = size;
    if (!renormalizes || range_ > UINT32_MAX) return;
    words_.push_back(static_cast<std::uint32_t>(low_ >> 32));
    low_ <<= 32;
    range_ <<= 32;
  }

  std::vector<std::uint32_t> words_;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = UINT64_MAX;
};

}  // namespace entz::reference
