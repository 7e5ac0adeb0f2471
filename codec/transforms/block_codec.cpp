#include "transforms/block_codec.hpp"

namespace entz {

std::size_t payload_encode_memory(std::size_t size, const options& settings) {
  return choose_method(settings).unit->encode_memory(size, settings);
}

coded_payload encode_payload(byte_view in, std::uint64_t /*check*/, byte_span out,
                             const options& settings, arena scratch) {
  const method_row& row = choose_method(settings);
  if (const std::size_t size = row.unit->encode(in, {}, out, settings, scratch)) {
    const unsigned kind = row.id * kind_variants + row.unit->plan(settings).variant;
    return {static_cast<std::uint8_t>(kind), size};
  }
  std::ranges::copy(in, out.begin());
  return {stored_id * kind_variants, in.size()};
}

const method_row* method_of_kind(std::uint8_t kind) {
  const method_row* const row = find_method(kind / kind_variants);
  return row != nullptr && kind % kind_variants < row->unit->variants ? row : nullptr;
}

std::size_t payload_decode_memory(std::uint8_t kind, std::size_t size) {
  return method_of_kind(kind)->unit->decode_memory(size, kind % kind_variants);
}

void decode_payload(std::uint8_t kind, std::uint64_t /*check*/, byte_view payload, byte_span out,
                    arena scratch) {
  method_of_kind(kind)->unit->decode(payload, out, kind % kind_variants, scratch);
}

}  // namespace entz
