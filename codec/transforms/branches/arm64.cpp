// The AArch64 branch filter (BCJ): adds its offset in the region to the target of each `bl`, and
// its page to that of each `adrp`. Only those fields change, so both directions find the same ones.
#include <array>

#include "base/cpu.hpp"
#include "transforms/branches/search.hpp"

namespace entz::arm64 {
namespace {

constexpr std::size_t word_size = 4;
constexpr std::uint32_t page_words = 1024;
constexpr std::uint32_t bl_target = 0x03FFFFFF;

constexpr bool is_bl(std::uint32_t word) { return word >> 26 == 0x25; }
constexpr bool is_adrp(std::uint32_t word) { return (word & 0x9F000000) == 0x90000000; }

constexpr std::uint32_t page_of(std::uint32_t adrp) {
  return (adrp >> 29 & 3) | (adrp >> 3 & 0x1FFFFC);
}

/// Pages count from the region's start, which is seldom a page's, so the `adrp`s of one target
/// become two words. Finding the true boundary would save under 0.5%.
///
/// Each word depends only on itself and its index, and nothing branches, so the compiler makes this
/// one loop the vector kernel of each CPU.
template <bool Undo>
void filter_words(std::uint8_t* code, std::uint32_t words) {
  const auto moved = [](std::uint32_t value, std::uint32_t by) {
    return Undo ? value - by : value + by;
  };
  for (std::uint32_t index = 0; index < words; ++index, code += word_size) {
    const auto word = load<std::uint32_t>(code);
    const std::uint32_t bl = (word & ~bl_target) | (moved(word, index) & bl_target);
    const std::uint32_t page = moved(page_of(word), index / page_words);
    const std::uint32_t adrp = (word & 0x9F00001F) | (page & 3) << 29 | (page & 0x1FFFFC) << 3;
    const std::uint32_t other = is_adrp(word) ? adrp : word;
    store(code, is_bl(word) ? bl : other);
  }
}

template <bool Undo>
void filter(byte_span code) {
  run_tuned([=] {
    filter_words<Undo>(code.data(), static_cast<std::uint32_t>(code.size() / word_size));
  });
}

struct machine {
  static constexpr std::size_t unit = word_size;

  static bool is_site(const std::uint8_t* at) { return is_bl(load<std::uint32_t>(at)); }

  static std::size_t phase(const std::uint8_t* cell) {
    // The top bytes of mov, add, ldr, str, ldp, stp and bl make up half of compiled code, and 3% of
    // noise.
    constexpr std::size_t words = branches::cell_size / word_size;
    // In 16 counters, so that the compiler makes one vector of them.
    std::array<std::uint8_t, 16> lanes{};
    for (const std::uint8_t* tops = cell + 3; tops < cell + branches::cell_size;
         tops += lanes.size()) {
#pragma GCC unroll 1
      for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
        const auto is = [&](std::uint8_t mask, std::uint8_t top) {
          return (tops[lane] & mask) == top;
        };
        lanes[lane] = static_cast<std::uint8_t>(lanes[lane] + is(0xFF, 0xAA) + is(0xFF, 0x91) +
                                                is(0xFF, 0xF9) + is(0xEF, 0xA9) + is(0xFF, 0x94) +
                                                is(0xFF, 0x97));
      }
    }
    // Each byte of the sum counts one phase.
    std::uint32_t counts = 0;
    for (std::size_t lane = 0; lane < lanes.size(); lane += word_size)
      counts += load<std::uint32_t>(&lanes[lane]);
    for (std::size_t phase = 0; phase < word_size; ++phase, counts >>= 8) {
      if ((counts & 0xFF) >= words / 4) return phase;
    }
    return branches::not_code;
  }

  static void count(byte_view window, std::size_t address, branches::target_tally& tally) {
    for (std::size_t at = 0; at + word_size <= window.size(); at += word_size) {
      const auto word = load<std::uint32_t>(&window[at]);
      const auto index = static_cast<std::uint32_t>((address + at) / word_size);
      if (is_bl(word)) tally.add(word, (word + index) & bl_target);
    }
  }
};

region find(byte_view bytes, arena /*scratch*/) {
  return run_tuned([&] { return branches::code_search<machine>(bytes).first_region(); });
}

bool apply(byte_span bytes, std::size_t /*position*/, std::uint32_t /*parameter*/,
           stream_writer& /*streams*/, arena /*scratch*/) {
  filter<false>(bytes);
  return true;
}

void undo(byte_span bytes, std::size_t /*position*/, byte_view& /*streams*/, arena /*scratch*/) {
  filter<true>(bytes);
}

}  // namespace
}  // namespace entz::arm64

namespace entz {

extern const transform arm64_transform = {no_scratch, no_scratch, arm64::find, arm64::apply,
                                          arm64::undo};

}  // namespace entz
