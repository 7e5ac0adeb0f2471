#include "methods/lz/optimal_parser.hpp"

namespace entz::lz {
namespace {

static_assert(optimal_parser::stretch_size + least_stretch_size <= path_search::max_stretch);

/// About level 4, which adds a twentieth to the time of level 8.
constexpr hash_effort rival_effort = {{sampling::half, {{{5, 16}, {8, 16}}}, 15},
                                      choosing::thorough};
/// Extra passes for a stretch that starts from a guess.
constexpr unsigned warm_up_passes = 2;
/// A stretch has changed if its coded size has by one part in this. A higher value passes twice
/// more often, for a gain of well under a percent.
constexpr std::size_t change_share = 4;
/// What remains of the counts from one stretch to the next. More suits even data.
constexpr std::uint32_t kept_quarters = 3;

/// With nothing to go by, matches are made to look cheap: a parse with too many corrects itself in
/// the next pass, while one with none learns nothing about them.
symbol_counts first_guess(byte_view bytes) {
  symbol_counts counts;
  counts.of[symbol_counts::literals] = count_bytes(bytes, best_kernels());
  for (unsigned token = 0; token < 256; ++token)
    counts.of[symbol_counts::tokens][token] = 64 / (2 + (token >> literal_bits));
  for (unsigned code = 0; code < offset_codes; ++code)
    counts.of[symbol_counts::offset_codes][code] = code < repeat_offsets ? 256 / (1 + code) : 8;
  return counts;
}

std::size_t longest_stretch(std::size_t block_size) {
  return std::min(block_size, optimal_parser::stretch_size + least_stretch_size);
}

std::size_t most_sequences(std::size_t stretch) { return stretch / min_match + batch_size; }

/// The sequences within the first `size` bytes, the last cut short if need be.
std::span<sequence> cut_to(std::size_t size, std::span<sequence> sequences) {
  std::size_t count = 0;
  for (sequence& each : sequences) {
    if (each.literals + min_match > size) break;
    each.match =
        static_cast<std::uint32_t>(std::min<std::size_t>(each.match, size - each.literals));
    size -= each.literals + each.match;
    ++count;
  }
  return sequences.first(count);
}

}  // namespace

std::size_t optimal_parser::memory(std::size_t block_size) {
  const std::size_t stretch = longest_stretch(block_size);
  return match_tree::memory(block_size, stretch) + path_search::memory(stretch) +
         hash_parser::memory(block_size, rival_effort) +
         arena::footprint<sequence>(most_sequences(stretch)) +
         arena::footprint(chunk_room(stretch, most_sequences(stretch)));
}

optimal_parser::optimal_parser(byte_view block, const optimal_effort& effort, arena& scratch)
    : effort_(effort),
      tree_(block, longest_stretch(block.size()), effort.tree, scratch),
      search_(longest_stretch(block.size()), effort.paths, scratch),
      rival_(block, rival_effort, scratch) {
  const std::size_t stretch = longest_stretch(block.size());
  rival_sequences_ = scratch.take<sequence>(most_sequences(stretch));
  trial_ = scratch.take(chunk_room(stretch, most_sequences(stretch)));
  offsets_.fill(1);
}

sequence* optimal_parser::parse(const parse_job& job, arena scratch) {
  tree_.search(job.start, job.end);
  const bool first = history_.of == symbol_counts{}.of;
  const std::size_t size_before = expected_size(counts_);
  std::span parsed = run_pass(job, first ? first_guess(job.bytes()) : history_, scratch);
  const std::size_t size = expected_size(counts_);
  const bool changed =
      std::max(size, size_before) - std::min(size, size_before) > size / change_share;
  const unsigned more_passes =
      (first ? warm_up_passes : 0) + (effort_.second_pass && changed ? 1 : 0);
  for (unsigned pass = 0; pass < more_passes; ++pass)
    parsed = run_pass(job, counts_ += history_, scratch);
  parsed = challenge(job, parsed, scratch);

  for (byte_counts& stream : history_.of) {
    for (std::uint32_t& count : stream) count = count * kept_quarters / 4;
  }
  history_ += counts_;
  std::size_t covered = job.start;
  for (const sequence& each : parsed) {
    covered += each.literals + each.match;
    push_offset(each.offset, offset_history(offsets_), offsets_);
  }
  // The last match was cut at the end of the stretch.
  if (covered == job.end) {
    parsed.back().match += static_cast<std::uint32_t>(match_length(
        job.block.data() + covered, parsed.back().offset, job.block.data() + job.block.size()));
  }
  return job.out + parsed.size();
}

std::span<sequence> optimal_parser::run_pass(const parse_job& job, const symbol_counts& basis,
                                             arena scratch) {
  price_list prices;
  prices.fit(basis);
  const std::span parsed(job.out, search_.run(job, tree_, prices, offsets_));
  counts_ = count_symbols(job.bytes(), parsed, scratch);
  return parsed;
}

/// Prices reward what the last parse did, so they can settle on a poor habit, and they know nothing
/// of planes. So a quick parse is coded too. If it wins, the search starts afresh from its counts.
std::span<sequence> optimal_parser::challenge(const parse_job& job, std::span<sequence> parsed,
                                              arena scratch) {
  const auto coded_size = [&](std::span<const sequence> sequences) {
    return write_chunk(job.bytes(), sequences, code_kind::huffman, trial_, scratch) - trial_;
  };
  parse_job rival_job = job;
  rival_job.out = rival_sequences_;
  const std::span rival = cut_to(job.bytes().size(), {rival_sequences_, rival_.parse(rival_job)});
  const std::ptrdiff_t rival_size = coded_size(rival);
  if (coded_size(parsed) <= rival_size) return parsed;

  history_ = {};
  const symbol_counts rival_counts = count_symbols(job.bytes(), rival, scratch);
  parsed = run_pass(job, rival_counts, scratch);
  if (coded_size(parsed) <= rival_size) return parsed;
  counts_ = rival_counts;
  return {job.out, std::ranges::copy(rival, job.out).out};
}

}  // namespace entz::lz
