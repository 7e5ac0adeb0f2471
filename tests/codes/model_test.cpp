// Arithmetic coding with a caller's model.
#include <entz/arithmetic.hpp>

#include <algorithm>
#include <cmath>

#include "helpers.hpp"

namespace entz::test {
namespace {

#include "examples/bent_coin.inc"

/// A fixed model whose last symbol is the end.
class fixed_model {
 public:
  explicit fixed_model(const std::vector<std::uint32_t>& counts) {
    for (const std::uint32_t count : counts) starts_.push_back(starts_.back() + count);
  }

  [[nodiscard]] std::size_t end_symbol() const { return starts_.size() - 2; }
  [[nodiscard]] std::uint32_t total() const { return starts_.back(); }
  [[nodiscard]] share share_of(std::size_t symbol) const {
    return {starts_[symbol], starts_[symbol + 1] - starts_[symbol]};
  }
  [[nodiscard]] std::size_t symbol_at(std::uint32_t point) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(starts_, point) - starts_.begin() - 1);
  }

 private:
  std::vector<std::uint32_t> starts_{0};
};

static_assert(arithmetic_model<bent_coin> && arithmetic_model<fixed_model>);
static_assert(!arithmetic_model<std::string>);

template <class Model>
double probability(const Model& model, model_symbol<Model> symbol) {
  return double(model.share_of(symbol).size) / model.total();
}

/// What the bent coin reads from the binary expansion of `point`.
std::string tosses_at(double point) {
  std::string bits;
  while (bits.size() < 64) {
    point *= 2;
    bits += point >= 1 ? '1' : '0';
    point -= std::floor(point);
  }
  const auto input = from_bits(bits);
  arithmetic_decoder coder(input);
  bent_coin coin;
  std::string tosses;
  while (tosses.size() < 5) tosses += coder.get(coin);
  return tosses;
}

TEST(BentCoin, LearnsFromEachToss) {
  const double expected[][2] = {
      {0.425, 0.425}, {0.2833, 0.5667}, {0.2125, 0.6375}, {0.17, 0.68}, {0.2833, 0.5667}};
  bent_coin coin;
  arithmetic_encoder coder;
  double bits = 0;
  for (int i = 0; i < 5; ++i) {
    EXPECT_NEAR(probability(coin, 'a'), expected[i][0], 0.00005);
    EXPECT_NEAR(probability(coin, 'b'), expected[i][1], 0.00005);
    bits -= std::log2(probability(coin, "bbba."[i]));
    coder.put(coin, "bbba."[i]);
  }
  EXPECT_NEAR(bits, 7.997, 0.0005);
}

TEST(BentCoin, OwnsTheTextbookInterval) {
  EXPECT_NE(tosses_at(0.6187785), "bbba.");
  EXPECT_EQ(tosses_at(0.6187795), "bbba.");
  EXPECT_EQ(tosses_at(0.6226935), "bbba.");
  EXPECT_NE(tosses_at(0.6226945), "bbba.");
}

TEST(BentCoin, GivesTheShortestBitsAndRoundTrips) {
#include "examples/tosses.inc"
  EXPECT_EQ(packed, from_bits("100111101"));
  EXPECT_EQ(std::string(tosses.begin(), tosses.end()), "bbba");
  EXPECT_TRUE(arithmetic_decode(bent_coin{}, arithmetic_encode(bent_coin{}, {})).empty());
}

TEST(ModelCoder, StaysWithinTwoBitsAndRefusesEveryTruncation) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const fixed_model model(random_counts(random, 2 + random() % 60, 26));
    std::vector<std::size_t> message(random() % 40);
    double bits = -std::log2(probability(model, model.end_symbol()));
    for (std::size_t& symbol : message) {
      symbol = random() % model.end_symbol();
      bits -= std::log2(probability(model, symbol));
    }
    const auto packed = arithmetic_encode(model, message);
    ASSERT_LE(packed.size(), std::ceil((bits + 2) / 8));
    ASSERT_EQ(arithmetic_decode(model, packed), message);
    for (std::size_t size = 0; size < packed.size(); ++size) {
      EXPECT_FAILS(truncated, "early", arithmetic_decode(model, std::span(packed).first(size)));
    }
  }
}

TEST(ModelCoder, AMillionLikelySymbolsCostAlmostNothing) {
  const fixed_model model({UINT32_MAX - 2, 1, 1});
  std::vector<std::size_t> message(1'000'000);
  message[1234] = 1;
  const auto packed = arithmetic_encode(model, message);
  EXPECT_LE(packed.size(), 9U);
  EXPECT_EQ(arithmetic_decode(model, packed, message.size()), message);
  EXPECT_FAILS(over_limit, "max_symbols", arithmetic_decode(model, packed, message.size() - 1));
}

TEST(ModelCoder, CarriesThroughALongRun) {
  // Whatever lies just above one half is first written as 7F FF FF and so on.
  std::vector<std::byte> half(200);
  half[0] = std::byte{0x80};
  half[100] = std::byte{1};
  fixed_model model({1, 1, 1});
  arithmetic_decoder decoder(half);
  arithmetic_encoder encoder;
  for (int i = 0; i < 800; ++i) encoder.put(model, decoder.get(model));
  const auto packed = encoder.finish();
  ASSERT_GT(packed.size(), 150U);
  EXPECT_TRUE(std::equal(half.begin(), half.begin() + 100, packed.begin()));
}

TEST(ModelCoder, ModelsCanAlternateAndAnyBytesCanFollow) {
  arithmetic_encoder encoder;
  for (const std::byte filler : {std::byte{0}, std::byte{0xFF}}) {
    bent_coin writer, reader;
    fixed_model die({1, 1, 1, 1, 1, 1});
    for (std::size_t i = 0; i < 100; ++i) {
      encoder.put(writer, "aab"[i % 3]);
      encoder.put(die, i % 6);
    }
    auto packed = encoder.finish();
    const std::size_t size = packed.size();
    packed.resize(size + 20, filler);
    arithmetic_decoder decoder(packed);
    for (std::size_t i = 0; i < 100; ++i) {
      ASSERT_EQ(decoder.get(reader), "aab"[i % 3]);
      ASSERT_EQ(decoder.get(die), i % 6);
    }
    EXPECT_EQ(decoder.used(), size);
  }
}

TEST(ModelCoder, BadModelsAndInputAreNamed) {
  struct overdrawn : bent_coin {
    [[nodiscard]] static std::uint32_t total() { return 100; }
  };
  struct confused : bent_coin {
    [[nodiscard]] static char symbol_at(std::uint32_t) { return 'a'; }
  };
  const auto bbba = from_bits("100111101");
  EXPECT_FAILS(bad_option, "no share", arithmetic_encode(bent_coin{}, {'x'}));
  EXPECT_FAILS(bad_option, "end symbol", arithmetic_encode(bent_coin{}, {'a', '.'}));
  EXPECT_FAILS(bad_option, "outside its total", arithmetic_encode(overdrawn{}, {'b'}));
  EXPECT_FAILS(bad_option, "total must be", arithmetic_decode(fixed_model({0}), bbba));
  EXPECT_FAILS(bad_option, "disagree", arithmetic_decode(confused{}, bbba));
  EXPECT_FAILS(corrupt, "follow", arithmetic_decode(bent_coin{}, from_bits("10011110 10000000 0")));
  EXPECT_FAILS(corrupt, "outside", arithmetic_decode(bent_coin{}, from_bits(std::string(64, '1'))));
}

}  // namespace
}  // namespace entz::test
