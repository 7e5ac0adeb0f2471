#include "reference/decoder/parts.hpp"

#include <algorithm>
#include <bit>

#include "reference/decoder/arithmetic.hpp"

namespace entz::reference {
namespace {

// The flags of long[] come first.
constexpr std::size_t by_lines_flag = 4096, ends_flags = 4097, size_flags = 4099;

std::uint64_t mix64(std::uint64_t x) {
  const std::uint64_t y = x * 0x9E3779B185EBCA87;
  return y >> 32 ^ y >> 47;
}

std::uint64_t pair_hash(std::uint64_t a, std::uint64_t b) {
  return mix64((a & 0xFFFFFFFF) + (b << 32));
}

bool is_word_byte(unsigned byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
         (byte >= '0' && byte <= '9') || byte == '-' || byte >= 128;
}

int logarithm(int x) {
  const int k = static_cast<int>(std::bit_width(static_cast<unsigned>(x))) - 1;
  return 256 * k + (256 * x >> k);
}

int stretch(int c) {
  const int i = (c >> 5) + 1024;
  return logarithm(2 * i + 1) - logarithm(4095 - 2 * i);
}

int squash(int x) {
  const int i = (x + 3072) / 4;
  const std::int64_t odds = std::int64_t{64 + i % 64} << (i / 64);
  return static_cast<int>(65536 * odds / (odds + (1 << 18)));
}

template <class T>
void append_copy(std::vector<T>& table) {
  const std::vector<T> copy = table;
  table.insert(table.end(), copy.begin(), copy.end());
}

/// Each field is a value and its size.
std::uint64_t hash_of(std::initializer_list<std::pair<std::uint64_t, unsigned>> fields) {
  bytes all;
  for (const auto& [value, size] : fields) {
    for (unsigned i = 0; i < size; ++i) all.push_back(static_cast<std::byte>(value >> (8 * i)));
  }
  return hash(all);
}

}  // namespace

std::uint64_t part_model::last(unsigned count) const {
  std::uint64_t value = 0;
  for (unsigned i = 1; i <= count; ++i) value = 256 * value + h_[h_.size() - i];
  return value;
}

unsigned part_model::flag(std::size_t which, bool wanted) {
  unsigned& p = flags_.try_emplace(which, which < by_lines_flag ? 61440 : 32768).first->second;
  const unsigned bit = next_(p, wanted ? 1 : 0);
  p = bit == 1 ? p + (65535 - p) / 16 : p - p / 16;
  return bit;
}

unsigned part_model::mixed(weights& set, const std::array<std::size_t, 3>& places,
                           unsigned wanted) {
  constexpr std::array rate = {170, 100, 70, 50, 36, 26, 19, 13};
  const std::array c = {counters_[places[0]], counters_[places[1]], counters_[places[2]]};
  int sum = 0;
  for (unsigned i = 0; i < 3; ++i) sum += stretch(c[i]) * (set[i][c[i] & 7] + 28000);
  const int p = squash(std::clamp(sum >> 16, -3071, 3071));
  const unsigned bit = next_(static_cast<unsigned>(p), wanted);
  for (unsigned i = 0; i < 3; ++i) {
    const unsigned count = c[i] & 7;
    const int change = (stretch(c[i]) * ((bit == 1 ? 65536 : 0) - p) + 16384) >> 15;
    set[i][count] = std::clamp(set[i][count] + change, -110000, 110000);
    const int step = (((bit == 1 ? 4095 : -4096) - (c[i] >> 3)) * rate[count] + 128) >> 8;
    counters_[places[i]] = c[i] + 8 * step + (count < 7 ? 1 : 0);
  }
  return bit;
}

unsigned part_model::next_byte(unsigned wanted) {
  if (h_.size() == recent_.size() && recent_.size() < 16384) {
    append_copy(counters_);
    append_copy(recent_);
  }
  const auto at = [&](std::uint64_t a, std::uint64_t b) {
    return pair_hash(a, b) % counters_.size();
  };
  const unsigned guess = h_[match_];
  const unsigned agree = guess == h_[above_] ? 1 : 0;
  const std::uint64_t place = field_ + word_;
  const unsigned hit = length_ == 8
                           ? flag(pair_hash(field_, guess + 256 * last(1)) % 4096, wanted == guess)
                           : mixed(guess_weights_[length_][agree],
                                   {at(length_ + 16 * (misses_ % 64) + 1024 * agree, 0x100),
                                    at(last(2), 0x200 + guess), at(place, 0x300 + guess)},
                                   wanted == guess ? 1 : 0);
  unsigned known = hit == 1 ? 256 + guess : 1;
  std::array<std::size_t, 3> slots{};
  for (unsigned depth = 0, node = 1; known < 256; ++depth) {
    if (depth % 4 == 0) {
      slots = {at(field_ + guess, 0x400 + known), at(last(1), 0x500 + known),
               at(place, 0x600 + known)};
      node = 1;
    }
    for (std::size_t& slot : slots) slot = slot / 16 * 16 + node;
    const unsigned bit =
        mixed(literal_weights_[depth][(256 + guess) >> (8 - depth) == known ? 1 : 0], slots,
              wanted >> (7 - depth) & 1);
    node = 2 * node + bit;
    known = 2 * known + bit;
  }
  h_.push_back(known - 256);
  follow(known - 256, hit);
  return known - 256;
}

void part_model::follow(unsigned byte, unsigned hit) {
  const std::size_t n = h_.size();
  std::size_t& entry = recent_[mix64(last(4)) % recent_.size()];
  const std::size_t found = entry;
  entry = n;
  match_ += 1;
  length_ = hit == 1 ? std::min<std::size_t>(length_ + 1, 8) : 0;
  misses_ = 2 * misses_ + (1 - hit);
  std::size_t same = 0;
  while (same < 8 && h_[found - 1 - same] == h_[n - 1 - same]) ++same;
  if (same >= 4 && same > length_) {
    match_ = found;
    length_ = same;
  }

  if (is_word_byte(byte)) {
    word_ = pair_hash(word_, byte);
    if (above_ < line_ && is_word_byte(h_[above_])) above_ += 1;
  } else if (byte == 10) {
    match_ = above_ = line_;
    line_ = n;
    length_ = field_ = word_ = 0;
  } else {
    word_ = 0;
    field_ = pair_hash(field_, byte);
    for (std::size_t j = above_; j < std::min(above_ + 32, line_); ++j) {
      if (h_[j] != byte) continue;
      above_ = j + 1;
      if (length_ < 2) match_ = above_;
      break;
    }
  }
}

bytes part_model::part(const steered_bits& next, const bytes& wanted, bool by_lines) {
  next_ = next;
  bytes out;
  const auto decode_byte = [&] {
    must(out.size() < 16383 && h_.size() - 8 < capacity_, "a part must fit");
    const unsigned byte =
        next_byte(out.size() < wanted.size() ? std::to_integer<unsigned>(wanted[out.size()]) : 0);
    out.push_back(static_cast<std::byte>(byte));
    return byte;
  };
  if (flag(by_lines_flag, by_lines) == 1) {
    for (unsigned later = 0;; later = 1) {
      while (decode_byte() != 10) continue;
      if (flag(ends_flags + later, out.size() == wanted.size()) == 1) return out;
    }
  }
  std::size_t size = 0;
  for (std::size_t i = 14; i-- > 0;)
    size = 2 * size + flag(size_flags + 2 * i + (size != 0 ? 1 : 0), (wanted.size() >> i & 1) == 1);
  must(size != 0, "a part must not be empty");
  while (out.size() < size) decode_byte();
  return out;
}

std::uint64_t next_chain(std::uint64_t chain, const bytes& data, std::span<const std::byte> code) {
  return hash_of({{chain, 8}, {hash(data), 8}, {hash(code), 8}});
}

std::uint64_t closer_seal(const bytes& data, std::uint64_t opener_seal) {
  return hash_of({{data.size(), 4}, {hash(data), 8}, {opener_seal, 4}}) & 0xFFFFFFFF;
}

bytes read_parts(const header& opener, input& in) {
  must(opener.payload_size == 0 && opener.size <= 1 << 20, "an opener must have its sizes");
  part_model model(opener.size);
  bytes out;
  std::uint64_t chain = opener.seal;
  while (const std::uint64_t length = in.varint()) {
    must(length <= 16383, "a code must not be too long");
    const auto code = in.take(length);
    bytes words(code.begin(), code.end());
    words.insert(words.end() - static_cast<std::ptrdiff_t>(length % 4), (4 - length % 4) % 4,
                 std::byte{0});
    range_code bits(words);
    const bytes data = model.part([&](unsigned p, unsigned /*wanted*/) { return bits.bit(p); });
    chain = next_chain(chain, data, code);
    must(in.number(4) == (chain & 0xFFFFFFFF), "a part must match its check");
    out.insert(out.end(), data.begin(), data.end());
  }
  must(!out.empty() && in.number(4) == out.size() && in.number(8) == hash(out) &&
           in.number(4) == closer_seal(out, opener.seal),
       "the closer must match the parts");
  return out;
}

}  // namespace entz::reference
