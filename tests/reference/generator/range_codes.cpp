// Range codes. The format allows only one code for given data, so the freedom here is the data: the
// codec would store much of it instead.
#include "reference/decoder/arithmetic.hpp"
#include "reference/generator/writers.hpp"

namespace entz::reference {
namespace {

class range_writer {
 public:
  unsigned nibble(const nibble_odds& odds, unsigned value) {
    const auto starts = nibble_starts(odds, range_);
    narrow(starts[value], starts[value + 1] - starts[value]);
    return value;
  }

  bytes finish() {
    narrow(UINT32_MAX, 0);
    output out;
    for (const std::uint32_t word : words_) out.number(word, 4);
    return out.written;
  }

 private:
  void narrow(std::uint64_t start, std::uint64_t size) {
    low_ += start;
    bool carry = low_ < start;
    for (auto word = words_.rbegin(); carry; ++word) carry = ++*word == 0;
    range_ = size;
    if (range_ > UINT32_MAX) return;
    words_.push_back(static_cast<std::uint32_t>(low_ >> 32));
    low_ <<= 32;
    range_ <<= 32;
  }

  std::vector<std::uint32_t> words_;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = UINT64_MAX;
};

}  // namespace

bytes write_arithmetic(dice& random, output& out, std::size_t size, unsigned order) {
  bytes data = odd_data(random, size);
  input rest(data);
  range_writer high;
  range_writer low;
  run_nibble_model(
      size, order,
      [&](const nibble_odds& odds) { return high.nibble(odds, input(rest).u8() / 16); },
      [&](const nibble_odds& odds) { return low.nibble(odds, rest.u8() % 16); });
  const bytes first = high.finish();
  out.varint(first.size());
  append(out.written, first);
  append(out.written, low.finish());
  return data;
}

}  // namespace entz::reference
