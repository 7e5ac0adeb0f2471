#include "frame/block.hpp"

#include <algorithm>
#include <string>

#include "base/checksum.hpp"
#include "frame/faults.hpp"

namespace entz {

record encode_block(byte_view in, byte_span out, const options& settings, buffer& scratch) {
  const std::uint64_t check = checksum(in);
  const arena memory(scratch.first(payload_encode_memory(in.size(), settings)));
  const coded_payload coded = encode_payload(in, check, out, settings, memory);
  return {
      .at = {}, .kind = coded.kind, .size = in.size(), .payload_size = coded.size, .check = check};
}

const method_row& method_of(const record& block, std::uint64_t offset) {
  if (const method_row* const row = method_of_kind(block.kind)) return *row;
  throw_newer(offset, "method " + std::to_string(block.kind / kind_variants) + ", variant " +
                          std::to_string(block.kind % kind_variants));
}

footprint admit_block(const record& block, std::uint64_t offset, std::uint64_t limit) {
  method_of(block, offset);
  const footprint need = {block.payload_size, block.size,
                          payload_decode_memory(block.kind, block.size)};
  require_memory("decoding a block", need.total(), limit);
  return need;
}

void decode_block(const record& block, std::uint64_t offset, byte_view payload, byte_span out,
                  buffer& scratch) {
  const arena memory(scratch.first(payload_decode_memory(block.kind, block.size)));
  try {
    decode_payload(block.kind, block.check, payload, out, memory);
    if (checksum(out) != block.check) throw_corrupt("a block's data fails its checksum");
  } catch (const error& failure) {
    std::ranges::fill(out, 0);
    if (failure.code() == errc::unsupported) throw_newer(offset, failure.what());
    throw_damaged(offset, failure.what());
  }
}

}  // namespace entz
