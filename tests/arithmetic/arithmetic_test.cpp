// The range coder, the `arithmetic` method, and what it has in common with `mixing`.
#include <random>

#include "arithmetic/blocks.hpp"
#include "entropy/nibble_cdf_vector.hpp"
#include "entropy/noise.hpp"
#include "entropy/range_coder.hpp"
#include "mixing/samples.hpp"
#include "support/errors.hpp"

namespace entz::test {
namespace {

const std::array adaptive_methods = {at_order(0), at_order(1), at_order(2),
                                     at_level(7), at_level(8), at_level(9)};

TEST(RangeCoder, KeepsBitsOfAnyProbability) {
  std::mt19937 random(1);
  for (const unsigned count : {0U, 1U, 2U, 3U, 50U, 20'000U}) {
    std::vector<std::pair<unsigned, unsigned>> bits(count);
    for (auto& [bit, p] : bits) {
      bit = random() % 2;
      p = std::array<unsigned, 3>{1, 65535, 1 + unsigned(random() % 65535)}[random() % 3];
    }
    payload code(2 * count + 8);
    range_encoder encoder(code);
    for (const auto& [bit, p] : bits) encoder.put_bit(bit, p);
    code.resize(encoder.finish());
    range_decoder decoder(code);
    for (const auto& [bit, p] : bits) ASSERT_EQ(decoder.take_bit(p), bit);
    decoder.finish();
  }
}

TEST(RangeCoder, CarriesThroughManyWords) {
  // Bits decoded from just above a half keep the encoder's interval across it until the end.
  payload half(48);
  store<std::uint32_t>(half.data(), 0x80000000);
  store<std::uint32_t>(&half[32], 1);
  range_decoder source(half);
  payload code(64);
  range_encoder encoder(code);
  for (unsigned count = 0; count < 350; ++count) {
    encoder.put_bit(source.take_bit(30'001), 30'001);
    if (count == 200) {
      EXPECT_EQ(load<std::uint64_t>(code.data()), 0xFFFFFFFF7FFFFFFF);
    }
  }
  EXPECT_TRUE(std::equal(half.begin(), half.begin() + 32, code.begin()));
}

TEST(RangeCoder, RefusesWhatNoEncoderWrites) {
  EXPECT_FAILS(corrupt, "ends too soon", range_decoder(payload{}));
  EXPECT_FAILS(corrupt, "ends too soon", range_decoder(payload(7)));
  EXPECT_FAILS(corrupt, "out of range", range_decoder(payload(8, 0xFF)));
  EXPECT_FAILS(corrupt, "out of range", range_decoder(payload(4, 0xFF), cdf_point_bits));
  EXPECT_FAILS(corrupt, "unused bytes", range_decoder(payload(8)).finish());
  EXPECT_FAILS(corrupt, "wrong ending", range_decoder(payload{1, 0, 0, 0}).finish());
}

TEST(NibbleCdf, KernelsAgreeAndEveryNibbleKeepsAShare) {
  std::mt19937 random(2);
  lanes cdf = uniform_cdf;
  for (unsigned step = 0; step < 6000; ++step) {
    // Long runs drive the CDF to its ends, and a fresh rate drives it past its targets.
    const unsigned nibble = step / 500 % 2 == 0 ? random() % 16 : step / 1000 * 3;
    if (step % 700 == 0) cdf[rate_lane] = first_rate;
    const unsigned dither = step % 3 == 0 ? 255 : random() % 256;
    const unsigned points = 16384 + (step % 3 == 0 ? random() % 16384 : step % 3 / 2 * 16383);
    const nibble_share share = portable_cdf::share_of(cdf, step % 16, points);
    ASSERT_LT(share.first, share.end);
    const lanes before = cdf;
    portable_cdf::update(cdf, nibble, dither);
    for (int family = 0; family <= static_cast<int>(best_isa()); ++family) {
      lanes twin = before;
      with_cdf_kernel(static_cast<isa>(family), [&]<class Kernel>(Kernel) {
        EXPECT_EQ(Kernel::share_of(twin, step % 16, points), share);
        EXPECT_EQ(Kernel::find(twin, share.first, points), share);
        EXPECT_EQ(Kernel::find(twin, share.end - 1, points), share);
        Kernel::update(twin, nibble, dither);
      });
      ASSERT_EQ(twin, cdf) << family;
    }
  }
}

TEST(NibbleCdf, LearnsAsCountingWouldAndThenAtItsLastRate) {
  lanes cdf = uniform_cdf;
  for (unsigned step = 1; step <= 2000; ++step) {
    portable_cdf::update(cdf, step % 16, step * 157 % 256);
    if (step <= 20) {
      EXPECT_NEAR(65536.0 / cdf[rate_lane], step + 6, step * 0.1 + 0.3) << step;
    }
  }
  EXPECT_EQ(cdf[rate_lane], last_rate);
}

TEST(Noise, IsToldFromDataThatCompresses) {
  const auto is_noise = [](const bytes& data) {
    payload scratch(noise_memory(data.size()));
    return looks_like_noise(as_numbers(data), arena(scratch));
  };
  EXPECT_TRUE(is_noise(noise(5000)));
  EXPECT_TRUE(is_noise(noise(100'000)));
  EXPECT_FALSE(is_noise(noise(100)));
  EXPECT_FALSE(is_noise(bytes(40'000)));
  EXPECT_FALSE(is_noise(join({noise(98'304), text(2000)})));
  bytes seven_bits = noise(40'000);
  for (std::byte& byte : seven_bits) byte >>= 1;
  EXPECT_FALSE(is_noise(seven_bits));
}

TEST(Noise, ACounterOfAnyWidthAndStepIsNone) {
  payload scratch(noise_memory(sample_size));
  for (std::size_t width = 1; width <= 8; ++width) {
    for (const std::uint64_t step : {1ULL, 40503ULL, 0x9E3779B97F4A7C15ULL}) {
      const bytes data = series(sample_size / 2, [&](std::size_t index) {
        const auto number = std::bit_cast<std::array<char, 8>>(index * step);
        return std::string(number.data(), width);
      });
      EXPECT_FALSE(looks_like_noise(as_numbers(data), arena(scratch))) << width << ' ' << step;
    }
  }
}

TEST(Arithmetic, ComesCloseToTheEntropy) {
  // Each value is half as likely as the p before, which makes two bits a byte.
  EXPECT_NEAR(coded_size(skewed(100'000), at_order(0)), 25'000, 400);
}

TEST(Arithmetic, ARunCostsFarLessThanABitAByte) {
  for (const int order : {0, 1, 2}) {
    for (const std::byte value : {std::byte{0}, std::byte{0x78}, std::byte{0xFF}}) {
      EXPECT_LT(coded_size(bytes(20'000, value), at_order(order)), 64);
    }
  }
}

TEST(Arithmetic, EachOrderSeesOneMoreByte) {
  const bytes data = text(60'000);
  EXPECT_LT(coded_size(data, at_order(1)), 0.95 * coded_size(data, at_order(0)));
  EXPECT_LT(coded_size(data, at_order(2)), 0.95 * coded_size(data, at_order(1)));
}

TEST(Arithmetic, RefusesAFirstCodeLongerThanThePayload) {
  EXPECT_FAILS(corrupt, "past the end", decoded({9, 0, 0, 0, 0, 0, 0, 0, 0}, 5000, at_order(0)));
}

TEST(Arithmetic, KeepsBlocksAroundAWholeGroup) {
  for (const int order : {0, 1, 2}) {
    for (const std::size_t size : {4095U, 4096U, 4097U, 8191U, 8192U})
      EXPECT_LT(coded_size(text(size), at_order(order)), 0.8 * static_cast<double>(size));
  }
}

TEST(Arithmetic, OneCoderMayGetAllTheNoise) {
  for (std::size_t place = 0; place < 4; ++place) {
    bytes data = noise(40'000);
    for (std::size_t at = 0; at < data.size(); ++at)
      data[at] = at % 4 == place ? data[at] : std::byte{0};
    EXPECT_LT(coded_size(data, at_order(0)), 15'000);
  }
}

TEST(Arithmetic, RefusesDamageToAnyOfItsFourCodes) {
  for (const int order : {0, 1, 2}) EXPECT_GE(refusals(text(4200), at_order(order), 24), 46U);
}

TEST(Arithmetic, StopsSoonAfterACodeRunsOut) {
  const payload short_codes = {4, 1, 2, 3, 4, 4, 1, 2, 3, 4, 4, 1, 2, 3, 4, 1, 2, 3, 4};
  payload out(1 << 20, 0xAA);
  payload scratch(arithmetic_method.decode_memory(out.size(), 3));
  EXPECT_FAILS(corrupt, "ends too soon",
               arithmetic_method.decode(short_codes, out, 3, arena(scratch)));
  EXPECT_EQ(out[4096], 0xAA);
}

class Adaptive : public testing::TestWithParam<std::size_t> {
 protected:
  const options settings = adaptive_methods[GetParam()];
  const block_method& unit = *choose_method(settings).unit;
};

INSTANTIATE_TEST_SUITE_P(Methods, Adaptive, testing::Range<std::size_t>(0, 6),
                         [](const auto& info) {
                           return info.param < 3 ? "Order" + std::to_string(info.param)
                                                 : "Level" + std::to_string(info.param + 4);
                         });

TEST_P(Adaptive, KeepsBlocksOfEverySmallSize) {
  for (std::size_t size = 1; size < 600; size += 1 + size / 8) {
    EXPECT_LE(coded_size(bytes(size, std::byte{'e'}), settings), 40);
    coded_size(text(size, size), settings);
    coded_size(noise(size, size), settings);
  }
}

TEST_P(Adaptive, KeepsAMixtureOfShapes) {
  EXPECT_LT(coded_size(mixture(40'000), settings), 36'000);
}

TEST_P(Adaptive, LeavesNoiseToBeStored) {
  EXPECT_TRUE(encoded(noise(3000), settings).empty());
  EXPECT_TRUE(encoded(noise(100'000), settings).empty());
}

TEST_P(Adaptive, RefusesNearlyAllDamageByItself) {
  EXPECT_GE(refusals(text(400), settings, 40), 72U);
}

TEST_P(Adaptive, RefusesBytesAfterItsCode) {
  payload longer = encoded(text(400), settings);
  longer.resize(longer.size() + 4);
  EXPECT_FAILS(corrupt, "unused bytes", decoded(longer, 400, settings));
}

TEST_P(Adaptive, MemoryGrowsWithTheBlockAndStaysInBudget) {
  const auto [variant, block_size] = unit.plan(settings);
  const auto need = [&, variant = variant](std::size_t size) {
    return std::pair{input_encode_memory(size, 0, settings), unit.decode_memory(size, variant)};
  };
  for (std::size_t size = 1; size < std::size_t{1} << 26; size += 1 + size / 16) {
    const auto [encoding, decoding] = need(size + 1 + size / 16);
    ASSERT_LE(need(size).first, encoding) << size;
    ASSERT_LE(need(size).second, decoding) << size;
  }
  EXPECT_LT(need(100).first, 96U << 10);
  // A thread may have two blocks under way, each with its input and output.
  const std::size_t budget = std::array{16U, 16U, 16U, 128U, 256U, 512U}[GetParam()] << 20;
  const std::size_t whole = payload_encode_memory(block_size, settings);
  EXPECT_LT(std::max(whole, need(block_size).second) + 4 * block_size, budget);
}

}  // namespace
}  // namespace entz::test
