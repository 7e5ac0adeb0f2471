#include "frame/live/parts.hpp"

#include "base/checksum.hpp"

namespace entz::live {
namespace {

constexpr std::size_t word_size = 4;
/// Before a code: an opener, and the code's prefix.
constexpr std::size_t lead_room = max_header_size + max_prefix_size;
constexpr std::size_t out_size = lead_room + max_code_size + word_size + part_check_size;

/// A stored block's header, less a part's prefix and check.
constexpr std::size_t tolerated_growth = 24;

/// Each check covers the one before, and the first covers the opener's seal, which binds a part to
/// its position. The code is covered too, since some of its last bits change nothing.
std::uint64_t next_chain(std::uint64_t chain, byte_view data, byte_view code) {
  std::array<std::uint8_t, 24> links;
  store(&links[0], chain);
  store(&links[8], checksum(data));
  store(&links[16], checksum(code));
  return checksum(links);
}

std::uint32_t closing_seal(const record& opener, const std::uint8_t* closer) {
  std::array<std::uint8_t, closer_size> fields;
  std::copy_n(closer, closer_size - sizeof opener.seal, fields.begin());
  store(&fields[closer_size - sizeof opener.seal], opener.seal);
  return static_cast<std::uint32_t>(checksum(fields));
}

}  // namespace

std::size_t parts_memory(std::size_t capacity) {
  return arena::footprint(out_size) + line_model::memory(capacity);
}

part_prefix parse_prefix(byte_view prefix) {
  if (prefix.back() >= 0x80) throw_corrupt("a flushed part's length is out of range");
  const std::size_t size = take_varint(prefix);
  return {size != 0 ? size + part_check_size : closer_size, size == 0};
}

record closed_record(record opener, std::size_t payload_size, byte_view closer) {
  const auto seal = load<std::uint32_t>(&closer[12]);
  if (seal != closing_seal(opener, closer.data()))
    throw_corrupt("the closer of a block of parts fails its check");
  const std::size_t size = load<std::uint32_t>(closer.data());
  if (size - 1 >= opener.size) throw_corrupt("a closer's size is out of range");
  opener.size = size;
  opener.payload_size = payload_size + 1 + closer_size;
  opener.check = load<std::uint64_t>(&closer[4]);
  opener.seal = seal;
  return opener;
}

part_writer::part_writer(const position& at, std::size_t capacity, arena memory)
    : opener_{.at = at, .kind = record::parts_kind, .size = capacity},
      out_(memory.take(out_size)),
      model_(capacity, memory) {
  seal_header(opener_, opener_bytes_);
  chain_ = opener_.seal;
}

byte_view part_writer::add(byte_view part) {
  std::uint8_t* const code = out_ + lead_room;
  range_encoder coder({code, std::min(part.size() + tolerated_growth, max_code_size)});
  model_.encode(part, coder);
  const std::size_t last_word = coder.finish_round() - word_size;
  if (coder.full()) return {};

  // The last word goes without its low bytes, if they are zero.
  const auto word = load<std::uint32_t>(code + last_word);
  const auto dropped = static_cast<unsigned>(std::countr_zero(word | 1U << 24)) / 8;
  store(code + last_word, word >> 8 * dropped);
  const std::size_t code_size = last_word + word_size - dropped;
  chain_ = next_chain(chain_, part, {code, code_size});
  std::uint8_t* const end = code + code_size + part_check_size;
  store(code + code_size, static_cast<std::uint32_t>(chain_));

  std::uint8_t* start = code - varint_size(code_size);
  put_varint(start, code_size);
  payload_size_ += static_cast<std::size_t>(end - start);
  if (size_ == 0)
    start = std::copy_backward(&opener_bytes_[0], &opener_bytes_[opener_.header_size], start);
  size_ += part.size();
  return {start, end};
}

byte_view part_writer::close(record& header) {
  std::uint8_t* const closer = out_ + 1;
  out_[0] = 0;
  store(closer, static_cast<std::uint32_t>(size_));
  store(closer + 4, checksum(model_.history().first(size_)));
  store(closer + 12, closing_seal(opener_, closer));
  header = closed_record(opener_, payload_size_, {closer, closer_size});
  return {out_, 1 + closer_size};
}

part_reader::part_reader(const record& opener, arena memory)
    : opener_(opener),
      words_(memory.take(out_size)),
      model_(opener.size, memory),
      chain_(opener.seal) {}

byte_view part_reader::add(byte_view body) {
  const byte_view code = body.first(body.size() - part_check_size);
  const std::size_t last_word = (code.size() - 1) / word_size * word_size;
  std::copy_n(code.data(), last_word, words_);
  store(words_ + last_word, std::uint32_t{0});
  std::copy_backward(&code[last_word], code.data() + code.size(), words_ + last_word + word_size);

  const std::size_t start = model_.history().size();
  range_decoder coder({words_, last_word + word_size});
  model_.decode(coder);
  const byte_view data = model_.history().subspan(start);
  chain_ = next_chain(chain_, data, code);
  if (static_cast<std::uint32_t>(chain_) != load<std::uint32_t>(&body[code.size()]))
    throw_corrupt("a flushed part fails its check");
  payload_size_ += varint_size(code.size()) + body.size();
  return data;
}

record part_reader::close(byte_view closer) const {
  const record header = closed_record(opener_, payload_size_, closer);
  if (header.size != model_.history().size() || header.check != checksum(model_.history()))
    throw_corrupt("a block's data fails its checksum");
  return header;
}

}  // namespace entz::live
