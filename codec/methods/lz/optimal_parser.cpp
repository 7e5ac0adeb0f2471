#include "methods/lz/optimal_parser.hpp"

namespace entz::lz {
namespace {

static_assert(optimal_parser::stretch_size + least_stretch_size <= path_search::max_stretch);

/// Extra passes for a stretch that starts from a guess.
constexpr unsigned warm_up_passes = 2;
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

}  // namespace

std::size_t optimal_parser::memory(std::size_t block_size) {
  return match_tree::memory(block_size, longest_stretch(block_size)) +
         path_search::memory(longest_stretch(block_size));
}

optimal_parser::optimal_parser(byte_view block, const optimal_effort& effort, arena& scratch)
    : effort_(effort),
      tree_(block, longest_stretch(block.size()), effort.tree, scratch),
      search_(longest_stretch(block.size()), effort.paths, scratch) {
  offsets_.fill(1);
}

sequence* optimal_parser::parse(const parse_job& job, arena scratch) {
  const byte_view bytes = job.block.subspan(job.start, job.end - job.start);
  tree_.search(job.start, job.end);
  const bool first = history_.of == symbol_counts{}.of;
  symbol_counts basis = first ? first_guess(bytes) : history_;
  price_list prices;
  sequence* end = nullptr;
  for (unsigned pass = 0; pass < effort_.passes + (first ? warm_up_passes : 0); ++pass) {
    prices.fit(basis);
    end = search_.run(job, tree_, prices, offsets_);
    counts_ = count_symbols(bytes, {job.out, end}, scratch);
    basis = history_;
    basis += counts_;
  }
  for (byte_counts& stream : history_.of) {
    for (std::uint32_t& count : stream) count = count * kept_quarters / 4;
  }
  history_ += counts_;

  std::size_t covered = job.start;
  for (const sequence& each : std::span(job.out, end)) {
    covered += each.literals + each.match;
    push_offset(each.offset, offset_history(offsets_), offsets_);
  }
  // The search cut its last match at the end of the stretch.
  if (covered == job.end) {
    end[-1].match += static_cast<std::uint32_t>(match_length(
        job.block.data() + covered, end[-1].offset, job.block.data() + job.block.size()));
  }
  return end;
}

}  // namespace entz::lz
