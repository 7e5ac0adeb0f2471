#include "transforms/part.hpp"

namespace entz {
namespace {

/// Whether a block whose header gives `block_kind` may have a part of the method `row`, in any
/// variant. These need little memory beside the block's own method.
bool allows(std::uint8_t block_kind, const method_row& row) {
  if (row.name == method::stored || row.name == method::lz) return true;
  return method_of_kind(block_kind)->name == method::mixing && row.name != method::mixing;
}

}  // namespace

std::uint8_t plain_kind(const options& settings) {
  const method_row& row = choose_method(settings);
  return static_cast<std::uint8_t>(row.id * kind_variants + row.unit->plan(settings).variant);
}

std::size_t part_decode_memory(std::uint8_t block_kind, std::size_t size) {
  std::size_t most = payload_decode_memory(block_kind, size);
  for (unsigned id = 0; const method_row* const row = find_method(id); ++id) {
    for (unsigned variant = 0; allows(block_kind, *row) && variant < row->unit->variants; ++variant)
      most = std::max(most, row->unit->decode_memory(size, variant));
  }
  return most;
}

void decode_part(std::uint8_t block_kind, byte_view part, byte_span out, arena scratch) {
  const std::uint8_t kind = take_byte(part);
  const method_row* const row = kind < transformed_mark ? method_of_kind(kind) : nullptr;
  if (row == nullptr || (kind != block_kind && !allows(block_kind, *row)))
    throw_corrupt("a part of a block names a method that the block does not allow");
  row->unit->decode(part, out, kind % kind_variants, scratch);
}

}  // namespace entz
