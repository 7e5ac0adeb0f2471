// Walks modelled segments a nibble at a time. Encoder and decoder run this same code, and differ
// only in the coder that they pass.
#pragma once

#include "methods/mixing/matcher.hpp"
#include "methods/mixing/numbers.hpp"
#include "methods/mixing/predictor.hpp"
#include "methods/mixing/strings.hpp"

namespace entz::mixing {

template <unsigned Variant>
class model {
  static constexpr strength power = strengths[Variant];

 public:
  /// `size` counts the bytes of modelled segments, and is not 0.
  static std::size_t memory(std::size_t size) {
    return predictor<Variant>::memory(size) + matcher::memory(near_bits(size)) +
           matcher::memory(far_bits(size));
  }

  model(std::uint8_t* history, std::size_t size, isa level, arena scratch)
      : predictor_(size, level, scratch),
        history_(history),
        near_(near_bits(size), scratch),
        far_(far_bits(size), scratch),
        strings_(history),
        numbers_(history) {}

  /// Codes the history from `at` to `end`. A decoder fills it in.
  template <class Coder>
  void code(Coder& coder, std::uint32_t at, std::uint32_t end, const layout& form) {
    if (form.kind == kind::numbers) {
      numbers_.set_layout(form);
      for (; at < end; at += form.width) code_number(coder, at, form);
    } else {
      for (; at < end; ++at) code_string_byte(coder, at, form);
    }
  }

 private:
  static unsigned near_bits(std::size_t size) {
    return std::min(power.line_bits + 1, static_cast<unsigned>(bit_length(size)));
  }
  static unsigned far_bits(std::size_t size) { return power.matchers > 1 ? near_bits(size) : 1; }

  void seek(std::uint32_t at, kind data) {
    const std::uint8_t* const here = history_ + at;
    const auto long_key = [here](unsigned bytes) {
      return hash(last_bytes(here - 8, bytes - 8), last_bytes(here, 8));
    };
    // Bases carry two bits each, so a short key would find chance matches.
    near_.seek(history_, at, data == kind::reads ? long_key(11) : hash(last_bytes(here, 4)));
    if (power.matchers > 1) far_.seek(history_, at, long_key(16));
  }

  void record(std::uint32_t at, unsigned byte) {
    history_[at] = static_cast<std::uint8_t>(byte);
    near_.update(byte);
    if (power.matchers > 1) far_.update(byte);
  }

  // In these two, `high` is 0 for a byte's high nibble, and 16 plus that for its low one.
  // `place` counts the nibbles of this byte or number that are coded already.
  [[nodiscard]] std::uint64_t match_context(unsigned high, unsigned place) const {
    if (power.matchers == 1) return hash(near_.nibble(high), near_.trust(), 0, 0, place);
    return hash(near_.nibble(high), near_.trust(), far_.nibble(high), far_.grade() / 2, place);
  }
  [[nodiscard]] unsigned match_selector(unsigned high) const {
    return 16 * near_.nibble(high) + 2 * near_.grade() + high / 16;
  }

  template <class Coder>
  void code_string_byte(Coder& coder, std::uint32_t at, const layout& form) {
    const unsigned given = Coder::encodes ? history_[at] : 0;
    seek(at, form.kind);
    const auto [id, selector] = strings_.gather(at, form, near_.expected(), contexts_);
    contexts_[0] = match_context(0, 0);
    predictor_.aim(contexts_, id);
    const unsigned before = *(history_ + at - 1);
    const unsigned high =
        16 + predictor_.code(coder, given >> 4, 0, {before, match_selector(0), 2 * selector});
    predictor_.aim_again(high, match_context(high, 1));
    const unsigned low =
        predictor_.code(coder, given & 15, 1, {256 + high, match_selector(high), 2 * selector + 1});
    const unsigned byte = (high - 16) << 4 | low;
    record(at, byte);
    strings_.update(at, form.kind, byte);
  }

  template <class Coder>
  void code_number(Coder& coder, std::uint32_t start, const layout& form) {
    numbers_.predict(start);
    const unsigned modelled = 2U * form.width - form.noise;
    std::uint64_t known = 0;
    for (unsigned place = 0; place < 2U * form.width; ++place) {
      const std::uint32_t at = start + place / 2;
      const unsigned half = place % 2;
      unsigned nibble = Coder::encodes ? history_[at] >> (4 - 4 * half) & 15 : 0;
      if (place < modelled) {
        if (half == 0) seek(at, form.kind);
        const unsigned high = half * (16 + static_cast<unsigned>(known & 15));
        selector_set selectors = {0, match_selector(high), 0};
        numbers_.gather(known, place, near_.expected(), contexts_, selectors);
        contexts_[0] = match_context(high, place);
        predictor_.aim(contexts_, number_model);
        nibble = predictor_.code(coder, nibble, half, selectors);
      } else {
        nibble = code_noise(coder, nibble);
      }
      known = known << 4 | nibble;
      if (half == 1) history_[at] = static_cast<std::uint8_t>(known);
      if (half == 1 && place <= modelled) record(at, known & 255);
    }
    numbers_.update(known);
  }

  template <class Coder>
  static unsigned code_noise(Coder& coder, unsigned given) {
    unsigned nibble = 0;
    for (unsigned depth = 0; depth < 4; ++depth) {
      nibble = 2 * nibble + coder.bit(bit_at(given, depth), 32768);
    }
    return nibble;
  }

  predictor<Variant> predictor_;
  std::uint8_t* history_;
  matcher near_, far_;
  string_contexts<(Variant > 0)> strings_;
  number_contexts<(Variant > 0)> numbers_;
  context_set contexts_{};
};

}  // namespace entz::mixing
