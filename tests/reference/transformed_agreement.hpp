// Puts the same transformed payload to the codec and to the second decoder.
#pragma once

#include "reference/agreement.hpp"
#include "transforms/block_codec.hpp"
#include "transforms/table.hpp"

namespace entz::reference {

struct coded_block {
  std::uint8_t kind;
  std::uint64_t check;
  bytes payload;
  std::size_t size;

  /// Each buffer is on the heap and of the exact size, and starts out full of litter.
  [[nodiscard]] bytes by_codec() const {
    bytes out(size, std::byte{0xA5});
    bytes scratch(payload_decode_memory(kind, size), std::byte{0xA5});
    entz::decode_payload(kind, check, as_numbers(payload), as_writable_numbers(out),
                         arena(as_writable_numbers(scratch)));
    return out;
  }

  [[nodiscard]] verdicts by_both() const {
    return {verdict_of<error>([&] { return by_codec(); }),
            verdict_of<refusal>([&] { return decode_payload(kind, payload, size, check); })};
  }

  /// Decodes the header prefix alone, and calls visit(offset, bytes) for each run.
  template <class Visit>
  void visit_headers(Visit visit) const {
    const byte_view all = as_numbers(payload);
    const header_prefix prefix =
        measure_headers(kind, size, all.size(), all.first(std::min(all.size(), header_lead_size)));
    if (prefix.size == 0) return;
    const bytes exact(payload.data(), payload.data() + prefix.size);
    bytes scratch(prefix.memory, std::byte{0xA5});
    for (const header_run& run :
         decode_headers(check, size, as_numbers(exact), arena(as_writable_numbers(scratch))))
      visit(run.offset, std::as_bytes(run.bytes));
  }

  /// Whether the runs of the prefix are bytes of `data`. Throws if the prefix is refused.
  [[nodiscard]] bool headers_agree_with(const bytes& data) const {
    bool agree = true;
    visit_headers([&](std::size_t offset, std::span<const std::byte> run) {
      agree = agree && offset + run.size() <= data.size() &&
              std::equal(run.begin(), run.end(), &data[offset]);
    });
    return agree;
  }
};

enum class fate { declined, restored, lost };

/// Applies a transform to `data` with the classifier bypassed, and undoes it.
inline fate round_trip(const transform& unit, const bytes& data, std::uint32_t parameter) {
  constexpr std::size_t position = 77;
  bytes work = data;
  bytes room(streams_room(data.size()), std::byte{0xA5});
  bytes scratch(unit.encode_memory(data.size()), std::byte{0xA5});
  std::vector<extent> extents(8);
  stream_writer writer(as_writable_numbers(room), extents);
  if (!unit.apply(as_writable_numbers(work), position, parameter, writer,
                  arena(as_writable_numbers(scratch))))
    return work == data && writer.bytes().empty() ? fate::declined : fate::lost;
  const bytes exact(room.data(), room.data() + writer.bytes().size());
  byte_view streams = as_numbers(exact);
  scratch = bytes(unit.decode_memory(data.size()), std::byte{0x5A});
  unit.undo(as_writable_numbers(work), position, streams, arena(as_writable_numbers(scratch)));
  return work == data && streams.empty() ? fate::restored : fate::lost;
}

/// The row of headers and then the others.
inline std::vector<const transform_row*> all_rows() {
  std::vector<const transform_row*> rows = {&header_row()};
  for (const transform_row& row : region_rows()) rows.push_back(&row);
  return rows;
}

/// A parameter that the row's own find() could give, chosen by any number.
inline std::uint32_t any_parameter(const transform_row& row, std::uint64_t choice) {
  if (row.name == region_kind::records) return static_cast<std::uint32_t>(2 + choice % 1023);
  return row.name == region_kind::columns ? static_cast<std::uint8_t>(",\t;| "[choice % 5]) : 0;
}

}  // namespace entz::reference
