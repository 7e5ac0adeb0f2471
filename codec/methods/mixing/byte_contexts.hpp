// The contexts of bytes that are not numbers: text, records, x86 code and sequencing reads.
// Order n is the last n bytes. Each list starts with the contexts that gain most.
#pragma once

#include "methods/mixing/context.hpp"
#include "methods/mixing/section.hpp"

namespace entz::mixing {

/// The weakest level takes only the first contexts and selector, and is spared the rest.
template <bool All>
class byte_contexts {
 public:
  explicit byte_contexts(const std::uint8_t* history) : history_(history) {}

  struct choice {
    model_id model;
    /// Below 128.
    unsigned selector;
  };

  /// Fills in the contexts of the byte at `at`, for which the match model expects `expected`.
  choice gather(std::uint32_t at, const section_format& format, unsigned expected,
                context_set& out) {
    last_ = last_bytes(history_ + at, 8);
    const auto older = static_cast<unsigned>(last_ >> 9 & 127);
    if (format.kind == section_kind::text) {
      gather_text(at, out);
      return {text_model, static_cast<unsigned>((classes_ & 7) | (classes_ >> 5 & 0x38))};
    }
    if (format.kind == section_kind::x86) {
      gather_x86(expected, out);
      return {x86_model, older};
    }
    if (format.kind == section_kind::records) {
      gather_record(at, format.layout.row, expected, out);
      return {record_model, older};
    }
    if (base_run_ < least_base_run) {
      gather_read(at, expected, out);
      return {read_model, older};
    }
    gather_base(at, expected, out);
    return {base_model, static_cast<unsigned>(bases_ & 127)};
  }

  /// Call with each byte once it is known.
  void update(std::uint32_t at, section_kind kind, unsigned byte) {
    if (kind == section_kind::text) update_text(at, byte);
    if (kind == section_kind::reads) update_read(byte);
    if (byte == '\n') {
      lines_ = {at + 1, lines_[0], lines_[1], lines_[2], lines_[3]};
      first_ = 0;
    }
  }

 private:
  /// Fewer bases in a row may be quality scores that happen to be those letters.
  static constexpr unsigned least_base_run = 4;

  /// 1 for a small letter or a byte of a wider character, 2 for a capital, 3 for a digit. Any other
  /// byte is a class of its own.
  static constexpr auto char_classes = [] {
    std::array<std::uint8_t, 256> table{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      table[byte] = static_cast<std::uint8_t>(byte - 'a' < 26 || byte >= 128 ? 1
                                              : byte - 'A' < 26              ? 2
                                              : byte - '0' < 10              ? 3
                                                                             : byte);
    }
    return table;
  }();

  [[nodiscard]] std::uint64_t order(unsigned bytes) const { return last_ & low_bits(8 * bytes); }
  [[nodiscard]] std::uint32_t column(std::uint32_t at) const { return at - lines_[0]; }
  /// With its line feed.
  [[nodiscard]] std::uint32_t length(unsigned up) const { return lines_[up - 1] - lines_[up]; }

  /// The byte in line `up` before this one and `right` columns along, or 0 if it has none there.
  [[nodiscard]] unsigned above(std::uint32_t at, unsigned up, int right) const {
    const std::uint32_t there = column(at) + static_cast<std::uint32_t>(right);
    return there < length(up) ? history_[lines_[up] + there] : 0;
  }

  void gather_text(std::uint32_t at, context_set& out) const {
    out[1] = hash(word_, order(1));
    out[2] = hash(order(3));
    if (!All) return;
    out[3] = hash(classes_ & low_bits(40));
    out[4] = hash(above(at, 1, 0), order(1), std::min(column(at), 80U), indent_);
    out[5] = hash(order(4));
    out[6] = hash(word_, last_word_, order(1));
    out[7] = hash(order(2));
    out[8] = hash(brackets_ & 255, order(1), first_);
    out[9] = hash(order(6));
  }

  // The masks make sparse contexts, which skip the bytes that hold registers and operands.
  void gather_x86(unsigned expected, context_set& out) const {
    out[1] = hash(order(1));
    out[2] = hash(order(4));
    if (!All) return;
    out[3] = hash(order(2));
    out[4] = hash(order(3));
    out[5] = hash(last_ & 0xFFFF00);
    out[6] = hash(order(1), expected);
    out[7] = hash(last_ & 0xF0F0F0F0F0F0F0FF);
    out[8] = hash(last_ & 0xFFFF0000);
    out[9] = hash(order(6));
  }

  void gather_record(std::uint32_t at, std::uint32_t row, unsigned expected,
                     context_set& out) const {
    const auto back = [&](std::uint32_t lag) { return lag <= at ? history_[at - lag] : 0U; };
    const std::uint32_t field = at % row;
    const unsigned up = back(row);
    out[1] = hash(order(1), field);
    out[2] = hash(up, field);
    if (!All) return;
    out[3] = hash(order(2));
    out[4] = hash(order(4));
    out[5] = hash((2 * up - back(2 * row)) & 255, field);
    out[6] = hash(order(1), expected);
    out[7] = hash(order(3));
    out[8] = hash(up, order(1), back(row + 1));
    out[9] = hash(order(6));
  }

  // In FASTQ, a quality score follows a short line, and its base is two lines up.
  void gather_read(std::uint32_t at, unsigned expected, context_set& out) const {
    const bool scores = length(1) < length(2) && history_[lines_[1]] == '+';
    const std::uint64_t three = hash(above(at, 2, -1), above(at, 2, 0), above(at, 2, 1));
    const std::uint64_t five = hash(three, above(at, 2, -2), above(at, 2, 2));
    out[1] = hash(order(1), mean_byte_ >> 8, scores);
    out[2] = hash(five, order(1) >> 2);
    if (!All) return;
    out[3] = hash(std::min(column(at), 255U), order(1), scores);
    out[4] = hash(order(2), scores);
    out[5] = hash(five, scores);
    out[6] = hash(three, order(1));
    out[7] = hash(order(4));
    out[8] = hash(order(1), expected);
    out[9] = hash(above(at, 4, 0), order(1), scores);
  }

  void gather_base(std::uint32_t at, unsigned expected, context_set& out) const {
    const auto bases = [this](unsigned count) { return bases_ & low_bits(2 * count); };
    out[1] = hash(bases(4), column(at) + 1 == length(4));
    out[2] = hash(bases(11));
    if (!All) return;
    out[3] = hash(bases(8));
    out[4] = hash(bases(16));
    out[5] = hash(bases(1), std::min(column(at), 511U));
    out[6] = hash(bases(2), expected);
    out[7] = hash(bases(13));
    out[8] = hash(bases(22));
    out[9] = hash(bases(6));
  }

  void update_text(std::uint32_t at, unsigned byte) {
    const unsigned char_class = char_classes[byte];
    const bool in_word = char_class - 1 < 3;  // 1 to 3
    last_word_ = in_word || word_ == 0 ? last_word_ : word_;
    word_ = in_word ? fold(word_, byte | 32) : 0;  // whatever the case
    classes_ = char_class != (classes_ & 255) ? classes_ << 8 | char_class : classes_;
    if (!All) return;
    if (byte == '(' || byte == '[' || byte == '{') brackets_ = brackets_ << 8 | byte;
    if (byte == ')' || byte == ']' || byte == '}') brackets_ >>= 8;
    if (first_ == 0 && byte > ' ') {
      first_ = byte;
      indent_ = column(at);
    }
  }

  void update_read(unsigned byte) {
    mean_byte_ += 16 * byte - mean_byte_ / 16;
    if (byte == '\n') return;
    constexpr std::uint64_t letters =
        1 << ('A' - 64) | 1 << ('C' - 64) | 1 << ('G' - 64) | 1 << ('T' - 64);
    const bool base = byte - 64 < 64 && (letters >> (byte - 64) & 1) != 0;
    base_run_ = base ? base_run_ + 1 : 0;
    if (base) bases_ = bases_ << 2 | (byte >> 1 & 3);  // These bits tell the four apart.
  }

  const std::uint8_t* history_;
  std::uint64_t last_ = 0;
  /// Where this line and the four before it start.
  std::array<std::uint32_t, 5> lines_{};

  /// Hashes of the word so far, and of the one before.
  std::uint64_t word_ = 0, last_word_ = 0;
  /// Stacks of bytes: the latest different character classes, and the brackets that are open.
  std::uint64_t classes_ = 0, brackets_ = 0;
  /// The line's first visible byte, and its column.
  unsigned first_ = 0, indent_ = 0;

  /// Two bits each.
  std::uint64_t bases_ = 0;
  unsigned base_run_ = 0;
  /// A running mean of the bytes, in 256ths.
  unsigned mean_byte_ = 0;
};

}  // namespace entz::mixing
