// Walks modelled sections a nibble at a time. Encoder and decoder run this same code, and differ
// only in the coder that they pass. code_byte() is the whole path of a byte of text.
#pragma once

#include "methods/mixing/byte_contexts.hpp"
#include "methods/mixing/match_model.hpp"
#include "methods/mixing/number_contexts.hpp"
#include "methods/mixing/predictor.hpp"

namespace entz::mixing {

template <unsigned Strength>
class model {
  static constexpr strength power = strengths[Strength];
  static constexpr bool two_matches = power.match_models > 1;

 public:
  /// `size` counts the bytes of modelled sections, and is not 0.
  static std::size_t memory(std::size_t size) {
    return predictor<Strength>::memory(size) + match_model::memory(short_bits(size)) +
           match_model::memory(long_bits(size));
  }

  model(std::uint8_t* history, std::size_t size, isa level, arena scratch)
      : predictor_(size, level, scratch),
        history_(history),
        short_match_(short_bits(size), scratch),
        long_match_(long_bits(size), scratch),
        bytes_(history),
        numbers_(history) {}

  /// Codes the history from `at` to `end`. A decoder fills it in.
  template <class Coder>
  void code(Coder& coder, std::uint32_t at, std::uint32_t end, const section_format& format) {
    // No prediction reads the history from `at` on, which only the encoder has.
    if (format.kind == section_kind::numbers) {
      numbers_.set_layout(format.layout);
      for (; at < end; at += format.layout.width) code_number(coder, at, format.layout);
    } else {
      for (; at < end; ++at) code_byte(coder, at, format);
    }
    predictor_.flush(coder);
  }

 private:
  // The bytes that a match is found by. A short key finds the latest of many occurrences, and a
  // long one the surest. Bases carry two bits each, so the short key would find them by chance.
  static constexpr unsigned short_key = 4;
  static constexpr unsigned bases_key = 11;
  static constexpr unsigned long_key = 16;

  static unsigned short_bits(std::size_t size) {
    return std::min(power.bucket_bits + 1, static_cast<unsigned>(bit_length(size)));
  }
  static unsigned long_bits(std::size_t size) { return two_matches ? short_bits(size) : 1; }

  void predict_matches(std::uint32_t at, section_kind kind) {
    const std::uint8_t* const here = history_ + at;
    const auto wide_key = [here](unsigned bytes) {
      return hash(last_bytes(here - 8, bytes - 8), last_bytes(here, 8));
    };
    short_match_.predict(
        history_, at,
        kind == section_kind::reads ? wide_key(bases_key) : hash(last_bytes(here, short_key)));
    if (two_matches) long_match_.predict(history_, at, wide_key(long_key));
  }

  void update_matches(unsigned byte) {
    short_match_.update(byte);
    if (two_matches) long_match_.update(byte);
  }

  // In these two, `high` is 0 for a byte's high nibble, and 16 plus that for its low one.
  // `place` counts the nibbles of this byte or number that are coded already.
  [[nodiscard]] std::uint64_t match_context(unsigned high, unsigned place) const {
    const std::uint64_t first = hash(short_match_.nibble(high), short_match_.confidence());
    if (!two_matches) return fold(fold(fold(first, 0), 0), place);
    return fold(fold(fold(first, long_match_.nibble(high)), long_match_.length_class() / 2), place);
  }
  [[nodiscard]] unsigned match_selector(unsigned high) const {
    return 16 * short_match_.nibble(high) + 2 * short_match_.length_class() + high / 16;
  }

  template <class Coder>
  void code_byte(Coder& coder, std::uint32_t at, const section_format& format) {
    const unsigned given = Coder::encodes ? history_[at] : 0;
    predict_matches(at, format.kind);
    const auto [id, selector] = bytes_.gather(at, format, short_match_.expected(), contexts_);
    contexts_[0] = match_context(0, 0);
    predictor_.set_contexts(contexts_, id);
    // The first weight set is selected by the byte before, and then by the high nibble.
    const unsigned before = *(history_ + at - 1);
    const unsigned high =
        16 + predictor_.code(coder, given >> 4, 0, {before, match_selector(0), 2 * selector});
    predictor_.extend_contexts(high, match_context(high, 1));
    const unsigned low =
        predictor_.code(coder, given & 15, 1, {256 + high, match_selector(high), 2 * selector + 1});
    const unsigned byte = (high - 16) << 4 | low;
    history_[at] = static_cast<std::uint8_t>(byte);
    update_matches(byte);
    bytes_.update(at, format.kind, byte);
  }

  template <class Coder>
  void code_number(Coder& coder, std::uint32_t start, const data_layout& layout) {
    numbers_.predict(start);
    const unsigned modelled = 2U * layout.width - layout.noisy_nibbles;
    // `known` holds the number's first `place` nibbles. The match models see only the bytes whose
    // high nibble is modelled.
    std::uint64_t known = 0;
    for (unsigned place = 0; place < 2U * layout.width; ++place) {
      const std::uint32_t at = start + place / 2;
      const unsigned half = place % 2;
      unsigned nibble = Coder::encodes ? history_[at] >> (4 - 4 * half) & 15 : 0;
      if (place < modelled) {
        if (half == 0) predict_matches(at, section_kind::numbers);
        const unsigned high = half * (16 + static_cast<unsigned>(known & 15));
        selector_set selectors = {0, match_selector(high), 0};
        numbers_.gather(known, place, short_match_.expected(), contexts_, selectors);
        contexts_[0] = match_context(high, place);
        predictor_.set_contexts(contexts_, number_model);
        nibble = predictor_.code(coder, nibble, half, selectors);
      } else {
        predictor_.flush(coder);
        nibble = bypass(coder, nibble);
      }
      known = known << 4 | nibble;
      if (half == 1) history_[at] = static_cast<std::uint8_t>(known);
      if (half == 1 && place <= modelled) update_matches(known & 255);
    }
    numbers_.update(known);
  }

  /// Codes a nibble in four bits, without the model.
  template <class Coder>
  static unsigned bypass(Coder& coder, unsigned given) {
    unsigned nibble = 0;
    for (unsigned depth = 0; depth < 4; ++depth) {
      nibble = 2 * nibble + coder.bit(bit_at(given, depth), 32768);
    }
    return nibble;
  }

  predictor<Strength> predictor_;
  std::uint8_t* history_;
  match_model short_match_, long_match_;
  byte_contexts<(Strength > 0)> bytes_;
  number_contexts<(Strength > 0)> numbers_;
  context_set contexts_{};
};

}  // namespace entz::mixing
