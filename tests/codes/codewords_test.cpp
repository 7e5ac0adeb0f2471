// Kraft's inequality, decodability, and messages and tables in a prefix code.
#include <algorithm>
#include <map>
#include <numeric>

#include "helpers.hpp"

namespace entz::test {
namespace {

using words = std::vector<std::string>;
using symbols = std::vector<std::uint32_t>;

void expect_two_readings(const words& code, const ambiguity& found) {
  EXPECT_NE(found.first, found.second);
  for (const auto& reading : {found.first, found.second}) {
    std::string text;
    for (const std::size_t index : reading) text += code.at(index);
    EXPECT_EQ(text, found.text);
  }
}

void expect_code(const words& code, const std::string& sum, bool prefix_free,
                 const std::string& ambiguous_text = "") {
  code_lengths lengths;
  for (const std::string& word : code) lengths.push_back(static_cast<unsigned>(word.size()));
  EXPECT_EQ(kraft_sum(lengths).fraction, sum);
  EXPECT_EQ(is_prefix_free(code), prefix_free);
  EXPECT_EQ(is_uniquely_decodable(code), ambiguous_text.empty());
  if (const auto found = find_ambiguity(code)) {
    EXPECT_EQ(found->text, ambiguous_text);
    expect_two_readings(code, *found);
  }
}

TEST(Textbook, KraftAndDecodability) {
  expect_code({"0", "10", "110", "111"}, "1", true);
  expect_code({"00", "01", "10", "11"}, "1", true);
  expect_code({"0", "01", "011", "0111"}, "15/16", false);
  expect_code({"0", "1", "10", "11"}, "3/2", false, "10");
  expect_code({"0", "01", "011", "010"}, "1", false, "010");
  expect_code({}, "0", true);
}

TEST(Textbook, FourRepliesAreRead) {
  enum : std::uint32_t { yes, no, maybe, repeat };
  const prefix_code code({1, 2, 3, 3});
  const auto packed = from_bits("00110 1000111110");  // The count, 5, comes first.
  const symbols message{no, yes, yes, repeat, maybe};
  EXPECT_EQ(code.decode(packed), message);
  EXPECT_EQ(code.encode(message), packed);
}

TEST(Manual, KraftExample) {
#include "examples/kraft.inc"
  EXPECT_EQ(sum.fraction, "15/16");
  EXPECT_EQ(sum.value, 0.9375);
  EXPECT_EQ(shorter, (code_lengths{1, 2, 3, 3}));
  EXPECT_FALSE(prefix_free);
  EXPECT_TRUE(decodable);
  EXPECT_EQ(clash.value_or(ambiguity{}).text, "10");
}

TEST(Manual, MessagesExample) {
#include "examples/messages.inc"
  EXPECT_EQ(received, message);
}

TEST(Kraft, IsExactBeyondAnyMachineNumber) {
  EXPECT_EQ(kraft_sum({1, 70}).fraction, "590295810358705651713/1180591620717411303424");
  code_lengths comma(max_code_length);
  std::iota(comma.begin(), comma.end(), 1);
  EXPECT_TRUE(kraft_sum(comma).satisfied && !kraft_sum(comma).complete);
  comma.push_back(max_code_length);
  EXPECT_TRUE(kraft_sum(comma).complete);
  EXPECT_EQ(codewords(comma).back(), std::string(max_code_length, '1'));
  comma.push_back(max_code_length);
  EXPECT_FALSE(kraft_sum(comma).satisfied);
}

TEST(Kraft, LengthsThatBreakItAreRefused) {
  EXPECT_FAILS(bad_option, "over 1, at 3/2", codewords({1, 1, 1}));
  EXPECT_FAILS(bad_option, "Kraft", complete_lengths({1, 1, 200}));
  EXPECT_FAILS(bad_option, "Kraft", prefix_code({1, 2, 2, 2}));
  EXPECT_FAILS(bad_option, "over the limit", kraft_sum({UINT32_MAX}));
}

TEST(Kraft, AnyLengthsThatSatisfyItGiveACodeAndCanBeCompleted) {
  EXPECT_EQ(codewords({3, 0, 1, 3}), (words{"100", "", "0", "101"}));
  EXPECT_EQ(complete_lengths({}), code_lengths{});
  EXPECT_EQ(complete_lengths({0, 9}), (code_lengths{0, 1}));
  EXPECT_EQ(complete_lengths({4000, 0, 3000}), (code_lengths{1, 0, 1}));
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    code_lengths lengths = shannon_lengths(random_counts(random, 2 + random() % 50, 20));
    lengths[0] += static_cast<unsigned>(random() % 100);
    const words code = codewords(lengths);
    const code_lengths shorter = complete_lengths(lengths);
    ASSERT_TRUE(is_prefix_free(code));
    ASSERT_TRUE(kraft_sum(shorter).complete);
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      ASSERT_EQ(code[i].size(), lengths[i]);
      ASSERT_TRUE(shorter[i] > 0 && shorter[i] <= lengths[i]);
    }
  }
}

TEST(Decodability, EmptyAndRepeatedWordsAreAmbiguous) {
  for (const words& code : {words{""}, words{"a", "", "b"}, words{"ab", "c", "ab"}}) {
    EXPECT_FALSE(is_prefix_free(code));
    expect_two_readings(code, find_ambiguity(code).value_or(ambiguity{}));
  }
}

TEST(Decodability, AReversedPrefixCodeIsDecodable) {
  std::mt19937 random(2);
  words code = codewords(huffman_lengths(random_counts(random, 3000, 16)));
  for (std::string& word : code) std::reverse(word.begin(), word.end());
  EXPECT_FALSE(is_prefix_free(code));
  EXPECT_TRUE(is_uniquely_decodable(code));
}

bool some_short_text_reads_two_ways(const words& code, std::size_t longest) {
  std::vector<std::map<std::string, int>> by_size(longest + 1);
  by_size[0][""] = 1;
  for (const auto& texts : by_size) {
    for (const auto& [text, readings] : texts) {
      if (readings > 1) return true;
      for (const std::string& word : code) {
        if (text.size() + word.size() <= longest) ++by_size[text.size() + word.size()][text + word];
      }
    }
  }
  return false;
}

TEST(Decodability, AgreesWithTryingEveryShortText) {
  std::mt19937 random(3);
  int ambiguous = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    words code(2 + random() % 4);
    for (std::string& word : code) {
      for (auto size = 1 + random() % 4; size > 0; --size) word += "0\xFF"[random() % 2];
    }
    if (const auto found = find_ambiguity(code)) {
      expect_two_readings(code, *found);
      ++ambiguous;
    } else {
      ASSERT_FALSE(some_short_text_reads_two_ways(code, 11)) << trial;
    }
  }
  EXPECT_GT(ambiguous, 200);
  EXPECT_LT(ambiguous, 800);
}

void expect_round_trip(const prefix_code& code, const symbols& message) {
  const auto table = code.serialize();
  const auto packed = code.encode(message);
  EXPECT_EQ(prefix_code::deserialize(table).decode(packed), message);

  auto joined = table;
  joined.insert(joined.end(), packed.begin(), packed.end());
  joined.push_back(std::byte{0xFF});
  std::size_t used = 0;
  EXPECT_EQ(prefix_code::deserialize(joined, &used).serialize(), table);
  EXPECT_EQ(used, table.size());
  EXPECT_EQ(code.decode(std::span(joined).subspan(table.size()), &used), message);
  EXPECT_EQ(used, packed.size());
}

TEST(PrefixCode, RoundTripsEveryKindOfCode) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 100; ++trial) {
    const symbols counts = random_counts(random, 1 + random() % 300, 20);
    symbols message(random() % 200);
    for (auto& symbol : message) symbol = static_cast<std::uint32_t>(random() % counts.size());
    for (const code_kind kind : all_kinds) {
      expect_round_trip(prefix_code(make_lengths(counts, kind)), message);
      expect_round_trip(prefix_code::from_sample(counts, kind), message);
    }
  }
}

TEST(PrefixCode, RoundTripsTheExtremes) {
  expect_round_trip(prefix_code(code_lengths{}), {});
  expect_round_trip(prefix_code({0, 0, 1}), {2, 2, 2});
  expect_round_trip(prefix_code({max_code_length, 0, 1}), {0, 2, 0});
  expect_round_trip(prefix_code(huffman_lengths(fibonacci(200))), {0, 199, 1, 100});
  expect_round_trip(prefix_code::from_sample({}), {0, 1, UINT32_MAX});
  expect_round_trip(prefix_code::from_sample(symbols{UINT32_MAX, 0}), {UINT32_MAX, 5, 0});
  EXPECT_FAILS(bad_option, "symbol 1 has no codeword", prefix_code({1, 0, 1}).encode(symbols{1}));
}

TEST(PrefixCode, TablesAreCompactAndFollowTheManual) {
  EXPECT_EQ(prefix_code({0, 1, 2, 0, 2}).serialize(),
            from_bits("0 00100 1 010 010 010 0 1 1 010 010 1 1"));
  std::vector<double> zipf;
  while (zipf.size() < 100'000) zipf.push_back(1.0 / double(zipf.size() + 1));
  EXPECT_LT(prefix_code(huffman_lengths(zipf)).serialize().size() * 8, zipf.size() * 5 / 2);
}

TEST(PrefixCode, EveryTruncationIsAnError) {
  const symbols message{3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9};
  for (const prefix_code& code :
       {prefix_code(code_lengths(10, 4)), prefix_code::from_sample(std::span(message).first(6))}) {
    const auto table = code.serialize();
    const auto packed = code.encode(message);
    for (std::size_t size = 0; size < table.size(); ++size) {
      EXPECT_FAILS(truncated, "early", prefix_code::deserialize(std::span(table).first(size)));
    }
    for (std::size_t size = 0; size < packed.size(); ++size) {
      EXPECT_FAILS(truncated, "early", code.decode(std::span(packed).first(size)));
    }
  }
}

TEST(PrefixCode, ForgedInputIsNamed) {
  const std::string huge = std::string(31, '0') + std::string(32, '1');
  const auto table = [](const std::string& bits) { prefix_code::deserialize(from_bits(bits)); };
  EXPECT_FAILS(truncated, "early", table("0" + huge + "1 1 010"));
  EXPECT_FAILS(corrupt, "out of range", table("0 010" + huge));
  EXPECT_FAILS(corrupt, "out of range", table(std::string(80, '0')));
  EXPECT_FAILS(corrupt, "Kraft", table("0 00100 1 1 010 0 0 0 1 011"));
  EXPECT_FAILS(corrupt, "Kraft", table("0 010 1 011 010 010 010 0 1 1"));
  EXPECT_FAILS(corrupt, "more than 32 bits", table("0 00100 010 1 010 0 0 0" + huge + "011"));
  EXPECT_FAILS(corrupt, "escape", table("1 1"));
  EXPECT_FAILS(corrupt, "padding", table("0 1 1"));
  EXPECT_FAILS(corrupt, "follow the end", table("0 1 000000 0"));
  EXPECT_FAILS(truncated, "early", prefix_code({1, 1}).decode(from_bits(huge)));
  EXPECT_FAILS(corrupt, "no codeword", prefix_code({1, 2}).decode(from_bits("010 11")));
  EXPECT_FAILS(corrupt, "no codeword", prefix_code(code_lengths{}).decode(from_bits("010 0")));
}

TEST(PrefixCode, DamagedInputIsRefusedOrDecodesWithinItsSize) {
  std::mt19937 random(5);
  int accepted = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    const symbols sample = random_counts(random, random() % 20, 6);
    const prefix_code sound = prefix_code::from_sample(sample, code_kind::shannon);
    std::vector<std::byte> input = sound.serialize();
    for (const std::byte byte : sound.encode(sample)) input.push_back(byte);
    input[random() % input.size()] ^= static_cast<std::byte>(random());
    try {
      std::size_t used = 0;
      const prefix_code code = prefix_code::deserialize(input, &used);
      const symbols message = code.decode(std::span(input).subspan(used), &used);
      ASSERT_LE(message.size(), 8 * used);
      expect_round_trip(code, message);
      ++accepted;
    } catch (const error& failure) {
      ASSERT_TRUE(failure.code() == errc::corrupt || failure.code() == errc::truncated);
    }
  }
  EXPECT_GT(accepted, 0);
}

}  // namespace
}  // namespace entz::test
