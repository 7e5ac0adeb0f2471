#include "frame/block.hpp"

#include <algorithm>
#include <string>

#include "frame/checksum.hpp"
#include "frame/faults.hpp"

namespace entz {

record encode_block(byte_view in, byte_span out, const options& settings, buffer& scratch) {
  const method_row& row = choose_method(settings);
  record header{.at = {}, .size = in.size(), .check = checksum(in)};
  const arena memory(scratch.first(row.unit->encode_memory(in.size(), settings)));
  header.payload_size = row.unit->encode(in, out, settings, memory);
  header.kind =
      static_cast<std::uint8_t>(row.id * record::variants + row.unit->plan(settings).variant);
  if (header.payload_size == 0) {
    std::ranges::copy(in, out.begin());
    header.payload_size = in.size();
    header.kind = stored_id * record::variants;
  }
  return header;
}

const method_row& method_of(const record& block, std::uint64_t offset) {
  const unsigned id = block.kind / record::variants;
  const unsigned variant = block.kind % record::variants;
  const method_row* const row = find_method(id);
  if (row == nullptr || variant >= row->unit->variants) {
    throw_newer(offset, "method " + std::to_string(id) + ", variant " + std::to_string(variant));
  }
  return *row;
}

footprint admit_block(const record& block, std::uint64_t offset, std::uint64_t limit) {
  const block_method& unit = *method_of(block, offset).unit;
  const footprint need = {block.payload_size, block.size,
                          unit.decode_memory(block.size, block.kind % record::variants)};
  require_memory("decoding a block", need.total(), limit);
  return need;
}

void decode_block(const record& block, std::uint64_t offset, byte_view payload, byte_span out,
                  buffer& scratch) {
  const block_method& unit = *method_of(block, offset).unit;
  const unsigned variant = block.kind % record::variants;
  const arena memory(scratch.first(unit.decode_memory(block.size, variant)));
  try {
    unit.decode(payload, out, variant, memory);
    if (checksum(out) != block.check) throw_corrupt("a block's data fails its checksum");
  } catch (const error& failure) {
    std::ranges::fill(out, 0);
    throw_damaged(offset, failure.what());
  }
}

}  // namespace entz
