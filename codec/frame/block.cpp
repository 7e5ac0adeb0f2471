#include "frame/block.hpp"

#include <algorithm>
#include <string>

#include "base/checksum.hpp"
#include "frame/faults.hpp"
#include "frame/live/parts.hpp"
#include "frame/repeats/repeat_block.hpp"

namespace entz {

record encode_block(byte_view in, byte_span out, const options& settings, buffer& scratch) {
  const std::uint64_t check = checksum(in);
  const arena memory(scratch.first(payload_encode_memory(in.size(), settings)));
  const coded_payload coded = encode_payload(in, check, out, settings, memory);
  return {
      .at = {}, .kind = coded.kind, .size = in.size(), .payload_size = coded.size, .check = check};
}

method method_of(const record& block, std::uint64_t offset) {
  if (block.has_parts()) return method::arithmetic;
  const std::uint8_t kind = block.has_repeats() ? block.kept.kind : block.kind;
  if (const method_row* const row = method_of_kind(kind)) return row->name;
  throw_newer(offset, "method " + std::to_string(kind / kind_variants) + ", variant " +
                          std::to_string(kind % kind_variants));
}

footprint admit_block(const record& block, std::uint64_t offset, std::uint64_t held,
                      std::uint64_t limit) {
  method_of(block, offset);
  footprint need;
  if (block.has_parts()) {
    need.output = live::parts_memory(block.size);
  } else if (block.has_repeats()) {
    need = repeats::decode_footprint(block);
  } else {
    need = {block.payload_size, block.size, payload_decode_memory(block.kind, block.size)};
  }
  const std::uint64_t window = std::max(held, block.kept.window);
  require_memory(window != 0 ? "decoding a block with its long window" : "decoding a block",
                 window + need.total(), limit);
  return need;
}

void decode_block(const record& block, std::uint64_t offset, byte_view payload, byte_span out,
                  buffer& scratch) {
  const arena memory(scratch.first(payload_decode_memory(block.kind, block.size)));
  try {
    located(offset, [&] {
      decode_payload(block.kind, block.check, payload, out, memory);
      if (checksum(out) != block.check) throw_corrupt("a block's data fails its checksum");
    });
  } catch (const error&) {
    std::ranges::fill(out, 0);
    throw;
  }
}

}  // namespace entz
