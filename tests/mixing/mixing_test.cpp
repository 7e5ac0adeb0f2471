// The `mixing` method: its kernels, what is detected and its models gain, and hostile sections.
#include <entz/codec.hpp>

#include <random>

#include "arithmetic/blocks.hpp"
#include "methods/mixing/addresses.hpp"
#include "methods/mixing/mixer.hpp"
#include "methods/mixing/plan.hpp"
#include "mixing/samples.hpp"
#include "support/errors.hpp"
#include "transforms/detection/detection.hpp"

namespace entz::test {
namespace {

using namespace mixing;

std::vector<section> planned(const bytes& data, extent_list known = {}) {
  payload memory(detection_memory(data.size(), known.size()) + plan_memory(data.size(), 128));
  arena scratch(memory);
  const extent_list extents = detect_contents(as_numbers(data), known, 7, scratch);
  const auto sections = plan_sections(as_numbers(data), extents, 128, scratch);
  return {sections.begin(), sections.end()};
}

section_format main_format(const bytes& data) {
  return std::ranges::max(planned(data), {}, &section::size).format;
}

/// Everything that a kernel writes, after a nibble on values from `seed`, many of them extreme.
std::vector<lanes> after_a_nibble(mix_kernel kernel, unsigned variant, unsigned seed) {
  std::mt19937 random(seed);
  const auto value = [&](int least, int most) {
    const int any = least + static_cast<int>(random() % static_cast<unsigned>(most - least + 1));
    return static_cast<std::int16_t>(std::array{least, most, any, any, any / 64}[random() % 5]);
  };
  const std::size_t inputs = strengths[variant].inputs;
  // Slots, then three rows of weights. Inputs share both at times.
  std::vector<lanes> memory(4 * inputs);
  for (std::size_t at = 0; at < memory.size(); ++at) {
    for (std::int16_t& lane : memory[at]) lane = value(at < inputs ? least_counter : -32768, 32767);
  }
  const auto any_row = [&] { return &memory[inputs * (1 + random() % 3)]; };
  mix_state state{};
  for (lanes*& row : state.rows) row = any_row();
  for (std::size_t index = 0; index < inputs; ++index) {
    state.inputs[index] = {
        {}, &memory[random() % inputs], &memory[random() % inputs], any_row() + index, {1, 2}};
  }
  kernel.mix(state);
  const counter_rates rates = {32767, 15000, 6000, 3500, 1700, 850, 400, 1};
  feedback seen{seed % 16, 0, value(0, 255), value(0, 7), value(0, 32767), &rates};
  for (int depth = 0; depth < 4; ++depth) {
    seen.errors = seen.errors << 16 | static_cast<std::uint16_t>(value(-32768, 32767));
  }
  kernel.update(state, seen);
  state.mixed[0] = 0;
  memory.push_back(state.mixed);
  return memory;
}

TEST(Mixer, KernelsMatchTheirPortableTwins) {
  for (unsigned seed = 0; seed < 240; ++seed) {
    const unsigned variant = seed % 3;
    const auto expected = after_a_nibble(portable_mix_kernel(variant), variant, seed);
    for (int family = 0; family <= static_cast<int>(best_isa()); ++family) {
      const mix_kernel kernel = mix_kernel_for(static_cast<isa>(family), variant);
      ASSERT_TRUE(after_a_nibble(kernel, variant, seed) == expected) << seed << ' ' << family;
    }
  }
}

TEST(Addresses, ASecondSwapRestoresAnyBytes) {
  std::mt19937 random(6);
  for (std::size_t size = 0; size < 300; ++size) {
    payload code(size);
    for (std::uint8_t& byte : code) {
      byte = std::array<std::uint8_t, 8>{0xE8, 0x8B, 0x83, 5, 0, 7, 0xF8, 0xFF}[random() % 8];
    }
    payload changed = code;
    swap_addresses(changed);
    EXPECT_TRUE(size < 100 || changed != code);
    swap_addresses(changed);
    ASSERT_EQ(changed, code);
  }
}

TEST(Addresses, UndoingBcjMakesNearTargetsRelativeAndLeavesFarOnes) {
  payload code = {0xE8, 0, 0x12, 0x34, 0, 0x8D, 0x3D, 0, 0, 0, 0, 0xE8, 1, 2, 3, 0x40};
  undo_bcj(code, 0x33);
  EXPECT_EQ(code, (payload{0xE8, 0, 0x12, 0, 0, 0x8D, 0x3D, 0xC6, 0xFF, 0xFF, 0xFF, 0xE8, 1, 2, 3,
                           0x40}));
}

TEST(Detection, TellsTheKindsApart) {
  EXPECT_EQ(main_format(text(sample_size)).kind, section_kind::text);
  EXPECT_EQ(main_format(noise(sample_size)).kind, section_kind::stored);
  EXPECT_EQ(main_format(machine_code(sample_size)).kind, section_kind::x86);
  EXPECT_EQ(main_format(fastq(sample_size)).kind, section_kind::reads);
  EXPECT_EQ(main_format(table_rows(sample_size)),
            (section_format{section_kind::records, {.row = 24}}));
  EXPECT_EQ(main_format(picture(sample_size)).layout.row, 100U);
  EXPECT_NE(main_format(wave<float>(sample_size)).layout.top_exponent, 0);
  EXPECT_EQ(main_format(wave<double>(sample_size)).layout.width, 8);
}

TEST(Detection, KeepsCodeAndStartsAfreshAtEachKnownEdge) {
  const bytes data = join({text(1001), wave<float>(6000), machine_code(3000), noise(5000)});
  const std::array<extent, 3> known = {{{1001}, {6000}, {3000, content::x86_code}}};
  std::vector<std::pair<unsigned, section_kind>> found;
  for (const section& each : planned(data, known)) found.emplace_back(each.size, each.format.kind);
  using enum section_kind;
  EXPECT_EQ(found, (decltype(found){{1001, text}, {6000, numbers}, {3000, x86}, {5000, stored}}));
}

TEST(Detection, SendsTheNoiseOfFloatsPastTheModel) {
  std::mt19937 random(7);
  const bytes weights = series(sample_size, [&](std::size_t) {
    return std::array{static_cast<float>(static_cast<int>(random())) / 3e9F};
  });
  EXPECT_GE(main_format(weights).layout.noisy_nibbles, 4);
  EXPECT_LT(coded_size(weights, at_level(7)), 0.85 * sample_size);
}

TEST(Detection, FindsIntegersOfAnyWidthOrderAndOffset) {
  for (const unsigned width : {2U, 4U, 8U}) {
    for (const bool big_endian : {false, true}) {
      const std::size_t offset = big_endian ? width - 1 : width / 2;
      const bytes data = join({text(offset), numbers(2000 * width, width, big_endian)});
      // Each step of the walk holds 10 bits.
      EXPECT_LT(coded_size(data, at_level(7)), 1.25 * 2000 * 10 / 8) << width << ' ' << big_endian;
    }
  }
}

class Mixing : public testing::TestWithParam<int> {
 protected:
  const options settings = at_level(GetParam());

  /// For half the sample size, which is enough for the models to learn.
  double bits_a_byte(bytes (*make)(std::size_t)) const {
    return coded_size(make(sample_size / 2), settings) * 16 / sample_size;
  }
};

INSTANTIATE_TEST_SUITE_P(Levels, Mixing, testing::Values(7, 8, 9),
                         testing::PrintToStringParamName());

TEST_P(Mixing, CallsToOnePlaceLookAlike) {
  const options named = {.level = GetParam(), .method = method::mixing};
  const bytes code = machine_code(sample_size);
  const bytes packed = compress(code, named);
  EXPECT_LT(packed.size() * 8, sample_size / 2);
  EXPECT_TRUE(decompress(packed) == code);
}

TEST_P(Mixing, ScoresFollowFromTheirBases) { EXPECT_LT(bits_a_byte(fastq), 1.7); }
TEST_P(Mixing, FieldsFollowFromTheirPlace) { EXPECT_LT(bits_a_byte(table_rows), 0.7); }
TEST_P(Mixing, PixelsFollowFromTheRowAbove) { EXPECT_LT(bits_a_byte(picture), 3); }

TEST_P(Mixing, SmoothFloatsFollowFromTheirNeighbours) {
  EXPECT_LT(bits_a_byte(wave<float>), 5);
  EXPECT_LT(bits_a_byte(wave<double>), 7);
}

// Only the first period reaches the model, so the time is that of finding and making a copy.
TEST_P(Mixing, RunsAndPeriodsBecomeCopies) {
  for (const std::size_t period : {1U, 2U, 7U, 63U, 64U, 1000U}) {
    const bytes data = periodic(20'000, period);
    EXPECT_LT(coded_size(data, settings), static_cast<double>(period) * 1.1 + 30) << period;
    EXPECT_GE(planned(data).back().size, data.size() - period - 64);
  }
}

TEST_P(Mixing, AHoleCostsAFewBytesAndNeverReachesTheModel) {
  std::vector<bytes> files;
  std::vector<bytes> with_holes;
  for (unsigned file = 0; file < 20; ++file) {
    files.push_back(text(700, file));
    with_holes.push_back(join({bytes(513 + 97 * file), files.back()}));
  }
  const bytes data = join(with_holes);
  EXPECT_LT(coded_size(data, settings), coded_size(join(files), settings) + 20 * 12);
  std::size_t modelled = 0;
  for (const section& each : planned(data)) modelled += each.modelled() ? each.size : 0;
  EXPECT_EQ(modelled, 20U * 701);
}

TEST_P(Mixing, AnyNumberOfExtentsIsWithinItsMemory) {
  std::vector<extent> known;
  for (unsigned count = 0; count < 1000; ++count)
    known.push_back({1 + count % 5, count % 2 == 0 ? content::arm64_code : content::symbols});
  EXPECT_LT(coded_size(text(3000), settings, known), 2400);
}

TEST_P(Mixing, ARepeatOfNoiseIsFound) {
  EXPECT_LT(coded_size(join({noise(33'000), noise(33'000)}), settings), 33'100);
}

TEST_P(Mixing, CopiesMayCutNumbersAndAddresses) {
  for (bytes data : {numbers(6000, 8), machine_code(6000)}) {
    for (std::size_t at = 1003; at < 5000; at += 1301) std::memcpy(&data[at], &data[at / 900], 601);
    EXPECT_LT(coded_size(data, settings), 2000);
  }
}

// Any range code decodes to something, so noise drives each model through states that no encoder
// would: infinities, the widest differences, and lags that reach before the block.
TEST_P(Mixing, NoLayoutReadsOutOfBoundsOrOverflows) {
  std::mt19937 random(8);
  for (unsigned round = 0; round < 40; ++round) {
    section_format format{round < 8 ? static_cast<section_kind>(round % 4) : section_kind::numbers};
    if (format.kind == section_kind::numbers || format.kind == section_kind::records) {
      format.layout.row = std::array{1U, 2U, 9U, max_lag}[random() % 4];
    }
    if (format.kind == section_kind::numbers) {
      format.layout.width = static_cast<std::uint8_t>(1 << round % 4);
      format.layout.noisy_nibbles =
          static_cast<std::uint8_t>(random() % 2 * (random() % (2UL * format.layout.width)));
      const unsigned most = format.layout.width == 1 ? 0 : format.layout.width == 8 ? 2047 : 255;
      format.layout.top_exponent =
          static_cast<std::uint16_t>(std::array{0U, most % 2, most / 2, most}[round / 4 % 4]);
    }
    payload hostile(max_header_size);
    section_format last;
    hostile.resize(static_cast<std::size_t>(put_header(hostile.data(), {400, 0, format}, last) -
                                            hostile.data()));
    for (int count = 0; count < 2000; ++count)
      hostile.push_back(static_cast<std::uint8_t>(random()));
    EXPECT_FAILS(corrupt, "unused bytes", decoded(hostile, 400, settings));
  }
}

TEST(MixingNative, EachLevelIsSmallerThanTheOneBelow) {
  const bytes data = join({text(160 << 10), fastq(sample_size), machine_code(sample_size)});
  std::size_t below = encoded(data, at_level(6)).size();
  for (const int level : {7, 8, 9}) {
    const std::size_t size = encoded(data, at_level(level)).size();
    EXPECT_LT(size, below) << level;
    below = size;
  }
}

TEST(Sections, StoredBytesAndCopiesNeedNoCode) {
  const payload packed = {8 * 2 + 5, 'a', 'b', 'c', 8 * 4 + 6, 2};
  EXPECT_TRUE(holds(decoded(packed, 8, at_level(9)), to_bytes("abcbcbcb")));
}

TEST(Sections, EachFalseFieldIsRefused) {
  constexpr std::uint8_t eight_numbers = 8 * 7 + 4;
  const std::pair<const char*, payload> cases[] = {
      {"past the end", {}},
      {"past the end", {8 * 7 + 5, 1, 2, 3}},
      {"past the end", {5, 'a'}},
      {"left over", {5, 'a', 8 * 6 + 6, 1, 0}},
      {"malformed", {0x80, 0}},
      {"out of range", {8 * 8}},
      {"out of range", {8 * 7 + 6, 1}},
      {"out of range", {5, 'a', 8 * 6 + 6, 0}},
      {"out of range", {5, 'a', 8 * 6 + 6, 2}},
      {"out of range", {8 * 7 + 1, 0}},
      {"out of range", {8 * 7 + 1, 0x81, 0x80, 0x80, 8}},
      {"out of range", {eight_numbers, 0x80, 1, 0, 1, 1}},
      {"out of range", {eight_numbers, 0, 1, 1, 1}},
      {"out of range", {eight_numbers, 2, 0x80, 2, 1, 1}},
      {"out of range", {eight_numbers, 3, 0x80, 16, 1, 1}},
      {"out of range", {eight_numbers, 1, 0, 1, 0}},
      {"all noise", {eight_numbers, 8 * 4 + 1, 0, 1, 1}},
      {"inside a number", {8 * 2 + 4, 1, 0, 1, 1}},
      {"inside a number", {8 * 3 + 4, 2, 0, 1, 1, 8 * 2 + 7}},
      {"ends too soon", {8 * 7}},
  };
  for (const auto& each : cases) {
    EXPECT_FAILS(corrupt, each.first, decoded(each.second, 8, at_level(7))) << &each - cases;
  }
}

}  // namespace
}  // namespace entz::test
