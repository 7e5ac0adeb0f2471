#include "transforms/input_codec.hpp"

namespace entz {

std::size_t input_encode_memory(std::size_t size, std::size_t /*extents*/,
                                const options& settings) {
  return choose_method(settings).unit->encode_memory(size, settings);
}

coded_payload encode_input(byte_view in, extent_list extents, byte_span out,
                           const options& settings, arena scratch) {
  const method_row& row = choose_method(settings);
  if (const std::size_t size = row.unit->encode(in, extents, out, settings, scratch)) {
    const unsigned kind = row.id * kind_variants + row.unit->plan(settings).variant;
    return {static_cast<std::uint8_t>(kind), size};
  }
  std::copy(in.begin(), in.end(), out.begin());
  return {stored_id * kind_variants, in.size()};
}

}  // namespace entz
