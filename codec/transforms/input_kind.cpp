#include "transforms/input_kind.hpp"

namespace entz {

std::uint8_t plain_kind(const options& settings) {
  const method_row& row = choose_method(settings);
  return static_cast<std::uint8_t>(row.id * kind_variants + row.unit->plan(settings).variant);
}

std::size_t input_decode_memory(std::uint8_t block_kind, std::size_t size) {
  std::size_t most = payload_decode_memory(block_kind, size);
  for (unsigned variant = 0; variant < lz_method.variants; ++variant)
    most = std::max(most, lz_method.decode_memory(size, variant));
  return most;
}

void decode_input(std::uint8_t block_kind, byte_view coded, byte_span out, arena scratch) {
  const std::uint8_t kind = take_byte(coded);
  const method_row* const row = kind < transformed_mark ? method_of_kind(kind) : nullptr;
  if (row == nullptr ||
      (kind != block_kind && row->name != method::stored && row->name != method::lz))
    throw_corrupt("an input of a block names a method that the block does not allow");
  row->unit->decode(coded, out, kind % kind_variants, scratch);
}

}  // namespace entz
