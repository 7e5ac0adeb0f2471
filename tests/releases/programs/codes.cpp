// A user's program for <entz/codes.hpp> and <entz/arithmetic.hpp>, whose classes it lays out
// itself.
#include <entz/arithmetic.hpp>
#include <entz/codes.hpp>

#include "check.h"

namespace {

/// Symbols 0, 1 and 2 have a half, a quarter and a quarter.
struct quarters {
  static unsigned end_symbol() { return 2; }
  static unsigned total() { return 4; }
  static entz::share share_of(unsigned symbol) {
    return symbol == 0 ? entz::share{0, 2} : entz::share{symbol + 1, 1};
  }
  static unsigned symbol_at(unsigned point) { return point < 2 ? 0 : point - 1; }
};

}  // namespace

int main() try {
  const entz::distribution source = {4, 2, 1, 1};
  const entz::code_lengths lengths = entz::huffman_lengths(source);
  CHECK(lengths == entz::code_lengths({1, 2, 3, 3}));
  CHECK(entz::make_lengths(source, entz::code_kind::shannon) == lengths);
  CHECK(source.probability(1) == 0.25 && entz::entropy(source) == 1.75);
  CHECK(entz::redundancy(source, {2, 2, 2, 2}).total == 0.25);
  CHECK(entz::kraft_sum({1, 2}).fraction == "3/4" && entz::kraft_sum(lengths).complete);
  CHECK(entz::codewords(lengths).back() == "111");
  CHECK(entz::find_ambiguity({"a", "b", "ab"}).value().text == "ab");

  const std::vector<std::uint32_t> message = {0, 1, 0, 0, 1, 1, 0};
  const entz::prefix_code code = entz::prefix_code::from_sample(message);
  CHECK(entz::prefix_code::deserialize(code.serialize()).decode(code.encode(message)) == message);
  CHECK(entz::arithmetic_decode(quarters{}, entz::arithmetic_encode(quarters{}, message)) ==
        message);
} catch (const std::exception& failure) {
  puts(failure.what());
  return 1;
}
