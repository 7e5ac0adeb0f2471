// Counts pairs of bytes, keeps evenly spaced samples, and times the real codec on them.
#include "survey.hpp"

#include <entz/codec.hpp>
#include <entz/codes.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

#include "text.hpp"

namespace entz::program {
namespace {

constexpr std::array trial_levels = {1, 3, 6, 7, 9};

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
  static constexpr std::size_t piece_size = std::size_t{128} << 10;
  static constexpr std::size_t most_pieces = 8;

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

level_trial try_level(const options& settings, std::span<const std::byte> samples,
                      std::uint64_t whole) {
  std::vector<std::byte> packed(compress_bound(samples.size()));
  std::vector<std::byte> unpacked(samples.size());
  std::size_t size = 0;
  const double encoding = best_seconds([&] { size = compress(samples, packed, settings); });
  const double decoding = best_seconds([&] {
    decompress(std::span(packed).first(size), unpacked, {.memory_limit = settings.memory_limit});
  });
  const auto tried = static_cast<double>(samples.size());
  const double expected = std::round(static_cast<double>(size) * ratio(whole, samples.size()));
  return {settings.level, static_cast<std::uint64_t>(expected), tried / encoding, tried / decoding};
}

}  // namespace

survey take_survey(input& in, progress& meter, std::uint64_t memory_limit) {
  // A row for each byte before, and one more for the first byte, which has none.
  std::vector<byte_counts> followers(257);
  std::size_t before = 256;
  sampler picker;
  for (auto data = in.read(); !data.empty(); data = in.read()) {
    for (const std::byte next : data) {
      ++followers[before][std::to_integer<std::size_t>(next)];
      before = std::to_integer<std::size_t>(next);
    }
    picker.add(data);
    meter.advance(data.size());
  }

  survey result;
  result.bytes = in.position();
  if (result.bytes == 0) return result;
  for (const byte_counts& row : followers) {
    std::ranges::transform(row, result.counts, result.counts.begin(), std::plus());
    const std::uint64_t uses = std::accumulate(row.begin(), row.end(), std::uint64_t{0});
    if (uses > 1) {
      result.order1_entropy += ratio(uses, result.bytes - 1) * entropy(row);
    }
  }
  result.sample_bytes = picker.samples().size();
  for (const int level : trial_levels) {
    result.trials.push_back(
        try_level({.level = level, .memory_limit = memory_limit}, picker.samples(), result.bytes));
  }
  return result;
}

}  // namespace entz::program
