#include "reference/decoder/arithmetic.hpp"

#include <algorithm>
#include <map>

namespace entz::reference {
namespace {

constexpr std::uint64_t word_limit = std::uint64_t{1} << 32;

struct entry {
  int count = 0;
  nibble_cdf cdf{};

  entry() {
    for (unsigned n = 0; n < 16; ++n) cdf[n] = static_cast<int>(2048 * n);
  }

  void update(unsigned nibble, int dither) {
    const int period = count + 6;
    const int nudge = dither * period >> 16;
    for (unsigned n = 0; n < 16; ++n) {
      const int goal = n > nibble ? 32767 : 0;
      cdf[n] += std::min(goal - cdf[n] + nudge, 32767) * (65536 / period) >> 16;
    }
    count = std::min(count + 1, 250);
  }
};

}  // namespace

std::array<std::uint64_t, 17> nibble_starts(const nibble_cdf& cdf, std::uint64_t range) {
  unsigned shift = 0;
  while (range >> shift >= 1 << 16) ++shift;
  const std::uint64_t points = range >> shift;
  std::array<std::uint64_t, 17> starts{};
  for (unsigned n = 0; n < 16; ++n)
    starts[n] = ((static_cast<unsigned>(cdf[n]) * (points - 16) >> 15) + n) << shift;
  starts[16] = points << shift;
  return starts;
}

range_code::range_code(std::span<const std::byte> words) : words_(words) {
  code_ = next_word() * word_limit;
  code_ += next_word();
  must(code_ < range_, "a code must start below its range");
}

std::uint64_t range_code::next_word() {
  if (!words_.rest().empty()) return words_.number(4);
  must(!zero_taken_, "a code must have enough words");
  zero_taken_ = true;
  return 0;
}

void range_code::narrow(std::uint64_t start, std::uint64_t size) {
  code_ -= start;
  range_ = size;
  if (range_ < word_limit) {
    code_ = code_ * word_limit + next_word();
    range_ *= word_limit;
  }
}

unsigned range_code::bit(unsigned p) {
  const std::uint64_t split = (range_ >> 16) * p;
  if (code_ < split) {
    narrow(0, split);
    return 1;
  }
  narrow(split, range_ - split);
  return 0;
}

unsigned range_code::nibble(const nibble_cdf& cdf) {
  const auto starts = nibble_starts(cdf, range_);
  must(code_ < starts[16], "a code must lie in some nibble's subrange");
  unsigned n = 0;
  while (code_ >= starts[n + 1]) ++n;
  narrow(starts[n], starts[n + 1] - starts[n]);
  return n;
}

void range_code::finish() const {
  must(zero_taken_, "a code must have no words left over");
  must(code_ < word_limit, "a code must end at the start of its range");
}

bytes run_nibble_model(std::size_t size, unsigned order, const nibble_source& high,
                       const nibble_source& low) {
  const std::size_t spacing = order == 2 ? 40503 : 17;
  const std::size_t most = order == 0 ? 1 : order == 1 ? 1 << 13 : 1 << 18;
  std::size_t starts = 1;
  while (starts < 8 * size && starts < most) starts *= 2;
  std::map<std::size_t, entry> table;

  bytes out;
  for (std::size_t i = 0, context = 0; i < size; ++i) {
    const std::size_t start = context * spacing % starts;
    const int dither = static_cast<int>((i + 1) * 40503 % 65536);
    entry& first = table[start];
    const unsigned h = high(first.cdf);
    entry& second = table[start + 1 + h];
    const unsigned l = low(second.cdf);
    out.push_back(static_cast<std::byte>(16 * h + l));
    first.update(h, dither);
    second.update(l, dither);
    context = (256 * context + 16 * h + l) % (std::size_t{1} << (8 * order));
  }
  return out;
}

bytes read_arithmetic(input in, std::size_t size, unsigned order) {
  range_code high(in.take(in.varint()));
  range_code low(in.rest());
  bytes out = run_nibble_model(
      size, order, [&](const nibble_cdf& cdf) { return high.nibble(cdf); },
      [&](const nibble_cdf& cdf) { return low.nibble(cdf); });
  high.finish();
  low.finish();
  return out;
}

}  // namespace entz::reference
