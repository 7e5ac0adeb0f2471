#include "methods/lz/hash_parser.hpp"

#include "methods/lz/sequence_list.hpp"

namespace entz::lz {
namespace {

/// The bits of a token and an offset code, besides log2(offset). More make fewer sequences.
constexpr unsigned sequence_bits = 7;
/// A match's cost counts for these sixteenths, since the bytes that stay literals are the dearer
/// ones. Retune both with `./dev bench` at level 6.
constexpr unsigned cost_weight = 14;
/// The last positions of a long match are hashed all the same, since later matches start there.
constexpr std::size_t match_tail = 12;

/// A shorter match may be chance, and is not expected to resume.
constexpr std::uint32_t least_resumed_length = 16;
/// A batch is fruitless if its matches save less than one part in this. Symbols have many chance
/// matches, which save little and are slow to find.
constexpr std::size_t fruitful_share = 64;
constexpr std::size_t symbols_fruitful_share = 8;
/// After each 2^this fruitless bytes the search steps one byte further. A lower value passes noise
/// sooner and misses more of the matches after it.
constexpr unsigned skip_bits = 7;
/// Shorter steps would hash about as many positions as sampling does.
constexpr std::size_t least_step = 4;

struct interval {
  std::size_t start, end;
};

/// Most candidates end within their window, and take no branch that depends on the data. One whose
/// window ends before `covered` is not followed further.
template <auto EqualMask64>
interval measure(byte_view block, std::size_t position, std::size_t offset, std::size_t covered) {
  const std::uint8_t* const here = block.data() + position;
  const std::uint8_t* const end = block.data() + block.size();
  if (position - offset < window_back || end - here < std::ptrdiff_t{window_on}) [[unlikely]] {
    return {position - match_length_back(here, offset, std::min(position - offset, window_back)),
            position + match_length(here, offset, end)};
  }
  const std::uint64_t equal = EqualMask64(here - window_back, here - window_back - offset);
  const auto back = static_cast<unsigned>(__builtin_clzll(~(equal << window_on)));
  std::size_t length = static_cast<unsigned>(__builtin_ctzll(~(equal >> window_back)));
  if (length == window_on && position + window_on >= covered) [[unlikely]] {
    unsigned more = 64;
    for (; more == 64 && end - (here + length) >= 64; length += more)
      more = static_cast<unsigned>(
          std::countr_one(EqualMask64(here + length, here + length - offset)));
    if (more == 64) length += match_length(here + length, offset, end);
  }
  return {position - back, position + length};
}

/// Chooses the chain of matches that gains most over literals: a longest path whose nodes are the
/// candidates. Each may follow any of the Lookback before it, or the best of all older ones.
template <std::size_t Lookback, unsigned Repeats, auto EqualMask64>
class chain_search {
 public:
  explicit chain_search(const parse_job& job) : block_(job.block), list_(job) {
    for (unsigned log = 0; log < costs_.size(); ++log)
      costs_[log] =
          (log + sequence_bits) * cost_scale * cost_weight / job.literal_cost * (unit / 16);
    const auto start = static_cast<std::uint32_t>(job.start);
    hold({start, start, start, 1}, 0, start);
  }

  [[nodiscard]] std::size_t held_end() const { return nodes_[held].end; }

  /// The held match's offset if that is long, or else 0.
  [[nodiscard]] std::uint32_t long_offset() const {
    const node& match = nodes_[held];
    return match.end - match.start >= least_resumed_length ? match.offset : 0;
  }

  /// Settles the best chain but for its last match, which is held for the next batch to judge.
  /// Returns how many literals the batch has saved.
  std::size_t add(std::span<const candidate> candidates) {
    const std::size_t last = measure_all(candidates);
    std::int64_t best_older = 0;
    std::int64_t newest = gains_less_ends_[held];
    // Invariant: for m < n, gains_[m] is the most that a chain ending with match m gains, and
    // best_older is the greatest of those that have left the lookback.
    for (std::size_t n = held + 1; n <= last; ++n) {
      const auto [start, end, position, offset] = nodes_[n];
      // After match m, this one gains from its own start or from m's end, whichever is later.
      const auto after = [&, from = static_cast<std::int64_t>(start) * unit](std::size_t m) {
        return std::min(gains_[m] - from, gains_less_ends_[m]);
      };
      best_older = std::max(best_older, gains_[n - Lookback - 1]);
      std::int64_t best = after(index_of(best_older));
#pragma GCC unroll 8
      for (std::size_t back = Lookback; back > 1; --back) best = std::max(best, after(n - back));
      // The same after the newest, arranged so that little has to wait for its gain.
      const std::int64_t gap = std::max(std::int64_t{start} - nodes_[n - 1].end, std::int64_t{0});
      best = std::max(best, newest - gap * unit);
      previous_[n] = index_of(best);
      newest = (best & ~std::int64_t{UINT16_MAX}) +
               (static_cast<std::int64_t>(n) - costs_[floor_log2(offset)]);
      gains_less_ends_[n] = newest;
      gains_[n] = newest + static_cast<std::int64_t>(end) * unit;
    }
    for (std::size_t m = last - Lookback; m <= last; ++m)
      best_older = std::max(best_older, gains_[m]);
    const std::uint16_t best = index_of(best_older);
    if (best <= held) return 0;
    const auto saved = static_cast<std::size_t>((best_older - gains_[held]) / unit);

    std::array<std::uint16_t, batch_size> chain;
    std::size_t count = 0;
    const std::uint16_t before = previous_[best];
    for (std::uint16_t m = before; m >= held; m = previous_[m]) chain[count++] = m;
    while (count > 0) settle(nodes_[chain[--count]]);
    hold(nodes_[best], (gains_[best] - best) - (gains_[before] - index_of(gains_[before])),
         nodes_[before < held ? 0 : before].end);
    return saved;
  }

  sequence* finish() {
    settle(nodes_[held]);
    return list_.end();
  }

 private:
  struct node {
    std::uint32_t start, end, position, offset;
  };

  /// The indexes below this stand for the settled matches, and those above for the batch.
  static constexpr std::size_t held = Lookback;
  /// One literal. A gain counts sixteenths of that, above the index of its chain's last match, so
  /// that taking a maximum also tells whose it is.
  static constexpr std::int64_t unit = 16 << 16;
  static std::uint16_t index_of(std::int64_t gain) { return static_cast<std::uint16_t>(gain); }

  /// Makes nodes of the candidates, and returns the index of the last. The quick levels leave out a
  /// match that ends within an earlier one, though it may be nearer: that costs them little size.
  std::size_t measure_all(std::span<const candidate> candidates) {
    constexpr bool quick = Lookback <= 2;
    const byte_view block = block_;
    node* next = &nodes_[held + 1];
    std::uint64_t covered = quick ? held_end() : 0;
    for (const candidate& each : candidates) {
      const auto [start, end] = measure<EqualMask64>(block, each.position, each.offset, covered);
      *next = {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end), each.position,
               each.offset};
      // Compilers would make a branch of `end > covered`.
      next += (covered - end) >> 63;
      if (quick) covered = std::max<std::uint64_t>(covered, end);
    }
    return static_cast<std::size_t>(next - nodes_.data()) - 1;
  }

  void settle(const node& chosen) {
    list_.add({chosen.start, chosen.end, chosen.offset},
              chosen.position - chosen.start == window_back);
  }

  void hold(node match, std::int64_t gain, std::uint32_t settled_end) {
    nodes_[0].end = settled_end;
    std::fill_n(gains_.begin(), held, 0);
    std::fill_n(gains_less_ends_.begin(), held, -(settled_end * unit));
    nodes_[held] = match;
    previous_[held] = 0;
    gains_[held] = gain + std::int64_t{held};
    gains_less_ends_[held] = gains_[held] - match.end * unit;
  }

  template <class T>
  using row = std::array<T, held + 1 + batch_size>;

  byte_view block_;
  sequence_list<Repeats> list_;
  /// By the logarithm of the offset.
  std::array<std::int64_t, 32> costs_;
  row<std::int64_t> gains_, gains_less_ends_;
  row<node> nodes_;
  row<std::uint16_t> previous_;
};

template <std::size_t Lookback, unsigned Repeats, auto EqualMask64>
sequence* parse_with(const parse_job& job, hash_finder& finder) {
  const std::size_t end =
      std::min(job.end, job.block.size() - std::min(job.block.size(), parser_lookahead));
  chain_search<Lookback, Repeats, EqualMask64> search(job);
  const std::size_t share = job.kind == content::symbols ? symbols_fruitful_share : fruitful_share;
  std::size_t fruitful_end = job.start;
  bool stumbled = false;
  // Invariant: matches up to `position` are chosen, and since fruitful_end they have saved little.
  // A match found while skipping earns one full batch, which shows whether the data has changed.
  for (std::size_t position = std::max<std::size_t>(job.start, 1); position < end;) {
    const std::size_t from = position;
    const std::size_t step = (position - fruitful_end) >> skip_bits;
    const bool skipping = step >= least_step && !stumbled;
    const std::size_t held_end = search.held_end();
    const std::size_t gain = search.add(finder.find(position, end, skipping ? step : 0));
    position = std::max(position + match_tail, search.held_end()) - match_tail;
    if (const std::uint32_t offset = search.long_offset()) finder.remember(offset);
    stumbled = skipping && search.held_end() != held_end;
    if (gain * share >= position - from) fruitful_end = position;
  }
  return search.finish();
}

template <std::size_t Lookback, unsigned Repeats>
sequence* parse_stretch(const parse_job& job, hash_finder& finder) {
#if defined(__x86_64__)
  if (best_isa() >= isa::avx2)
    return run_as_avx2(
        [&] { return parse_with<Lookback, Repeats, avx2_equal_mask64>(job, finder); });
#endif
  return parse_with<Lookback, Repeats, equal_mask64>(job, finder);
}

}  // namespace

sequence* hash_parser::parse(const parse_job& job) {
  finder_.expect(job.kind);
  if (choice_ == choosing::quick) return parse_stretch<1, 1>(job, finder_);
  if (choice_ == choosing::normal) return parse_stretch<2, 1>(job, finder_);
  return parse_stretch<8, 2>(job, finder_);
}

}  // namespace entz::lz
