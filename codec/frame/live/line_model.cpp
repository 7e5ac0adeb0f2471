#include "frame/live/line_model.hpp"

#include <utility>

#include "base/cpu.hpp"

namespace entz::live {
namespace {

// The tables double whenever the history outgrows them. The cap keeps them near the L2 cache.
constexpr std::size_t least_scale = 256;
constexpr std::size_t most_scale = 16 << 10;
/// As many as one context has for a nibble, with one spare.
constexpr std::size_t slot_size = 16;
constexpr std::size_t counters_a_scale = slot_size;

/// The match table is keyed by this many bytes. Fewer find the short fields of a table sooner, and
/// more choose better among the lines of a log.
constexpr unsigned match_order = 4;
/// Lengths saturate here. A match this long is kept without a look for a better one, and is
/// predicted by one small table, not by the mixer. Less is faster and larger.
constexpr unsigned long_match = 8;
/// How far the line above is searched for the mark that ends a field.
constexpr std::size_t field_reach = 32;

std::size_t scale_for(std::size_t size) {
  return std::clamp(std::bit_ceil(size), least_scale, most_scale);
}

/// Hashes are used by their low bits, which the halves of a doubled table share.
std::uint32_t hash(std::uint64_t value) {
  return static_cast<std::uint32_t>((value * 0x9E3779B185EBCA87) >> 32 ^
                                    (value * 0x9E3779B185EBCA87) >> 47);
}

std::uint32_t hash(std::uint32_t context, std::uint32_t more) {
  return hash(std::uint64_t{more} << 32 | context);
}

/// Letters, digits, a sign, and anything past ASCII. Any other byte is a mark.
constexpr auto in_word = [] {
  std::array<bool, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte)
    table[byte] = byte - '0' < 10 || (byte | 32) - 'a' < 26 || byte == '-' || byte >= 128;
  return table;
}();

struct writer {
  static constexpr bool encodes = true;
  range_encoder& coder;

  unsigned code(unsigned bit, unsigned one) {
    coder.put_bit(bit, one);
    return bit;
  }
};

struct reader {
  static constexpr bool encodes = false;
  range_decoder& coder;

  unsigned code(unsigned /*unknown*/, unsigned one) { return coder.take_bit(one); }
};

template <class Coder>
bool code_flag(Coder& coder, bool flag, std::uint16_t& chance) {
  flag = coder.code(flag ? 1 : 0, chance) != 0;
  chance = static_cast<std::uint16_t>(flag ? chance + (65535 - chance) / 16 : chance - chance / 16);
  return flag;
}

// Places in size_chances_.
constexpr unsigned by_lines = 0, ends_at_first_line = 1, ends_at_later_line = 2, size_bits = 4;
constexpr unsigned size_width = std::bit_width(max_part_size);

}  // namespace

std::size_t line_model::memory(std::size_t capacity) {
  const std::size_t scale = scale_for(margin + capacity);
  return arena::footprint(margin + capacity) + arena::footprint<counter>(scale * counters_a_scale) +
         arena::footprint<std::uint32_t>(scale);
}

line_model::line_model(std::size_t capacity, arena memory)
    : limit_(margin + capacity), scale_(least_scale) {
  history_ = memory.take(limit_);
  std::fill_n(history_, margin, 0);
  counters_ = memory.take<counter>(scale_for(margin + capacity) * counters_a_scale);
  match_table_ = memory.take<std::uint32_t>(scale_for(margin + capacity));
  std::fill_n(counters_, scale_ * counters_a_scale, 0);
  std::fill_n(match_table_, scale_, 0);
  match_chances_.fill(61440);
  size_chances_.fill(32768);
}

/// Both halves start as the old table, so each context finds what it had, whichever its new bit is.
void line_model::grow_tables() {
  std::copy_n(counters_, scale_ * counters_a_scale, counters_ + scale_ * counters_a_scale);
  std::copy_n(match_table_, scale_, match_table_ + scale_);
  scale_ *= 2;
}

/// Keeps `above_` in the same field of the line before, and at or before the start of this one.
void line_model::follow_columns(unsigned byte) {
  if (in_word[byte]) {
    word_ = hash(word_, byte);
    if (above_ < line_start_ && in_word[history_[above_]]) ++above_;
    return;
  }
  word_ = 0;
  if (byte == '\n') {
    match_ = above_ = std::exchange(line_start_, size_);
    match_length_ = 0;
    field_ = 0;
    return;
  }
  field_ = hash(field_, byte);
  const std::size_t end = std::min(above_ + field_reach, line_start_);
  for (std::size_t place = above_; place < end; ++place) {
    if (history_[place] == byte) {
      above_ = place + 1;
      if (match_length_ < 2) match_ = above_;
      break;
    }
  }
}

/// Moves to the last place with the same context, if more bytes agree there than have been guessed.
void line_model::follow_match(bool hit) {
  const auto before = [&](std::size_t place) { return load<std::uint64_t>(history_ + place - 8); };
  const std::uint64_t last = before(size_);
  const std::size_t found =
      margin + std::exchange(match_table_[hash(last >> (64 - 8 * match_order)) & (scale_ - 1)],
                             static_cast<std::uint32_t>(size_ - margin));
  ++match_;
  match_length_ = hit ? std::min(match_length_ + 1, long_match) : 0;
  misses_ = misses_ << 1 | (hit ? 0 : 1);
  if (match_length_ == long_match) return;
  const auto agreeing = static_cast<unsigned>(std::countl_zero(last ^ before(found))) / 8;
  if (agreeing >= match_order && agreeing > match_length_) {
    match_ = found;
    match_length_ = std::min(agreeing, long_match);
  }
}

/// `match_` and `above_` are always below `size_`, so an encoder sees only what a decoder does.
template <class Coder>
unsigned line_model::code_byte(Coder& coder, unsigned byte) {
  if (size_ == scale_ && scale_ < most_scale) grow_tables();
  const auto last = load<std::uint32_t>(history_ + size_ - 4);
  const unsigned guess = history_[match_];
  const unsigned above = history_[above_];
  const unsigned agree = guess == above ? 1 : 0;
  const std::size_t mask = scale_ * counters_a_scale - 1;
  const auto pick = [&](std::uint32_t context, std::uint32_t more) {
    return counters_ + (hash(context, more) & mask);
  };
  const std::uint32_t place = field_ + word_;

  bool hit = byte == guess;
  if (match_length_ == long_match) {
    hit =
        code_flag(coder, hit,
                  match_chances_[hash(field_, guess + (last >> 24 << 8)) % match_chances_.size()]);
  } else {
    const counter_set inputs = {pick(match_length_ | (misses_ & 63) << 4 | agree << 10, 0x100),
                                pick(last >> 16, 0x200 + guess), pick(place, 0x300 + guess)};
    hit = mix_bit(coder, hit ? 1 : 0, inputs, guess_weights_[2 * match_length_ + agree]) != 0;
  }
  if (hit) {
    byte = guess;
  } else {
    // The bits so far, below a leading 1.
    unsigned known = 1;
    for (unsigned nibble = 0; nibble < 2; ++nibble) {
      const auto slot = [&](std::uint32_t context, std::uint32_t kind) {
        return counters_ + (hash(context, kind + known) & mask & ~(slot_size - 1));
      };
      const counter_set slots = {slot(field_ + guess, 0x400), slot(last >> 24, 0x500),
                                 slot(place, 0x600)};
      for (unsigned node = 1, depth = 4 * nibble; node < slot_size; ++depth) {
        counter_set nodes;
        for (unsigned i = 0; i < mixer_inputs; ++i) nodes[i] = slots[i] + node;
        const unsigned as_guess = (256 + guess) >> (8 - depth) == known ? 1 : 0;
        const unsigned bit =
            mix_bit(coder, byte >> (7 - depth) & 1, nodes, literal_weights_[2 * depth + as_guess]);
        node = 2 * node + bit;
        known = 2 * known + bit;
      }
    }
    byte = known - 256;
  }
  history_[size_++] = static_cast<std::uint8_t>(byte);
  follow_match(hit);
  follow_columns(byte);
  return byte;
}

/// Each bit is predicted by its place, and by whether a 1 has come yet.
template <class Coder>
std::size_t line_model::code_size(Coder& coder, std::size_t size) {
  std::size_t known = 0;
  for (unsigned place = size_width; place-- > 0;) {
    std::uint16_t& chance = size_chances_[size_bits + 2 * place + (known != 0 ? 1 : 0)];
    known = 2 * known + (code_flag(coder, (size >> place & 1) != 0, chance) ? 1 : 0);
  }
  return known;
}

/// A part that ends in a newline says after each one whether it ends, which is nearly free. An
/// encoder has put the part after the history.
template <class Coder>
void line_model::code_part(Coder coder, std::size_t size) {
  const std::size_t start = size_;
  const std::size_t most = std::min(max_part_size, room());
  const bool lines = code_flag(coder, Coder::encodes && history_[start + size - 1] == '\n',
                               size_chances_[by_lines]);
  if (!lines) size = code_size(coder, size);
  if (!lines && size - 1 >= most) throw_corrupt("a flushed part's size is out of range");
  for (unsigned ending = ends_at_first_line; size_ - start < most;) {
    const unsigned byte = code_byte(coder, Coder::encodes ? history_[size_] : 0);
    const bool whole = size_ - start == size;
    if (!lines && whole) return;
    if (lines && byte == '\n') {
      if (code_flag(coder, whole, size_chances_[ending])) return;
      ending = ends_at_later_line;
    }
  }
  throw_corrupt("a flushed part does not end");
}

void line_model::encode(byte_view part, range_encoder& coder) {
  std::ranges::copy(part, history_ + size_);
  run_tuned([&] { code_part(writer{coder}, part.size()); });
}

void line_model::decode(range_decoder& coder) {
  run_tuned([&] { code_part(reader{coder}, 0); });
}

}  // namespace entz::live
