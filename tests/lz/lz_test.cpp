// The `lz` method: what its parsers find, and hostile payloads.
#include <random>

#include "huffman/payloads.hpp"
#include "methods/lz/chunk.hpp"

namespace entz::test {
namespace {

TEST(Lz, EachLevelIsSmallerThanTheOneBelow) {
  const bytes data = text(400'000);
  double below = packed_size(data, {.level = 1});
  for (int level = 2; level <= 6; ++level) {
    const double size = packed_size(data, {.level = level});
    EXPECT_LT(size, below) << level;
    below = size;
  }
}

TEST(Lz, RepeatsOfAnyPeriodCostAlmostNothing) {
  for (const int level : {2, 3, 6, 9}) {
    for (const std::size_t period : {1U, 2U, 3U, 7U, 31U, 32U, 33U, 1000U}) {
      EXPECT_LT(packed_size(periodic(300'001, period), {.level = level, .method = method::lz}),
                1.1 * static_cast<double>(period) + 100)
          << level << ' ' << period;
    }
  }
}

TEST(Lz, NativeBlocksLongerThanTheMatchWindowRoundTrip) {
  const bytes far = mixture(1 << 20);
  const bytes data = join({far, bytes(15 << 20), far, bytes(17 << 20), far, far});
  for (const int level : {2, 3, 6}) {
    EXPECT_LT(packed_size(data, {.level = level, .block_size = 64 << 20}),
              3.1 * packed_size(far, {.level = level}));
  }
}

TEST(Lz, BadSequencesAreNamed) {
  // One literal, then one sequence with this token and offset code.
  const auto chunk = [](std::uint8_t token, std::uint8_t code) {
    return row{1, 1, 1, 'a', 1, token, 1, code};
  };
  EXPECT_EQ(decode(lz_method, chunk(1 + 8 * 3, 0), 6), row(6, 'a'));
  EXPECT_FAILS(corrupt, "past its block", decode(lz_method, chunk(1 + 8 * 4, 0), 6));
  EXPECT_FAILS(corrupt, "out of literals", decode(lz_method, chunk(2, 0), 6));
  EXPECT_FAILS(corrupt, "before its block", decode(lz_method, chunk(1, 17), 6));
  EXPECT_FAILS(corrupt, "offset code", decode(lz_method, chunk(1, 208), 6));
  EXPECT_FAILS(corrupt, "counts", decode(lz_method, {0, 0}, 6));
}

/// Sequences whose fields lie at the edges of the decoder's moves, and the bytes that they give.
struct edge_sequences {
  edge_sequences(std::size_t count, std::size_t long_share) {
    constexpr std::array<std::uint32_t, 12> literal_lengths = {0, 0,  0,  1,   6,   7,
                                                               8, 32, 33, 261, 262, 263};
    constexpr std::array<std::uint32_t, 15> long_matches = {33,  64,  65,  128, 129, 160,  161, 254,
                                                            255, 256, 257, 287, 288, 1023, 1024};
    constexpr std::array<std::uint32_t, 10> offsets = {1, 2, 3, 31, 32, 33, 63, 64, 65, 5000};
    std::mt19937 random(static_cast<unsigned>(count));
    const auto any = [&](const auto& values) { return values[random() % values.size()]; };
    while (list.size() < count) {
      const std::uint32_t literals = data.empty() ? 1 : any(literal_lengths);
      for (std::uint32_t i = 0; i < literals; ++i)
        data.push_back(static_cast<std::uint8_t>(random()));
      const auto offset = std::min(any(offsets), static_cast<std::uint32_t>(data.size()));
      const auto match = random() % long_share == 0 ? any(long_matches)
                                                    : static_cast<std::uint32_t>(2 + random() % 31);
      for (std::uint32_t i = 0; i < match; ++i) data.push_back(data[data.size() - offset]);
      list.push_back({literals, match, offset});
    }
  }

  [[nodiscard]] row payload() const {
    row scratch(lz::chunk_encode_memory(data.size(), list.size()));
    row out(lz::chunk_room(data.size(), list.size()));
    return {out.data(),
            lz::write_chunk(data, list, code_kind::huffman, out.data(), arena(scratch))};
  }

  std::vector<lz::sequence> list;
  row data;
};

TEST(Lz, SequencesAtTheEdgesOfEachMoveFillTheirBlockExactly) {
  for (const std::size_t count : {1U, 2U, 5U, 31U, 33U, 64U, 1023U, 1024U, 1025U, 2050U}) {
    for (const std::size_t long_share : {1U, 4U, 50U}) {
      const edge_sequences made(count, long_share);
      const row payload = made.payload();
      EXPECT_EQ(decode(lz_method, payload, made.data.size()), made.data) << count;
      EXPECT_FAILS(corrupt, "", decode(lz_method, payload, made.data.size() - 1));
    }
  }
}

TEST(Lz, MutationsNeverReachOutsideExactBuffers) {
  EXPECT_GT(refused_mutations(lz_method, 1500), 100);
}

}  // namespace
}  // namespace entz::test
