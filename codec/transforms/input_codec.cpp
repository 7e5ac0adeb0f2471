#include "transforms/input_codec.hpp"

#include "transforms/detection/detection.hpp"

namespace entz {
namespace {

// The other methods would spend more time on detection than on coding, and have no use for it.
bool models_contents(const method_row& row) { return row.name == method::mixing; }

}  // namespace

std::size_t input_encode_memory(std::size_t size, std::size_t extents, const options& settings) {
  const method_row& row = choose_method(settings);
  return (models_contents(row) ? detection_memory(size, extents) : 0) +
         row.unit->encode_memory(size, settings);
}

coded_payload encode_input(byte_view in, extent_list extents, byte_span out,
                           const options& settings, arena scratch) {
  const method_row& row = choose_method(settings);
  if (models_contents(row)) extents = detect_contents(in, extents, settings.level, scratch);
  if (const std::size_t size = row.unit->encode(in, extents, out, settings, scratch)) {
    const unsigned kind = row.id * kind_variants + row.unit->plan(settings).variant;
    return {static_cast<std::uint8_t>(kind), size};
  }
  std::copy(in.begin(), in.end(), out.begin());
  return {stored_id * kind_variants, in.size()};
}

}  // namespace entz
