// Each step down a tree misses the cache twice, so the walks of many positions take turns, each
// prefetching its next node. They can share a tree: a walk marks the two links that it has yet to
// fill as pending, all that it may still change lies below those, and a later walk waits there.
// The trees are thus the same as if the walks ran one by one, and the oldest walk never waits.
#include "methods/lz/match_tree.hpp"

#include <utility>

namespace entz::lz {
namespace {

/// Enough to keep the memory system busy; more only crowd the first-level cache.
constexpr std::size_t concurrent_walks = 16;
/// Position 0 is never inserted.
constexpr std::uint32_t no_node = 0;
constexpr std::uint32_t pending = UINT32_MAX;
/// The last positions of a long match are searched all the same, since later matches start there.
constexpr std::size_t match_tail = 24;
/// A root is fetched this many positions early.
constexpr std::size_t fetch_ahead = 8;
static_assert(fetch_ahead + sizeof(std::uint64_t) <= parser_lookahead);

/// Fewer roots put unlike positions in one tree, which lengthens its paths.
std::size_t root_count(std::size_t block_size) {
  return std::max<std::size_t>(std::bit_ceil(block_size) / 8, 256);
}

/// A match of three bytes pays only nearby, so this table need not outgrow the cache.
std::size_t triple_count(std::size_t block_size) {
  return std::min<std::size_t>(root_count(block_size), 1 << 16);
}

}  // namespace

/// The insertion of one position. Side 0 is what sorts before it, and side 1 what sorts after.
struct match_tree::walk {
  std::uint32_t position, node, steps_left;
  /// How far bytes are compared, how many `node` shares, and the side that it goes to.
  std::uint32_t limit, length, side;
  /// The length of the last match in `found`.
  std::uint32_t longest, count;
  /// The bytes shared with the nearest node on each side, and so the least shared with `node`.
  std::array<std::uint32_t, 2> shared;
  /// Where the next node of each side is to hang.
  std::array<std::uint32_t*, 2> links;
  std::array<tree_match, max_depth + 2> found;
};

std::size_t match_tree::memory(std::size_t block_size, std::size_t stretch) {
  return arena::footprint<std::uint32_t>(root_count(block_size)) +
         arena::footprint<std::uint32_t>(triple_count(block_size)) +
         arena::footprint<std::uint32_t>(2 * block_size) +
         arena::footprint<std::uint32_t>(stretch + match_tail) +
         arena::footprint<tree_match>(kept_matches * (stretch + match_tail));
}

match_tree::match_tree(byte_view block, std::size_t stretch, const tree_effort& effort,
                       arena& scratch)
    : block_(block),
      effort_(effort),
      hash_(effort.hashed_bytes),
      root_shift_(64 - floor_log2(root_count(block.size()))),
      triple_shift_(64 - floor_log2(triple_count(block.size()))),
      roots_(scratch.take<std::uint32_t>(root_count(block.size()))),
      triples_(scratch.take<std::uint32_t>(triple_count(block.size()))),
      children_(scratch.take<std::uint32_t>(2 * block.size())),
      lists_(scratch.take<std::uint32_t>(stretch + match_tail)),
      pool_(scratch.take<tree_match>(kept_matches * (stretch + match_tail))) {
  std::fill_n(roots_, root_count(block.size()), no_node);
  std::fill_n(triples_, triple_count(block.size()), no_node);
}

void match_tree::search(std::size_t start, std::size_t end) {
  // A match that ran on has left a gap, of which the tail is inserted.
  first_ = std::max(end_, start - std::min(start, match_tail));
  std::fill_n(lists_, end - first_, 0);
  pooled_ = 0;
  next_ = std::max<std::size_t>(first_, 1);
  end_ = std::min(end, block_.size() - std::min(block_.size(), parser_lookahead));
  // Stores to the trees cannot alias a copy, so its members stay in registers.
  run_tuned([this] { match_tree(*this).run_walks(); });
}

void match_tree::run_walks() {
  std::array<walk, concurrent_walks> walks;
  std::size_t active = 0;
  while (active < concurrent_walks && begin(walks[active])) ++active;
  // Invariant: each position before next_ has its list or is among the `active` walks. Comparing is
  // a loop of its own so that no store's address waits for a comparison.
  while (active > 0) {
    for (std::size_t i = 0; i < active; ++i) compare(walks[i]);
    for (std::size_t i = active; i-- > 0;) {
      if (descend(walks[i])) continue;
      finish(walks[i]);
      if (!begin(walks[i])) walks[i] = walks[--active];
    }
  }
}

/// Makes the next position the root of its tree, with both links pending. False if none is left.
bool match_tree::begin(walk& path) {
  while (next_ < end_) {
    const auto position = static_cast<std::uint32_t>(next_++);
    const std::uint8_t* const here = &block_[position];
    const hasher hash_triple(3);
    __builtin_prefetch(&roots_[hash_(here + fetch_ahead) >> root_shift_]);
    __builtin_prefetch(&triples_[hash_triple(here + fetch_ahead) >> triple_shift_]);
    __builtin_prefetch(&block_[triples_[hash_triple(here + fetch_ahead / 2) >> triple_shift_]]);
    path.position = position;
    path.node = std::exchange(roots_[hash_(here) >> root_shift_], position);
    __builtin_prefetch(&children_[2 * path.node]);
    __builtin_prefetch(&block_[path.node]);
    path.steps_left = effort_.depth;
    // One byte is kept back, to decide the side by.
    path.limit = static_cast<std::uint32_t>(
        std::min<std::size_t>(effort_.nice_length, block_.size() - position - 1));
    path.shared = {0, 0};
    path.links = {&children_[2 * position], &children_[2 * position + 1]};

    // The trees hold no match shorter than their hash.
    const std::uint32_t triple =
        std::exchange(triples_[hash_triple(here) >> triple_shift_], position);
    const auto length = static_cast<std::uint32_t>(equal_prefix(here, &block_[triple]));
    path.found[0] = {position + length, position - triple};
    path.count = length >= 3 ? 1 : 0;
    path.longest = std::max(length, 2U);

    *path.links[0] = *path.links[1] = path.node == no_node ? no_node : pending;
    if (path.node != no_node) return true;
    finish(path);
  }
  return false;
}

/// Measures the match at the walk's node.
void match_tree::compare(walk& path) const {
  const std::uint8_t* const here = &block_[path.position];
  const std::uint32_t offset = path.position - path.node;
  const std::uint32_t known = std::min(path.shared[0], path.shared[1]);
  const auto length =
      known + static_cast<std::uint32_t>(match_length(here + known, offset, here + path.limit));
  path.length = length;
  path.side = (here - offset)[length] > here[length] ? 1 : 0;
  path.found[path.count] = {path.position + length, offset};
  // All ones if it is the longest so far: a branch on that would be mispredicted.
  const std::uint32_t longer = 0 - ((path.longest - length) >> 31);
  path.count -= longer;
  path.longest += (length - path.longest) & longer;
}

/// Leaves the node just compared, unless it must wait. False once the position is inserted.
bool match_tree::descend(walk& path) {
  const std::uint32_t length = path.length;
  std::uint32_t* const children = &children_[2 * path.node];
  if (length == path.limit) [[unlikely]] {
    // The two sort alike, so the newer takes the older's place.
    if (children[0] == pending || children[1] == pending) return true;
    *path.links[0] = children[0];
    *path.links[1] = children[1];
    return false;
  }
  // The node goes to one side with all beyond it; its child towards us is still to be divided.
  const std::size_t side = path.side;
  std::uint32_t* const link = &children[side ^ 1];
  const std::uint32_t child = *link;
  if (child == pending) [[unlikely]]
    return true;
  *std::exchange(path.links[side], link) = path.node;
  if (child == no_node || --path.steps_left == 0) {
    *link = *path.links[side ^ 1] = no_node;
    return false;
  }
  *link = pending;
  path.node = child;
  path.shared[side] = length;
  __builtin_prefetch(&children_[2 * child]);
  __builtin_prefetch(&block_[child]);
  __builtin_prefetch(block_.data() + child + length + mask_lanes - 1);
  return true;
}

void match_tree::finish(const walk& path) {
  const std::uint32_t count = std::min(path.count, kept_matches);
  std::memcpy(&pool_[pooled_], &path.found[path.count - count], kept_matches * sizeof(tree_match));
  lists_[path.position - first_] = pooled_ * list_counts + count;
  pooled_ += count;
  if (path.longest < effort_.nice_length) return;

  // The positions in the middle of a long match get its remainder as their only match.
  tree_match& longest = pool_[pooled_ - 1];
  const std::size_t reach = std::clamp<std::size_t>(end_ + match_tail, longest.end, block_.size());
  longest.end += static_cast<std::uint32_t>(
      match_length(block_.data() + longest.end, longest.offset, block_.data() + reach));
  const std::size_t resume = std::clamp<std::size_t>(longest.end - match_tail, next_, end_);
  std::fill(&lists_[next_ - first_], &lists_[resume - first_], (pooled_ - 1) * list_counts + 1);
  next_ = resume;
}

}  // namespace entz::lz
