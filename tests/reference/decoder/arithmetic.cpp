#include "reference/decoder/arithmetic.hpp"

#include <algorithm>
#include <map>

namespace entz::reference {
namespace {

constexpr std::uint64_t word_limit = std::uint64_t{1} << 32;

struct entry {
  int count = 0;
  int rate = 10922;
  nibble_cdf cdf{};

  entry() {
    for (unsigned n = 0; n < 16; ++n) cdf[n] = static_cast<int>(2048 * n);
  }

  void update_serial(unsigned nibble, int dither) {
    const int period = count + 6;
    const int nudge = dither * period >> 16;
    for (unsigned n = 0; n < 16; ++n) {
      const int target = n > nibble ? 32767 : 0;
      cdf[n] += std::min(target - cdf[n] + nudge, 32767) * (65536 / period) >> 16;
    }
    count = std::min(count + 1, 250);
  }

  void update_interleaved(unsigned nibble, int dither) {
    const auto move = [&](int x, int target) {
      return std::min(x + (std::min(target - x + dither, 32767) * rate >> 16), 32767);
    };
    for (unsigned n = 1; n < 16; ++n) cdf[n] = move(cdf[n], n > nibble ? 32767 : 0);
    rate = move(rate, 256);
  }
};

class table {
 public:
  table(std::size_t size, unsigned order) : order_(order) {
    const std::size_t most = order == 0 ? 1 : order == 1 ? 1 << 13 : 1 << 18;
    while (starts_ < 8 * size && starts_ < most) starts_ *= 2;
  }

  /// `before` is the byte before + 256 times the one before that.
  entry& at(std::size_t before, std::size_t past_start) {
    const std::size_t context = before % (std::size_t{1} << (8 * order_));
    return entries_[context * (order_ == 2 ? 40503 : 17) % starts_ + past_start];
  }

 private:
  unsigned order_;
  std::size_t starts_ = 1;
  std::map<std::size_t, entry> entries_;
};

bytes run_serial(std::size_t size, unsigned order, const nibble_source& next) {
  table entries(size, order);
  bytes out;
  for (std::size_t i = 0, before = 0; i < size; ++i) {
    const int dither = static_cast<int>((i + 1) * 40503 % 65536);
    entry& first = entries.at(before, 0);
    const unsigned h = next({0, i, false, first.cdf, 16, true});
    entry& second = entries.at(before, 1 + h);
    const unsigned l = next({1, i, true, second.cdf, 16, true});
    out.push_back(static_cast<std::byte>(16 * h + l));
    first.update_serial(h, dither);
    second.update_serial(l, dither);
    before = (256 * before + 16 * h + l) % 65536;
  }
  return out;
}

bytes run_interleaved(std::size_t size, unsigned order, const nibble_source& next) {
  table entries(size, order);
  bytes out(size);
  std::array<std::size_t, 4> before{};
  std::size_t r = 0;
  // Code k gives the byte at first + k * gap.
  const auto round = [&](std::size_t codes, std::size_t first, std::size_t gap) {
    const int dither = static_cast<int>(++r * 40503 % 65536 >> 8);
    std::array<unsigned, 4> h{};
    std::array<unsigned, 4> l{};
    for (const bool low : {false, true}) {
      std::array<unsigned, 4>& nibbles = low ? l : h;
      const auto its = [&](std::size_t k) -> entry& {
        return entries.at(before[k], low ? 1 + h[k] : 0);
      };
      for (std::size_t k = 0; k < codes; ++k)
        nibbles[k] = next({k, first + k * gap, low, its(k).cdf, 15, low});
      for (std::size_t k = 0; k < codes; ++k) its(k).update_interleaved(nibbles[k], dither);
    }
    for (std::size_t k = 0; k < codes; ++k) {
      out[first + k * gap] = static_cast<std::byte>(16 * h[k] + l[k]);
      before[k] = (256 * before[k] + 16 * h[k] + l[k]) % 65536;
    }
  };
  std::size_t offset = 0;
  for (; offset + 4096 <= size; offset += 4096) {
    for (std::size_t j = 0; j < 1024; ++j)
      round(4, offset + (order == 0 ? 4 * j : j), order == 0 ? 1 : 1024);
  }
  for (; offset < size; ++offset) round(1, offset, 0);
  return out;
}

}  // namespace

std::array<std::uint64_t, 17> nibble_starts(const nibble_cdf& cdf, std::uint64_t range,
                                            unsigned precision) {
  unsigned shift = 0;
  while (range >> shift >= 1U << precision) ++shift;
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

void range_code::narrow(std::uint64_t start, std::uint64_t size, bool renormalizes) {
  code_ -= start;
  range_ = size;
  if (renormalizes && range_ < word_limit) {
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

unsigned range_code::nibble(const wanted_nibble& wanted) {
  const auto starts = nibble_starts(wanted.cdf, range_, wanted.precision);
  must(code_ < starts[16], "a code must lie in some nibble's subrange");
  unsigned n = 0;
  while (code_ >= starts[n + 1]) ++n;
  narrow(starts[n], starts[n + 1] - starts[n], wanted.renormalizes);
  return n;
}

void range_code::finish() const {
  must(zero_taken_, "a code must have no words left over");
  must(code_ < word_limit, "a code must end at the start of its range");
}

std::vector<std::size_t> codes_in_payload(std::size_t size, unsigned variant) {
  if (variant < 3) return {0, 1};
  if (size < 4096) return {0};
  return {1, 2, 3, 0};
}

bytes run_nibble_model(std::size_t size, unsigned variant, const nibble_source& next) {
  return variant < 3 ? run_serial(size, variant, next) : run_interleaved(size, variant - 3, next);
}

bytes read_arithmetic(input in, std::size_t size, unsigned variant) {
  const std::vector<std::size_t> order = codes_in_payload(size, variant);
  std::map<std::size_t, range_code> codes;
  for (const std::size_t k : order)
    codes.emplace(k, k == order.back() ? in.rest() : in.take(in.varint()));
  bytes out = run_nibble_model(size, variant, [&](const wanted_nibble& wanted) {
    return codes.at(wanted.code).nibble(wanted);
  });
  for (const auto& each : codes) each.second.finish();
  return out;
}

}  // namespace entz::reference
