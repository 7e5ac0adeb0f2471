#include "frame/repeats/repeat_block.hpp"

#include "frame/faults.hpp"

namespace entz::repeats {

footprint encode_footprint(const options& settings) {
  const std::size_t size = settings.block_size;
  return {size + list_memory(max_block_size), size + list_memory(max_block_size),
          std::max(payload_encode_memory(size, settings), list_encode_memory(max_block_size))};
}

footprint decode_footprint(const record& block) {
  const std::size_t kept = block.kept.size;
  return {block.payload_size,
          kept + list_memory(block.size) + std::min(block.size, expander::most_joined),
          std::max(list_decode_memory(block.size),
                   kept != 0 ? payload_decode_memory(block.kept.kind, kept) : 0)};
}

std::size_t payload_room(const deduplicated& block) {
  return list_room(block.list) + block.kept->bytes.size();
}

record encode(const deduplicated& block, byte_span out, const options& settings, buffer& scratch) {
  const arena memory(scratch.first(list_encode_memory(min_copy * block.list.copies.size())));
  const written_list list = write_list(block.list, block.kept->name.decoded, out, memory);
  const byte_view kept = block.kept->bytes;
  coded_payload coded = {stored_id * kind_variants, 0};
  if (!kept.empty()) {
    coded =
        encode_payload(kept, block.list.kept_check, out.subspan(list.size, kept.size()), settings,
                       arena(scratch.first(payload_encode_memory(kept.size(), settings))));
  }
  return {.at = {},
          .kind = record::repeats_kind,
          .size = block.size,
          .payload_size = list.size + coded.size,
          .check = list.check,
          .kept = {settings.long_window, coded.kind, kept.size()}};
}

run_list decode_list(const record& block, std::uint64_t offset, byte_view payload,
                     buffer& scratch) {
  const arena memory(scratch.first(list_decode_memory(block.size)));
  return located(offset, [&] { return read_list(block, payload, memory); });
}

kept_pointer decode_kept(const record& kept, std::uint64_t offset, byte_view payload,
                         buffer& scratch) {
  auto block = std::make_shared<kept_block>();
  block->name = name_of(kept);
  const byte_span bytes = block->store.first(kept.size);
  if (!bytes.empty()) decode_block(kept, offset, payload, bytes, scratch);
  block->bytes = bytes;
  return block;
}

void expander::start(const record& header, std::uint64_t offset, unexpanded block) {
  sources_ = {block.kept};
  for (const block_name& name : block.list.sources) {
    sources_.push_back(window_.find(name));
    if (!sources_.back()) throw_damaged(offset, no_source);
  }
  for (std::size_t index = 0; index < block.list.runs.size(); ++index) {
    if (!block.list.fits(index, sources_[block.list.runs[index].source]->bytes.size()))
      throw_damaged(offset, not_kept);
  }
  list_ = std::move(block.list);
  next_ = 0;
  window_.add(std::move(block.kept), header.kept.window);
}

byte_view expander::run_bytes(std::size_t index) const {
  const run& each = list_.runs[index];
  return sources_[each.source]->bytes.subspan(each.offset, list_.size_of(index));
}

void expander::join(std::size_t end, byte_span out) {
  for (std::uint8_t* to = out.data(); next_ < end; ++next_) {
    const byte_view bytes = run_bytes(next_);
    to = std::copy_n(bytes.data(), bytes.size(), to);
  }
}

byte_view expander::next() {
  const std::size_t count = list_.runs.size();
  if (next_ == count) {
    sources_.clear();
    return {};
  }
  const std::size_t start = list_.start_of(next_);
  std::size_t end = next_ + 1;
  while (end < count && list_.runs[end].end - start <= most_joined) ++end;
  if (end == next_ + 1) return run_bytes(next_++);
  const byte_span room = joined_.first(std::min<std::size_t>(list_.runs.back().end, most_joined));
  join(end, room);
  return room.first(list_.start_of(end) - start);
}

}  // namespace entz::repeats
