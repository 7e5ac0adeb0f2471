// `lz`: LZ77 matches, or byte planes where those do better, decided for each chunk of a block.
#include <algorithm>

#include "methods/lz/chunk_builder.hpp"
#include "methods/lz/hash_parser.hpp"
#include "methods/lz/optimal_parser.hpp"
#include "methods/lz/sequence_list.hpp"
#include "methods/method.hpp"

namespace entz {
namespace {

using namespace lz;

static_assert(usual_chunk_size <= max_literals &&
              (usual_chunk_size + least_stretch_size) / shortest_match < max_sequences);

// Each column of an effort buys size with time: retune a row with `./dev bench` at its level. A
// block is also the window. Decoding slows as it outgrows the cache, and threads get fewer blocks.

constexpr int first_hash_level = 2;
constexpr std::size_t first_block_size = 4 << 20;
constexpr std::size_t hash_block_size = 8 << 20;
constexpr std::array<hash_effort, 5> hash_efforts = {{
    {{sampling::fifth, {{{7, 15}}}, 13}, choosing::quick},
    {{sampling::quarter, {{{7, 17}}}, 15}, choosing::normal},
    {{sampling::half, {{{5, 16}, {8, 17}}}, 16}, choosing::thorough},
    {{sampling::all, {{{5, 17}, {8, 18}}}, 17}, choosing::thorough},
    {{sampling::all, {{{5, 18}, {8, 20}, {14, 19}}}, 17}, choosing::thorough},
}};

constexpr int first_optimal_level = 7;
/// The most for which a payload, its block and a transform's copy of it stay under 96 MiB.
constexpr std::size_t optimal_block_size = 31 << 20;
constexpr std::array<optimal_effort, 3> optimal_efforts = {{
    {{.hashed_bytes = 5, .depth = 8, .nice_length = 32}, 1, false},
    {{.hashed_bytes = 4, .depth = 32, .nice_length = 192}, 2, false},
    {{.hashed_bytes = 4, .depth = 62, .nice_length = 512}, 3, true},
}};

bool is_optimal(const options& settings) { return settings.level >= first_optimal_level; }

const hash_effort& hash_effort_for(const options& settings) {
  return hash_efforts[static_cast<std::size_t>(std::max(settings.level - first_hash_level, 0))];
}

const optimal_effort& optimal_effort_for(const options& settings) {
  return optimal_efforts[static_cast<std::size_t>(settings.level - first_optimal_level)];
}

method_plan plan(const options& settings) {
  if (settings.level <= first_hash_level) return {0, first_block_size};
  // The quickest optimal effort keeps the smaller block, whose trees and matches stay in the cache.
  return {0, settings.level > first_optimal_level ? optimal_block_size : hash_block_size};
}

std::size_t encode_memory(std::size_t size, const options& settings) {
  return chunk_builder::memory(size) + (is_optimal(settings)
                                            ? optimal_parser::memory(size)
                                            : hash_parser::memory(size, hash_effort_for(settings)));
}

std::size_t decode_memory(std::size_t size, unsigned /*variant*/) {
  return chunk_decode_memory(size);
}

/// What a literal of the stretch is expected to cost. Long runs are left out of the sample: they
/// become matches, and would make the other bytes look too cheap to be worth matching.
unsigned literal_cost(const draft& stretch, unsigned byte_cost) {
  constexpr std::size_t samples = 512;
  constexpr std::size_t least_samples = 32;
  const byte_view bytes = stretch.bytes;
  const std::size_t pitch = bytes.size() / samples | 1;
  std::array<std::uint16_t, 256> counts{};
  unsigned taken = 0;
  unsigned runs = 0;
  for (std::size_t i = 0; stretch.planes.plain() && i + mask_lanes < bytes.size(); i += pitch) {
    const unsigned run = equal_prefix(&bytes[i], &bytes[i + 1]) == mask_lanes ? 1 : 0;
    counts[bytes[i]] = static_cast<std::uint16_t>(counts[bytes[i]] + 1 - run);
    taken += 1 - run;
    runs += run;
  }
  if (runs > 0 && taken >= least_samples)
    byte_cost = std::max(byte_cost, sample_cost(counts) / taken);
  return std::max(byte_cost, cost_scale);
}

/// Cuts a block into stretches, none of which crosses the end of an extent.
class stretch_cutter {
 public:
  stretch_cutter(std::size_t block_size, extent_list extents)
      : block_size_(block_size), extents_(extents) {}

  /// Moves to `start`, and returns whether that is in another extent.
  bool enter(std::size_t start) {
    if (start < edge_) return false;
    for (; edge_ < start + least_stretch_size && !extents_.empty();
         extents_ = extents_.subspan(1)) {
      edge_ += extents_.front().size;
      kind_ = extents_.front().kind;
    }
    if (edge_ < start + least_stretch_size) {
      edge_ = block_size_;
      kind_ = content::unknown;
    }
    return true;
  }

  /// A scrap at the end of the extent is not left to be a stretch of its own.
  [[nodiscard]] std::size_t end(std::size_t start, std::size_t size) const {
    return edge_ - start < size + least_stretch_size ? edge_ : start + size;
  }
  [[nodiscard]] content kind() const { return kind_; }

 private:
  std::size_t block_size_;
  extent_list extents_;
  std::size_t edge_ = 0;
  content kind_ = content::unknown;
};

/// `parse` turns a job into its sequences' end. `counts` is where it leaves their symbols, or null.
template <class Parse>
std::size_t encode_stretches(byte_view in, extent_list extents, std::size_t stretch_size,
                             chunk_builder& chunks, const symbol_counts* counts, Parse parse) {
  stretch_cutter cutter(in.size(), extents);
  for (std::size_t start = 0; start < in.size();) {
    const bool new_extent = cutter.enter(start);
    if (new_extent && !chunks.flush()) return 0;
    const std::size_t end = cutter.end(start, stretch_size);
    draft stretch;
    stretch.bytes = in.subspan(start, end - start);
    stretch.planes = choose_planes(stretch.bytes);
    const unsigned byte_cost =
        stretch.planes.plain() ? plain_byte_cost(stretch.bytes) : stretch.planes.byte_cost;
    const parse_job job{
        in, start, end, literal_cost(stretch, byte_cost), cutter.kind(), chunks.next_sequences()};
    std::size_t covered = 0;
    for (const sequence& each : std::span(job.out, parse(job, new_extent))) {
      ++stretch.sequences;
      stretch.literals += each.literals;
      covered += each.literals + each.match;
    }
    stretch.bytes = in.subspan(start, std::max(covered, end - start));
    stretch.trailing = stretch.bytes.size() - covered;
    stretch.literals += stretch.trailing;
    stretch.size_without_matches = stretch.bytes.size() * byte_cost / (8 * cost_scale);
    if (!chunks.add(stretch, counts)) return 0;
    start += stretch.bytes.size();
  }
  return chunks.flush() ? chunks.size() : 0;
}

std::size_t encode(byte_view in, extent_list extents, byte_span out, const options& settings,
                   arena scratch) {
  if (is_optimal(settings)) {
    optimal_parser parser(in, optimal_effort_for(settings), scratch);
    chunk_builder chunks(out, settings.code, scratch);
    return encode_stretches(in, extents, optimal_parser::stretch_size, chunks, &parser.counts(),
                            [&](const parse_job& job, bool new_extent) {
                              if (new_extent) parser.forget_prices();
                              return parser.parse(job, scratch);
                            });
  }
  hash_parser parser(in, hash_effort_for(settings), scratch);
  chunk_builder chunks(out, settings.code, scratch);
  return encode_stretches(
      in, extents, usual_chunk_size, chunks, nullptr,
      [&](const parse_job& job, bool /*new_extent*/) { return parser.parse(job); });
}

void decode(byte_view payload, byte_span out, unsigned /*variant*/, arena scratch) {
  for (std::size_t done = 0; done < out.size();) done = take_chunk(payload, out, done, scratch);
  require_end(payload);
}

}  // namespace

const block_method lz_method = {1, plan, encode_memory, decode_memory, encode, decode};

}  // namespace entz
