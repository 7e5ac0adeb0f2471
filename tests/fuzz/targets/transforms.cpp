// Targets for the transform layer. Both cover every row of its table.
#include "reference/generator/transforms.hpp"
#include "fuzz/targets/target.hpp"
#include "reference/decoder/conventions.hpp"
#include "reference/transformed_agreement.hpp"

namespace entz::fuzz {
namespace {

constexpr std::size_t largest = 20'000;

/// The input is a kind, a size, a check and a payload. The seeds give each row a sealed region
/// list, and a header stream's check does not stop the parsing of anything but its entries.
void check_transformed(script in) {
  const auto kind = static_cast<std::uint8_t>(in.below(256) | transformed_mark);
  if (method_of_kind(kind) == nullptr) return;
  const std::size_t size = 1 + in.up_to(largest - 1);
  const std::uint64_t check = in.number();
  const reference::coded_block block = {kind, check, in.take(SIZE_MAX), size};
  const auto found = block.by_both();
  require(found.codec == found.reference, "both decoders give the same bytes, or both refuse");
  bool agree = false;
  outcome_of([&](bytes&) { agree = block.headers_agree_with(found.codec.value_or(bytes())); });
  require(!found.codec || agree, "the headers alone agree with the whole block");
}

bytes transformed_seed(unsigned number) {
  reference::generator maker(number);
  for (;;) {
    const reference::block made = reference::odd_transformed(maker, 300);
    reference::output seed;
    seed.u8(made.kind);
    seed.varint(made.data.size() - 1);
    seed.varint(reference::hash(made.data));
    if (made.payload.size() < 4000) return test::join({seed.written, made.payload});
  }
}

/// The input is a row, a parameter, a count of copies, and bytes. They serve as data to find and to
/// transform, and as hostile streams behind no check at all.
void check_row(script in) {
  const auto rows = reference::all_rows();
  const transform_row& row = *rows[in.below(rows.size())];
  const std::uint32_t parameter = reference::any_parameter(row, in.number());
  const std::size_t copies = 1 + in.below(8);
  const bytes text = in.take(SIZE_MAX);
  const bytes data = test::join(std::vector(copies, text));
  if (data.empty()) return;
  require(reference::round_trip(*row.unit, data, parameter) != reference::fate::lost,
          "a transform gives any bytes back");

  bytes scratch(row.unit->encode_memory(data.size()));
  const region found = row.unit->find(as_numbers(data), arena(as_writable_numbers(scratch)));
  require(found.start + found.size <= data.size(), "a region lies within what was searched");
  require(found.size == 0 ||
              reference::round_trip(*row.unit, test::slice(data, found.start, found.size),
                                    found.parameter) != reference::fate::lost,
          "a transform gives back the region that it found");

  outcome_of([&](bytes& holes) {
    holes.resize(data.size());
    byte_view streams = as_numbers(text);
    scratch = bytes(row.unit->decode_memory(holes.size()));
    row.unit->undo(as_writable_numbers(holes), 0, streams, arena(as_writable_numbers(scratch)));
  });
}

bytes row_seed(unsigned number) {
  reference::generator maker(number);
  const bytes choices = {std::byte(number), std::byte(number / 5), std::byte(number % 8)};
  return test::join({choices, test::slice(reference::odd_transformed(maker, 1000).data, 0, 4000)});
}

}  // namespace

const target transformed_target = {"transformed", check_transformed, transformed_seed};
const target transform_rows_target = {"rows", check_row, row_seed};

}  // namespace entz::fuzz
