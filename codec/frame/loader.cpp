#include "frame/loader.hpp"

#include "frame/faults.hpp"
#include "frame/live/part_walk.hpp"

namespace entz {

void block_loader::admit(const record& block, std::uint64_t offset, std::uint64_t held,
                         buffer& store) {
  const footprint need = admit_block(block, offset, held, limit_);
  const footprint grown =
      need.covering({payload_.capacity(), store.capacity(), scratch_.capacity()});
  if (held + grown.total() <= limit_) return;
  payload_ = {};
  scratch_ = {};
  store = {};
}

byte_view block_loader::fetch(const record& block, std::uint64_t offset, std::size_t most,
                              std::size_t known) {
  const byte_span room = payload_.first(std::min(block.payload_size, most), known);
  const byte_span rest = room.subspan(std::min(known, room.size()));
  if (read_at(input_, offset + block.header_size + known, rest).size() < rest.size())
    throw_truncated(input_.size);
  return room;
}

byte_view block_loader::load(const record& block, std::uint64_t offset, buffer& store) {
  if (block.has_parts()) {
    byte_view data;
    const record opener = read_header(input_, offset);
    if (!opener.has_parts()) throw_damaged(offset, input_changed);
    admit(opener, offset, 0, store);
    if (live::decode_parts(input_, opener, offset, store, data) != block)
      throw_damaged(offset, input_changed);
    return data;
  }
  const byte_span out = store.first(block.size);
  decode_block(block, offset, fetch(block, offset), out, scratch_);
  return out;
}

std::span<const header_run> block_loader::load_headers(const record& block, std::uint64_t offset,
                                                       buffer& store) {
  if (block.kind < transformed_mark) return {};
  const byte_view lead = fetch(block, offset, header_lead_size);
  const header_prefix prefix = located(
      offset, [&] { return measure_headers(block.kind, block.size, block.payload_size, lead); });
  if (prefix.size == 0) return {};
  const byte_view bytes = fetch(block, offset, prefix.size, lead.size());
  const arena memory(store.first(prefix.memory));
  return located(offset, [&] { return decode_headers(block.check, block.size, bytes, memory); });
}

repeats::run_list block_loader::load_list(const record& block, std::uint64_t offset) {
  const byte_view lead = fetch(block, offset, max_varint_size);
  const std::size_t size = located(offset, [&] { return repeats::list_size(lead, block); });
  return repeats::decode_list(block, offset, fetch(block, offset, size, lead.size()), scratch_);
}

repeats::kept_pointer block_loader::load_kept(const record& kept, std::uint64_t offset) {
  return repeats::decode_kept(kept, offset, fetch(kept, offset), scratch_);
}

}  // namespace entz
