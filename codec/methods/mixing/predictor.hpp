// Turns a nibble's contexts into probabilities, codes the nibble, and learns from it. The update
// waits until the next nibble's slots have been asked for, and so hides the time they take to
// arrive.
#pragma once

#include <utility>

#include "methods/mixing/context_table.hpp"
#include "methods/mixing/squash.hpp"

namespace entz::mixing {

/// Higher rates follow changes sooner, and lower ones settle closer to a steady source.
struct learning_rates {
  counter_rates counters;
  /// The rate that weights settle at.
  unsigned weights;
};

/// For text and programs, whose statistics drift.
inline constexpr learning_rates nonstationary = {{15000, 10000, 6700, 4500, 3100, 2100, 1450, 1000},
                                                 5000};
/// For measurements and DNA.
inline constexpr learning_rates stationary = {{15000, 10000, 6000, 3500, 1700, 850, 400, 200},
                                              2000};

template <unsigned Strength>
class predictor {
  static constexpr strength power = strengths[Strength];

 public:
  /// `size` counts the bytes of modelled sections.
  static std::size_t memory(std::size_t size) {
    return context_table::memory(bucket_bits(size)) +
           arena::footprint<lanes>(row_count(size) * power.inputs);
  }

  predictor(std::size_t size, isa level, arena& scratch)
      : kernel_(mix_kernel_for(level, Strength)),
        table_(bucket_bits(size), scratch),
        weights_(take_zeroed<lanes>(scratch, row_count(size) * power.inputs)),
        row_mask_(row_count(size) - 1) {}

  /// For the next nibble.
  void set_contexts(const context_set& contexts, model_id model) {
    next_.model = model;
    for (unsigned index = 0; index < power.inputs; ++index) set_context(index, contexts[index]);
  }

  /// For a low nibble, keeps the contexts of its high one and adds `high`, 16 plus that nibble.
  void extend_contexts(unsigned high, std::uint64_t match_context) {
    for (unsigned index = 1; index < power.inputs; ++index) {
      next_.addresses[index] = table_.salted(next_.addresses[index], high);
    }
    set_context(0, match_context);
  }

  /// `Coder::bit` returns the bit, which only an encoder takes from `nibble`. `half` is 0 for a
  /// byte's high nibble and 1 for its low one.
  template <class Coder>
  unsigned code(Coder& coder, unsigned nibble, unsigned half, const selector_set& selectors) {
    next_.nibble = nibble;
    next_.half = half;
    next_.selectors = selectors;
    if (!Coder::encodes || !looks_ahead) return code_now(coder, next_);
    flush(coder);
    held_ = next_;
    holds_ = true;
    return nibble;
  }

  /// Codes the nibble that an encoder has held back. Call before any other use of `coder`.
  template <class Coder>
  void flush(Coder& coder) {
    if (Coder::encodes && looks_ahead && std::exchange(holds_, false)) code_now(coder, held_);
  }

 private:
  /// An encoder knows each nibble, so it can ask for the next one's slots before it codes this one.
  /// That pays for the copying where the table is too large for any cache.
  static constexpr bool looks_ahead = power.bucket_bits > 18;

  /// All that coding a nibble needs of its contexts.
  struct request {
    std::array<context_table::address, power.inputs> addresses;
    selector_set selectors;
    unsigned model, half, nibble;
  };

  template <class Coder>
  unsigned code_now(Coder& coder, const request& given) {
    // `state_` still describes the nibble before, whose update comes before any slot is read.
    if (pending_.rates != nullptr) kernel_.update(state_, pending_);
    const unsigned first_row = given.model * rows_a_model;
    for (unsigned index = 0; index < power.inputs; ++index) {
      input& in = state_.inputs[index];
      const unsigned confidence = table_.find(given.addresses[index], in);
      in.weight = row(first_row + given.half * confidences + confidence) + index;
    }
    for (unsigned set = 0; set < power.weight_sets; ++set) {
      state_.rows[set] =
          row(first_row + 2 * confidences + selector_values * set + given.selectors[set]);
    }
    kernel_.mix(state_);

    // `node` is a 1 followed by the bits so far, and `errors` has bit - p for each of them.
    unsigned node = 1;
    std::uint64_t errors = 0;
#pragma GCC unroll 4
    for (unsigned depth = 0; depth < 4; ++depth) {
      const unsigned p = squash(state_.mixed[node]);
      const unsigned bit = coder.bit(bit_at(given.nibble, depth), p);
      errors |= std::uint64_t{((bit << 16) - p) >> 1 & 0xFFFF} << 16 * depth;
      node = 2 * node + bit;
    }
    pending_.errors = errors;
    prepare_update(node - 16, given.model);
    return node - 16;
  }

  /// A row for each confidence in each half of a byte, and then the weight sets.
  static constexpr unsigned rows_a_model = 1024;
  static_assert(2 * confidences + max_weight_sets * selector_values == rows_a_model);

  /// Weights start fast, and their rate falls as boost / (age + half_life) with a model's age in
  /// nibbles. A greater boost suits short blocks, and leaves more noise in long ones.
  static constexpr unsigned rate_boost = 48 << 24;
  static constexpr unsigned boost_half_life = 16384;

  // Both tables shrink with the block, so that a small block does not clear a large table.
  static unsigned bucket_bits(std::size_t size) {
    const auto wanted = static_cast<unsigned>(bit_length(size * power.inputs / 2 + 16));
    return std::min(power.bucket_bits, wanted);
  }
  static std::size_t row_count(std::size_t size) {
    return std::clamp<std::size_t>(std::bit_ceil(size) / 16, 32, 8192);
  }

  lanes* row(std::size_t number) const { return weights_ + (number & row_mask_) * power.inputs; }

  void set_context(unsigned index, std::uint64_t context) {
    next_.addresses[index] = table_.locate(fold(context, 16 * next_.model + index));
  }

  void prepare_update(unsigned nibble, unsigned model) {
    random_ = random_ * 1664525 + 1013904223;
    // Counting is probabilistic, so that three bits reach about 1400 visits: from 2 on, each step
    // of a count takes two more zeros at the top of ten random bits.
    const int zeros = std::countl_zero(random_ << 8 | 1 << 21);
    const learning_rates& rates = model < read_model ? nonstationary : stationary;
    const unsigned rate = rates.weights + rate_boost / (++ages_[model] + boost_half_life);
    pending_.nibble = nibble;
    pending_.dither = static_cast<std::int16_t>(random_ >> 24);
    pending_.count_limit = static_cast<std::int16_t>(2 + zeros / 2);
    pending_.weight_rate = static_cast<std::int16_t>(std::min(rate, 32767U));
    pending_.rates = &rates.counters;
  }

  mix_state state_{};
  feedback pending_{};
  mix_kernel kernel_;
  context_table table_;
  request next_{}, held_{};
  bool holds_ = false;
  lanes* weights_;
  std::size_t row_mask_;
  std::uint32_t random_ = 0;
  std::array<std::uint32_t, model_count> ages_{};
};

}  // namespace entz::mixing
