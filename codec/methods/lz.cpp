// `lz`: LZ77 matches, or byte planes where those do better, decided for each chunk of a block.
#include <algorithm>

#include "entropy/histogram.hpp"
#include "methods/lz/parser.hpp"
#include "methods/method.hpp"
#include "methods/payload.hpp"

namespace entz {
namespace {

using namespace lz;

static_assert(usual_chunk_size <= max_literals &&
              usual_chunk_size / shortest_match < max_sequences);

/// A shorter extent shares a chunk with the next, since tables of its own would not pay.
constexpr std::size_t least_chunk_size = 256;

/// A parse must beat the estimate for literals alone by one part in this, or both are coded and the
/// smaller is kept. A lower value codes more chunks twice.
constexpr std::size_t clear_win = 16;

/// Each column buys size with time: retune a row with `./dev bench` at its level.
struct effort {
  /// Also the window. Decoding slows as it outgrows the cache, and threads get fewer blocks.
  std::size_t block_size;
  /// Entries in the hash table.
  std::size_t table_size;
  sequence* (*parse)(const parse_job&);
};

constexpr int first_level = 2;
constexpr std::array<effort, 5> efforts = {{
    {4 << 20, 1 << 16, parse_single_hash},
    {8 << 20, 1 << 18, parse_double_hash},
    {8 << 20, 1 << 19, [](const parse_job& job) { return parse_lazy(job, 4, 0); }},
    {8 << 20, 1 << 20, [](const parse_job& job) { return parse_lazy(job, 8, 1); }},
    {8 << 20, 1 << 21, [](const parse_job& job) { return parse_lazy(job, 16, 2); }},
}};

const effort& effort_for(const options& settings) {
  return efforts[static_cast<std::size_t>(
      std::clamp<int>(settings.level - first_level, 0, efforts.size() - 1))];
}

/// The sizes of the encoder's buffers.
struct needs {
  needs(std::size_t size, const options& settings)
      : table(std::clamp<std::size_t>(std::bit_ceil(size), 256, effort_for(settings).table_size)),
        literals(std::min(size, max_literals)),
        sequences(std::min(size, usual_chunk_size) / shortest_match + 1),
        room(chunk_room(literals, sequences)) {}

  std::size_t table, literals, sequences, room;
};

method_plan plan(const options& settings) { return {0, effort_for(settings).block_size}; }

std::size_t encode_memory(std::size_t size, const options& settings) {
  const needs sizes(size, settings);
  return arena::footprint<std::uint32_t>(sizes.table) +
         arena::footprint<sequence>(sizes.sequences) + 2 * arena::footprint(sizes.room) +
         chunk_encode_memory(sizes.literals, sizes.sequences);
}

std::size_t decode_memory(std::size_t size, unsigned /*variant*/) {
  return chunk_decode_memory(size);
}

std::size_t encode(byte_view in, extent_list extents, byte_span out, const options& settings,
                   arena scratch) {
  const needs sizes(in.size(), settings);
  const std::span table(scratch.take<std::uint32_t>(sizes.table), sizes.table);
  std::ranges::fill(table, 0);
  auto* const found = scratch.take<sequence>(sizes.sequences);
  std::uint8_t* const rival = scratch.take(sizes.room);
  payload_writer payload(out, scratch.take(sizes.room));

  for (std::size_t start = 0, edge = 0; start < in.size();) {
    for (; edge < start + least_chunk_size && !extents.empty(); extents = extents.subspan(1))
      edge += extents.front().size;
    if (edge < start + least_chunk_size) edge = in.size();
    const byte_view planned = in.subspan(start, std::min(edge - start, usual_chunk_size));
    const plane_choice planes = choose_planes(planned);
    const unsigned literal_cost = planes.plain() ? plain_byte_cost(planned) : planes.byte_cost;
    const std::span<const sequence> sequences(
        found, effort_for(settings).parse({in, table, start, start + planned.size(),
                                           std::max(literal_cost, cost_scale), found}));
    std::size_t parsed = 0;
    for (const sequence& each : sequences) parsed += each.literals + each.match;
    const byte_view bytes = in.subspan(start, std::max(parsed, planned.size()));

    const auto write = [&](std::uint8_t* place) {
      if (sequences.empty()) return write_chunk(bytes, planes, settings.code, place, scratch);
      std::uint8_t* const end = write_chunk(bytes, sequences, settings.code, place, scratch);
      // Where the matches saved little, planes alone may do better.
      const std::size_t without_matches = bytes.size() * literal_cost / (8 * cost_scale);
      if (bytes.size() > max_literals ||
          static_cast<std::size_t>(end - place) < without_matches - without_matches / clear_win)
        return end;
      std::uint8_t* const rival_end = write_chunk(bytes, planes, settings.code, rival, scratch);
      return rival_end - rival < end - place ? std::copy(rival, rival_end, place) : end;
    };
    if (!payload.add(sizes.room, write)) return 0;
    start += bytes.size();
  }
  return payload.size();
}

void decode(byte_view payload, byte_span out, unsigned /*variant*/, arena scratch) {
  for (std::size_t done = 0; done < out.size();) done = take_chunk(payload, out, done, scratch);
  require_end(payload);
}

}  // namespace

const block_method lz_method = {1, plan, encode_memory, decode_memory, encode, decode};

}  // namespace entz
