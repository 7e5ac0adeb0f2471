// Kraft's inequality, and the codes that it allows.
#include "codes/canonical.hpp"

#include <numeric>
#include <utility>

#include "codes/arguments.hpp"
#include "codes/builders.hpp"

namespace entz {
namespace {

codes::code_shape shape_of(const code_lengths& lengths) {
  codes::code_shape shape(1);
  for (const unsigned length : lengths) {
    if (length > max_code_length) {
      codes::refuse("a length of " + std::to_string(length) + " is over the limit of " +
                    std::to_string(max_code_length));
    }
    if (length >= shape.size()) shape.resize(length + 1);
    if (length > 0) ++shape[length];
  }
  return shape;
}

/// The symbols that have codewords, by length and then by number.
std::vector<std::uint32_t> order_by_length(const code_lengths& lengths, codes::code_shape shape) {
  std::vector<std::uint32_t> order(std::reduce(shape.begin(), shape.end()));
  std::uint32_t start = 0;
  for (std::uint32_t& count : shape) start += std::exchange(count, start);
  for (std::uint32_t symbol = 0; symbol < lengths.size(); ++symbol) {
    if (lengths[symbol] > 0) order[shape[lengths[symbol]]++] = symbol;
  }
  return order;
}

/// Sets the decimal `number` to twice itself plus `bit`.
void append_bit(std::string& number, bool bit) {
  int carry = bit;
  for (auto digit = number.rbegin(); digit != number.rend(); ++digit) {
    carry += 2 * (*digit - '0');
    *digit = static_cast<char>('0' + carry % 10);
    carry /= 10;
  }
  if (carry != 0) number.insert(number.begin(), '1');
}

kraft_total kraft_sum_of(const codes::code_shape& shape) {
  kraft_total sum;
  std::uint64_t whole = 0;
  std::vector<bool> digits;  // After the binary point: from the last that is 1, back to the point.
  for (std::size_t length = shape.size() - 1; length > 0; --length) {
    whole += shape[length];
    if (whole % 2 != 0 || !digits.empty()) digits.push_back(whole % 2 != 0);
    whole /= 2;
    sum.value = (sum.value + shape[length]) / 2;
  }
  sum.complete = whole == 1 && digits.empty();
  sum.satisfied = whole == 0 || sum.complete;

  sum.fraction = std::to_string(whole);
  std::string denominator = "1";
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
    append_bit(sum.fraction, *digit);
    append_bit(denominator, false);
  }
  if (!digits.empty()) sum.fraction += '/' + denominator;
  return sum;
}

}  // namespace

codes::code_shape codes::prefix_shape(const code_lengths& lengths) {
  code_shape shape = shape_of(lengths);
  if (const kraft_total sum = kraft_sum_of(shape); !sum.satisfied) {
    constexpr std::size_t readable = 40;
    refuse("no prefix code has these lengths: their Kraft sum is over 1" +
           (sum.fraction.size() <= readable ? ", at " + sum.fraction : ""));
  }
  return shape;
}

codes::canonical_code::canonical_code(code_lengths lengths)
    : lengths_(std::move(lengths)),
      shape_(prefix_shape(lengths_)),
      places_(lengths_.size()),
      by_length_(order_by_length(lengths_, shape_)) {
  code_shape placed(shape_.size());
  for (const std::uint32_t symbol : by_length_) places_[symbol] = placed[lengths_[symbol]]++;
}

kraft_total kraft_sum(const code_lengths& lengths) { return kraft_sum_of(shape_of(lengths)); }

code_lengths complete_lengths(const code_lengths& lengths) {
  codes::code_shape shape = codes::prefix_shape(lengths);
  const std::vector<std::uint32_t> order = order_by_length(lengths, shape);
  if (order.size() == 1) {
    shape = {0, 1};
  } else {
    std::vector<std::uint8_t> spare(shape.size());
    codes::complete_counts(shape, spare);
  }
  code_lengths shorter(lengths.size());
  auto symbol = order.begin();
  for (unsigned length = 1; length < shape.size(); ++length) {
    for (std::uint32_t i = 0; i < shape[length]; ++i) shorter[*symbol++] = length;
  }
  return shorter;
}

std::vector<std::string> codewords(const code_lengths& lengths) {
  const codes::canonical_code code(lengths);
  std::vector<std::string> words(lengths.size());
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    std::string& word = words[symbol];
    word.resize(lengths[symbol]);
    code.spell(symbol, [&word](std::size_t position, bool bit) { word[position] = "01"[bit]; });
  }
  return words;
}

}  // namespace entz
