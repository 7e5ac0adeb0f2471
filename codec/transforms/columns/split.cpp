// Moves a table into streams: plans its fields, measures the plan against plain lz, and writes it.
#include "transforms/columns/columns.hpp"
#include "transforms/columns/table_writer.hpp"
#include "transforms/input_codec.hpp"

namespace entz::columns {
namespace {

// A plan's estimates do not see what lz would find across columns, or in text that only looks like
// a table. So a piece is coded both ways, which adds twice its share to the time. Dictionaries and
// code tables weigh more on a small piece, so a win is believed and a loss tried again on a larger.
constexpr std::size_t trial_share = 32;
constexpr std::size_t least_trial = 8 << 10;
constexpr std::size_t field_trial = 1 << 10;
constexpr std::size_t most_trial = 1 << 20;
constexpr std::size_t trial_growth = 4;
/// A gain of less than one part in this many is not worth the slower decoding.
constexpr std::size_t least_gain = 32;

constexpr options quick = {.level = 3, .method = method::lz};

bool beats_lz(byte_view piece, std::uint8_t separator, std::span<const field_plan> fields,
              extent* extents, arena scratch) {
  const byte_span room(scratch.take(piece.size()), piece.size());
  const std::optional<table_streams> streams =
      write_table(piece, separator, fields, room, extents, scratch);
  if (!streams) return false;
  const byte_span out(scratch.take(piece.size()), piece.size());
  const std::size_t plain = encode_input(piece, {}, out, quick, scratch).size;
  return encode_input(streams->bytes, streams->extents, out.first(streams->bytes.size()), quick,
                      scratch)
             .size < plain - plain / least_gain;
}

bool passes_trial(byte_view text, std::uint8_t separator, std::span<const field_plan> fields,
                  extent* extents, arena scratch) {
  const std::size_t most = std::min(text.size(), most_trial);
  std::size_t size =
      std::max({text.size() / trial_share, least_trial, fields.size() * field_trial});
  for (;; size *= trial_growth) {
    if (2 * size > most) size = most;
    if (beats_lz(text.subspan((text.size() - size) / 2, size), separator, fields, extents, scratch))
      return true;
    if (size == most) return false;
  }
}

}  // namespace

std::size_t split_memory(std::size_t size) {
  size = std::min(size, longest_region);
  const std::size_t streams = most_streams(most_fields(size));
  const std::size_t piece = std::min(size, most_trial);
  const std::size_t coding = arena::footprint(piece) + input_encode_memory(piece, streams, quick);
  return arena::footprint<field_plan>(most_fields(size)) + arena::footprint<extent>(streams) +
         std::max({plan_memory(size), write_memory(size),
                   arena::footprint(piece) + std::max(write_memory(piece), coding)});
}

bool split_table(byte_span bytes, std::size_t /*position*/, std::uint32_t parameter,
                 stream_writer& streams, arena scratch) {
  if (bytes.size() > longest_region) return false;
  // A digit would be taken for part of a number, and a zero for what lies past the text.
  const auto separator = static_cast<std::uint8_t>(parameter);
  if (separator == 0 || (separator >= '0' && separator <= '9')) return false;
  auto* const plans = scratch.take<field_plan>(most_fields(bytes.size()));
  const std::span<const field_plan> fields = plan_fields(bytes, separator, plans, scratch);
  auto* const extents = scratch.take<extent>(most_streams(fields.size()));
  if (fields.empty() || !passes_trial(bytes, separator, fields, extents, scratch)) return false;

  const byte_span room =
      streams.room().first(std::min(streams.room().size(), streams_room(bytes.size())));
  const std::optional<table_streams> written =
      write_table(bytes, separator, fields, room, extents, scratch);
  if (!written) return false;
  for (const extent stream : written->extents) streams.add(stream.size, stream.kind);
  std::fill(bytes.begin(), bytes.end(), 0);
  return true;
}

}  // namespace entz::columns
