// Counts pairs of bytes, finds regions, keeps evenly spaced samples, and times the codec on them.
#include "measure.hpp"

#include <entz/codec.hpp>
#include <entz/codes.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <optional>

#include "region_map.hpp"
#include "text.hpp"

namespace entz::program {
namespace {

constexpr std::array quick_levels = {1, 3, 6};
constexpr std::array slow_levels = {7, 9};

/// Keeps every n-th piece of a stream of unknown length, doubling n whenever it holds too many.
class sampler {
 public:
  void add(std::span<const std::byte> data) {
    while (!data.empty()) {
      const std::size_t within = seen_ % piece_size;
      const std::uint64_t piece = seen_ / piece_size;
      if (within == 0 && piece == most_pieces * stride_) thin();
      const auto part = data.first(std::min(data.size(), piece_size - within));
      if (piece % stride_ == 0) kept_.insert(kept_.end(), part.begin(), part.end());
      data = data.subspan(part.size());
      seen_ += part.size();
    }
  }

  [[nodiscard]] std::span<const std::byte> samples() const { return kept_; }

 private:
  static constexpr std::size_t piece_size = std::size_t{512} << 10;
  static constexpr std::size_t most_pieces = 16;

  void thin() {
    for (std::size_t i = 1; i < most_pieces / 2; ++i) {
      std::copy_n(&kept_[2 * i * piece_size], piece_size, &kept_[i * piece_size]);
    }
    kept_.resize(most_pieces / 2 * piece_size);
    stride_ *= 2;
  }

  std::vector<std::byte> kept_;
  std::uint64_t seen_ = 0;
  std::uint64_t stride_ = 1;
};

/// At most 512 KiB, from evenly spaced places.
std::vector<std::byte> excerpt_of(std::span<const std::byte> samples) {
  constexpr std::size_t pieces = 8;
  constexpr std::size_t piece_size = std::size_t{64} << 10;
  if (samples.size() <= pieces * piece_size) return {samples.begin(), samples.end()};
  std::vector<std::byte> excerpt;
  for (std::size_t i = 0; i < pieces; ++i) {
    // Numbers stay aligned from piece to piece.
    const auto piece = samples.subspan(samples.size() / pieces / 8 * 8 * i, piece_size);
    excerpt.insert(excerpt.end(), piece.begin(), piece.end());
  }
  return excerpt;
}

/// Quick work is repeated, since its first run mostly measures cold caches.
template <class Work>
double best_seconds(Work work) {
  using clock = std::chrono::steady_clock;
  const auto deadline = clock::now() + std::chrono::milliseconds(20);
  auto best = clock::duration::max();
  for (int run = 0; run == 0 || (run < 5 && clock::now() < deadline); ++run) {
    const auto start = clock::now();
    work();
    best = std::min(best, clock::now() - start);
  }
  return std::chrono::duration<double>(best).count();
}

/// The size expected is `scale` times the size found.
level_trial try_level(const options& settings, std::span<const std::byte> samples, double scale) {
  std::vector<std::byte> packed(compress_bound(samples.size(), settings));
  std::vector<std::byte> unpacked(samples.size());
  std::size_t size = 0;
  const double encoding = best_seconds([&] { size = compress(samples, packed, settings); });
  const double decoding = best_seconds([&] {
    decompress(std::span(packed).first(size), unpacked, {.memory_limit = settings.memory_limit});
  });
  const auto tried = static_cast<double>(samples.size());
  const double expected = std::round(static_cast<double>(size) * scale);
  return {settings.level, static_cast<std::uint64_t>(expected), tried / encoding, tried / decoding};
}

/// `settings` at `level`, if the memory limit allows that for `size` bytes. A block that is larger
/// than the data would never be filled, so it is no reason to refuse.
std::optional<options> within_memory(options settings, int level, std::size_t size) {
  constexpr std::size_t least_block_size = 1 << 10;
  settings.level = level;
  for (const std::size_t block_size : {settings.block_size, std::max(size, least_block_size)}) {
    settings.block_size = block_size;
    try {
      static_cast<void>(encoder(settings));
      return settings;
    } catch (const limit_error& failure) {
      if (failure.limit() != limit_kind::memory) throw;
    }
  }
  return std::nullopt;
}

std::vector<level_trial> try_levels(const options& settings, std::span<const std::byte> samples,
                                    std::uint64_t whole) {
  std::vector<level_trial> trials;
  std::optional<options> last_quick;
  for (const int level : quick_levels) {
    const std::optional<options> allowed = within_memory(settings, level, samples.size());
    if (!allowed) continue;
    trials.push_back(try_level(*allowed, samples, ratio(whole, samples.size())));
    last_quick = allowed;
  }
  // An excerpt has fewer repeats than the whole; the last quick level shows what that costs.
  const std::vector<std::byte> excerpt = excerpt_of(samples);
  const double scale =
      last_quick ? ratio(trials.back().expected_bytes, compress(excerpt, *last_quick).size())
                 : ratio(whole, excerpt.size());
  for (const int level : slow_levels) {
    const std::optional<options> allowed = within_memory(settings, level, excerpt.size());
    if (allowed) trials.push_back(try_level(*allowed, excerpt, scale));
  }
  return trials;
}

/// Shows a stream to the encoder's classifier, in pieces that are whole blocks.
class region_finder {
 public:
  explicit region_finder(const options& settings) : settings_(settings) {
    // The default level's block, and a multiple of the smaller defaults.
    constexpr std::size_t usual_piece = std::size_t{8} << 20;
    const std::size_t block = settings.block_size != 0 ? settings.block_size : usual_piece;
    piece_size_ = std::max(block, usual_piece / block * block);
  }

  void add(std::span<const std::byte> data) {
    while (!data.empty()) {
      const auto part = data.first(std::min(data.size(), piece_size_ - piece_.size()));
      piece_.insert(piece_.end(), part.begin(), part.end());
      data = data.subspan(part.size());
      if (piece_.size() == piece_size_) classify();
    }
  }

  std::optional<std::vector<region_info>> finish() {
    if (!piece_.empty()) classify();
    return fits_ ? std::optional(std::move(map_)) : std::nullopt;
  }

 private:
  void classify() {
    const std::optional<options> allowed = within_memory(settings_, settings_.level, piece_.size());
    fits_ = fits_ && allowed;
    if (allowed) add_regions(map_, find_regions(piece_, *allowed), offset_);
    offset_ += piece_.size();
    piece_.clear();
  }

  options settings_;
  std::size_t piece_size_;
  std::vector<std::byte> piece_;
  std::uint64_t offset_ = 0;
  std::vector<region_info> map_;
  bool fits_ = true;
};

}  // namespace

measurements measure(input& in, progress& meter, options settings) {
  settings.threads = 1;
  // Neither samples nor single blocks hold the far repeats of the whole.
  settings.long_window = 0;
  // A row for each byte before, and one more for the first byte, which has none.
  std::vector<byte_counts> followers(257);
  std::size_t before = 256;
  sampler picker;
  region_finder finder(settings);
  for (auto data = in.read(); !data.empty(); data = in.read()) {
    for (const std::byte next : data) {
      ++followers[before][std::to_integer<std::size_t>(next)];
      before = std::to_integer<std::size_t>(next);
    }
    picker.add(data);
    finder.add(data);
    meter.reach(in.position());
  }

  measurements result;
  result.bytes = in.position();
  result.regions = finder.finish();
  if (result.bytes == 0) return result;
  for (const byte_counts& row : followers) {
    std::transform(row.begin(), row.end(), result.counts.begin(), result.counts.begin(),
                   std::plus());
    const std::uint64_t uses = std::accumulate(row.begin(), row.end(), std::uint64_t{0});
    if (uses > 1) {
      result.order1_entropy += ratio(uses, result.bytes - 1) * entropy(row);
    }
  }
  result.sample_bytes = picker.samples().size();
  result.trials = try_levels(settings, picker.samples(), result.bytes);
  result.lacks_levels = result.trials.size() < quick_levels.size() + slow_levels.size();
  return result;
}

}  // namespace entz::program
