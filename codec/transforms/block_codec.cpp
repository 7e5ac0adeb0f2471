#include "transforms/block_codec.hpp"

#include "transforms/input_codec.hpp"
#include "transforms/input_kind.hpp"
#include "transforms/level_order.hpp"
#include "transforms/planner.hpp"
#include "transforms/transformed.hpp"

namespace entz {
namespace {

std::size_t level_memory(std::size_t size, const options& settings) {
  if (!takes_transforms(choose_method(settings))) return input_encode_memory(size, 0, settings);
  return planned_memory(size, settings);
}

coded_payload encode_level(byte_view in, std::uint64_t check, byte_span out,
                           const options& settings, arena scratch) {
  const block_plan plan = plan_block(in, out, settings, scratch);
  if (const std::size_t size = encode_transformed(in, check, plan, out, settings, scratch))
    return {static_cast<std::uint8_t>(transformed_mark + plain_kind(settings)), size};
  return encode_input(in, {}, out, settings, scratch);
}

/// Lower kinds of mixing have a branch filter of their own, and are never transformed.
constexpr std::uint8_t least_transformed_mixing = 0xC3;

constexpr level_coder one_level = {level_memory, encode_level};

}  // namespace

std::size_t payload_encode_memory(std::size_t size, const options& settings) {
  return smallest_payload_memory(one_level, size, settings);
}

coded_payload encode_payload(byte_view in, std::uint64_t check, byte_span out,
                             const options& settings, arena scratch) {
  return encode_smallest(one_level, in, check, out, settings, scratch);
}

const method_row* method_of_kind(std::uint8_t kind) {
  const method_row* const row = find_method(kind % transformed_mark / kind_variants);
  if (row == nullptr || kind % kind_variants >= row->unit->variants) return nullptr;
  if (kind < transformed_mark) return row;
  if (row->name == method::mixing && kind < least_transformed_mixing) return nullptr;
  return takes_transforms(*row) ? row : nullptr;
}

std::size_t payload_decode_memory(std::uint8_t kind, std::size_t size) {
  if (kind >= transformed_mark) return transformed_decode_memory(kind % transformed_mark, size);
  return method_of_kind(kind)->unit->decode_memory(size, kind % kind_variants);
}

void decode_payload(std::uint8_t kind, std::uint64_t check, byte_view payload, byte_span out,
                    arena scratch) {
  if (kind >= transformed_mark) {
    decode_transformed(kind % transformed_mark, check, payload, out, scratch);
  } else {
    method_of_kind(kind)->unit->decode(payload, out, kind % kind_variants, scratch);
  }
}

}  // namespace entz
