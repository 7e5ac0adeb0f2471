// Turns a nibble's contexts into probabilities, codes the nibble, and learns from it. Learning
// waits until the next nibble's slots have been asked for, and so hides the time they take to
// arrive.
#pragma once

#include <algorithm>

#include "base/arena.hpp"
#include "methods/mixing/context.hpp"

namespace entz::mixing {

/// The chance of a 1 in 65536ths, for log-odds from -16 up to 16 in steps of 1/128.
inline constexpr auto squash = [] {
  std::array<std::uint16_t, 4096> table{};
  std::uint64_t odds = 4278222805;  // 2^32 e^(-1/256)
  for (std::size_t step = 0; step < 2048; ++step) {
    const std::uint64_t chance = std::max<std::uint64_t>(1, (odds << 16) / (odds + (1ULL << 32)));
    table[2047 - step] = static_cast<std::uint16_t>(chance);
    table[2048 + step] = static_cast<std::uint16_t>(65536 - chance);
    odds = odds * 4261543595 >> 32;  // 2^32 e^(-1/128)
  }
  return table;
}();

/// A tag is an 11-bit check above a slot's record: its last four hits and misses under a leading 1.
inline constexpr unsigned records = 32;

/// Each record's successors after a miss and after a hit. A new slot has record 0.
inline constexpr auto next_records = [] {
  std::array<std::array<std::uint16_t, 2>, records> table{};
  for (unsigned record = 0; record < records; ++record) {
    for (unsigned hit = 0; hit < 2; ++hit) {
      const unsigned longer = record == 0 ? 1 : 2 * record + hit;
      table[record][hit] = static_cast<std::uint16_t>(longer < records ? longer : 16 + longer % 16);
    }
  }
  return table;
}();

struct temperament {
  node_rates rates;
  /// The rate that weights settle at.
  unsigned weight_rate;
};

/// Text and programs change their habits as they go; measurements keep theirs.
inline constexpr temperament restless = {{15000, 10000, 6700, 4500, 3100, 2100, 1450, 1000}, 5000};
inline constexpr temperament steady = {{15000, 10000, 6000, 3500, 1700, 850, 400, 200}, 2000};

template <unsigned Variant>
class predictor {
  static constexpr strength power = strengths[Variant];

 public:
  /// `size` counts the bytes of modelled segments.
  static std::size_t memory(std::size_t size) {
    return arena::footprint<lanes>(std::size_t{2} << line_bits(size)) +
           arena::footprint<lanes>(row_count(size) * power.inputs);
  }

  predictor(std::size_t size, isa level, arena& scratch)
      : kernel_(mix_kernel_for(level, Variant)),
        slots_(take_zeroed<lanes>(scratch, std::size_t{2} << line_bits(size))),
        weights_(take_zeroed<lanes>(scratch, row_count(size) * power.inputs)),
        line_shift_(64 - line_bits(size)),
        row_mask_(row_count(size) - 1) {}

  /// Chooses the slots for the next nibble.
  void aim(const context_set& contexts, model_id model) {
    model_ = model;
    for (unsigned index = 0; index < power.inputs; ++index) aim_input(index, contexts[index]);
  }

  /// Chooses the slots for a low nibble near those of its high one. `high` is 16 plus that nibble.
  void aim_again(unsigned high, std::uint64_t first_context) {
    for (unsigned index = 1; index < power.inputs; ++index) {
      lines_[index] ^= high;
      checks_[index] ^= high * records;
      __builtin_prefetch(slots_ + 2 * lines_[index]);
    }
    aim_input(0, first_context);
  }

  /// `Coder::bit` returns the bit, which only an encoder takes from `nibble`. `half` is 0 for a
  /// byte's high nibble and 1 for its low one.
  template <class Coder>
  unsigned code(Coder& coder, unsigned nibble, unsigned half, const selector_set& selectors) {
    if (last_.rates != nullptr) kernel_.learn(state_, last_);
    const unsigned first_row = model_ * 1024;
    for (unsigned index = 0; index < power.inputs; ++index) {
      find(index, first_row + half * records);
    }
    for (unsigned set = 0; set < power.shared_rows; ++set) {
      state_.rows[set] = row(first_row + 2 * records + 320 * set + selectors[set]);
    }
    kernel_.mix(state_);

    unsigned node = 1;
    std::uint64_t errors = 0;
#pragma GCC unroll 4
    for (unsigned depth = 0; depth < 4; ++depth) {
      const unsigned one = squash[static_cast<unsigned>((state_.mixed[node] >> 4) + 2048)];
      const unsigned bit = coder.bit(bit_at(nibble, depth), one);
      errors |= std::uint64_t{((bit << 16) - one) >> 1 & 0xFFFF} << 16 * depth;
      node = 2 * node + bit;
    }
    last_.errors = errors;
    prepare_lesson(node - 16);
    return node - 16;
  }

 private:
  static unsigned line_bits(std::size_t size) {
    const auto wanted = static_cast<unsigned>(bit_length(size * power.inputs / 2 + 16));
    return std::min(power.line_bits, wanted);
  }

  static std::size_t row_count(std::size_t size) {
    return std::clamp<std::size_t>(std::bit_ceil(size) / 16, 32, 8192);
  }

  lanes* row(std::size_t number) const { return weights_ + (number & row_mask_) * power.inputs; }

  void aim_input(unsigned index, std::uint64_t context) {
    const std::uint64_t key = fold(context, 16 * model_ + index);
    checks_[index] = key >> 26 & 0xFFE0;
    lines_[index] = static_cast<unsigned>(key >> line_shift_);
    __builtin_prefetch(slots_ + 2 * lines_[index]);
  }

  // Of a line's two slots, the one with this check, or else the one with the lesser record.
  // Written as arithmetic, since a branch here would be a coin toss that waits on memory.
  void find(unsigned index, unsigned first_row) {
    static constexpr lanes blank{};
    lanes* const line = slots_ + 2 * lines_[index];
    const unsigned check = checks_[index];
    const unsigned left = static_cast<std::uint16_t>(line[0][0]) ^ check;
    const unsigned right = static_cast<std::uint16_t>(line[1][0]) ^ check;
    const unsigned nearest = std::min(left, right);
    const unsigned found = nearest < records ? 1 : 0;
    const unsigned compared = -found | (records - 1);
    const unsigned record = nearest & -found;
    input& in = state_.inputs[index];
    in.slot = line + ((right & compared) < (left & compared) ? 1 : 0);
    in.source = std::array<const lanes*, 2>{&blank, in.slot}[found];
    in.weight = row(first_row + record) + index;
    store(&in.tags, load<std::uint32_t>(&next_records[record]) + check * 0x10001);
  }

  void prepare_lesson(unsigned nibble) {
    random_ = random_ * 1664525 + 1013904223;
    const std::uint32_t age = ++ages_[model_];
    const int luck = std::countl_zero(random_ << 8 | 1 << 21);
    const temperament& temper = model_ < read_model ? restless : steady;
    last_.nibble = nibble;
    last_.dither = static_cast<std::int16_t>(random_ >> 24);
    last_.count_limit = static_cast<std::int16_t>(2 + luck / 2);
    const unsigned rate = temper.weight_rate + (48 << 24) / (age + 16384);
    last_.weight_rate = static_cast<std::int16_t>(std::min(rate, 32767U));
    last_.rates = &temper.rates;
  }

  mix_state state_{};
  lesson last_{};
  mix_kernel kernel_;
  std::array<unsigned, max_inputs> lines_{}, checks_{};
  lanes* slots_;
  lanes* weights_;
  unsigned line_shift_;
  std::size_t row_mask_;
  unsigned model_ = 0;
  std::uint32_t random_ = 0;
  std::array<std::uint32_t, model_count> ages_{};
};

}  // namespace entz::mixing
