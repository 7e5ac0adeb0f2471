// In a table, a byte is more like the one a stride away than like that one's neighbours. Text and
// code have no such lag, and flat data has it at every lag, so the test is the contrast.
#include "transforms/records/stride.hpp"

#include <array>

#include "base/cpu.hpp"
#include "base/prefetch.hpp"
#include "transforms/records/layout.hpp"

namespace entz::records {
namespace {

/// Loops over this many bytes are what a compiler makes one or two vectors of.
constexpr std::size_t lane_count = 32;
using lanes = std::array<std::uint8_t, lane_count>;

/// So every table that is large enough gets a probe, which takes under a microsecond.
constexpr std::size_t probe_pitch = min_table_size;
/// The bytes that one test compares: enough to put text several deviations below the threshold.
constexpr std::size_t window = 1024;
/// Enough to rank lags, and to dismiss most text.
constexpr std::size_t glance = window / 4;
/// What a test may read after the start of its window.
constexpr std::size_t reach = window + max_stride + 1;
/// Edges are placed to within this.
constexpr std::size_t fine_step = 64;

/// Counts 1 for each byte that differs from the one `lag` later, and 1 more if they are over 16
/// apart. The second part sees the high bytes of loud audio, which are seldom equal.
int misses(const std::uint8_t* bytes, std::size_t size, std::size_t lag) {
  static_assert(2 * window / lane_count < 256);
  lanes hits{};
  for (const std::uint8_t* const end = bytes + size; bytes != end; bytes += lane_count) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const auto gap = static_cast<std::uint8_t>(bytes[lane] - bytes[lane + lag]);
      // Moves the gaps from -16 to 16 to the top of the signed range.
      hits[lane] = static_cast<std::uint8_t>(hits[lane] + (gap == 0) +
                                             (static_cast<std::int8_t>(gap + 111) > 94));
    }
  }
  int total = static_cast<int>(2 * size);
#pragma GCC unroll 1
  for (const std::uint8_t lane : hits) total -= lane;
  return total;
}

/// The misses that a stride must stay under. Only the top byte of a noisy number is like the one
/// above, so a stride that could be one number needs less of a lead.
int threshold(int beside, std::size_t lag) {
  return beside - beside / (lag <= max_number_width ? 16 : 8);
}

/// Above 0 if `lag` does clearly better than the lags on either side, and than lag 1, which wins in
/// smooth bytes such as a grey image. It is 0 in flat data.
int contrast(const std::uint8_t* bytes, std::size_t lag) {
  const int beside = std::min(
      {misses(bytes, window, 1), misses(bytes, window, lag - 1), misses(bytes, window, lag + 1)});
  return threshold(beside, lag) - misses(bytes, window, lag);
}

bool stands_out(const std::uint8_t* bytes, std::size_t lag) {
  constexpr int noise = window / 32;
  return contrast(bytes, lag) > noise;
}

/// The lag at which most of a few scattered bytes recur. In a table it is a multiple of the stride.
std::size_t likeliest_lag(const std::uint8_t* bytes) {
  constexpr std::size_t samples = 20;
  // Uneven gaps, so that the samples fall in several columns whatever the stride.
  const auto place = [](std::size_t i) { return i * (i + 17) + i / 2; };
  static_assert(samples * (samples + 18) <= window);
  std::array<std::uint8_t, samples> values;
  for (std::size_t i = 0; i < samples; ++i) values[i] = bytes[place(i)];
  std::array<std::uint8_t, max_stride> votes;
  for (std::size_t lag = 0; lag < max_stride; ++lag) {
    std::uint8_t sum = 0;
#pragma GCC unroll 20
    for (std::size_t i = 0; i < samples; ++i)
      sum = static_cast<std::uint8_t>(sum + (bytes[place(i) + 1 + lag] == values[i]));
    votes[lag] = sum;
  }
  votes[0] = 0;
  std::uint8_t most = 0;
  for (const std::uint8_t each : votes) most = std::max(most, each);
  const auto* const best =
      static_cast<const std::uint8_t*>(std::memchr(votes.data(), most, votes.size()));
  return std::max(min_stride, static_cast<std::size_t>(best - votes.data()) + 1);
}

/// The least divisor of `stride` that does nearly as well, in `count` windows that are `pitch`
/// apart.
std::size_t shortest_divisor(const std::uint8_t* bytes, std::size_t stride, std::size_t count,
                             std::size_t pitch) {
  const auto sum = [&](auto measure) {
    int total = 0;
    for (std::size_t i = 0; i < count; ++i) total += measure(bytes + i * pitch);
    return total;
  };
  const auto all_misses = [&](std::size_t lag) {
    return sum([lag](const std::uint8_t* at) { return misses(at, window, lag); });
  };
  if (stride < 2 * min_stride) return stride;
  // A divisor that lines up only some of the columns gives up much of the stride's lead.
  const int fewest = all_misses(stride);
  const int most = fewest + (all_misses(stride + 1) - fewest) / 4;
  for (std::size_t lag = min_stride; lag <= stride / 2; ++lag) {
    if (stride % lag != 0 || all_misses(lag) > most) continue;
    const int passes = sum([lag](const std::uint8_t* at) { return stands_out(at, lag) ? 1 : 0; });
    if (2 * static_cast<std::size_t>(passes) > count) return lag;
  }
  return stride;
}

/// The shortest lag that does nearly as well as the best, or 0 if that does not stand out.
std::size_t stride_at(const std::uint8_t* bytes) {
  // Samples and pixels drift too fast to recur, so their usual sizes are always tried.
  std::size_t best = likeliest_lag(bytes);
  int fewest = misses(bytes, glance, best);
  for (const std::size_t lag : {8U, 6U, 4U, 3U, 2U}) {
    if (const int found = misses(bytes, glance, lag); found < fewest) {
      fewest = found;
      best = lag;
    }
  }
  if (fewest >= threshold(misses(bytes, glance, best + 1), best) || !stands_out(bytes, best))
    return 0;
  return shortest_divisor(bytes, best, 1, 0);
}

/// Walks from a window that stands out towards `limit`, and returns the last such window. Steps
/// grow with the table, and it may have gaps: silence, or a few steps of something else.
std::size_t last_window(const std::uint8_t* bytes, std::size_t from, std::size_t limit,
                        std::size_t stride) {
  constexpr std::size_t longest_step = 256 << 10;
  constexpr unsigned patience = 4;
  constexpr int glance_noise = glance / 16;
  const auto apart = [](std::size_t a, std::size_t b) { return a < b ? b - a : a - b; };
  const auto toward = [&](std::size_t at, std::size_t step) {
    step = std::min(step, apart(at, limit));
    return at < limit ? at + step : at - step;
  };
  std::size_t last = from;
  unsigned failures = 0;
  for (std::size_t at = from; at != limit && failures < patience;) {
    at = toward(at, std::clamp(apart(from, last) / 8, 2 * window, longest_step));
    if (contrast(bytes + at, stride) > 0) {
      last = at;
      failures = 0;
    } else if (misses(bytes + at, glance, stride) > glance_noise) {
      ++failures;
    }
  }
  // The edge lies within the step after `last`.
  for (std::size_t step = std::clamp(apart(from, last) / 32, window, longest_step / 4);;
       step = std::max(step / 4, window)) {
    while (last != limit && contrast(bytes + toward(last, step), stride) > 0)
      last = toward(last, step);
    if (step == window) break;
  }
  return last;
}

/// The edge near the window at `start`, forwards or backwards: the place up to which the stride
/// keeps half of the lead that it has at `inside`. It errs inwards, since one foreign byte in a
/// plane of two values lengthens the code of one of them.
std::size_t edge_near(byte_view bytes, std::size_t inside, std::size_t start, bool forwards,
                      std::size_t stride) {
  const auto lead = [&](std::size_t at, std::size_t size) {
    return misses(&bytes[at], size, stride + 1) - misses(&bytes[at], size, stride);
  };
  const int due = lead(inside, window) / static_cast<int>(2 * window / fine_step) + 1;
  const std::size_t inner = forwards ? start : start + window;
  const std::size_t room = forwards ? bytes.size() - stride - 1 - inner : inner;
  std::size_t reached = fine_step;
  int sum = 0;
  int best = 0;
  for (std::size_t done = fine_step; done <= std::min(room, 2 * window); done += fine_step) {
    sum += lead(forwards ? inner + done - fine_step : inner - done, fine_step) - due;
    if (sum < best) continue;
    best = sum;
    reached = done;
  }
  if (reached + fine_step > room) return forwards ? bytes.size() : 0;
  // The last row has none below it to be like.
  return forwards ? inner + reached - fine_step + stride : inner - reached + fine_step;
}

/// Lines of one length and short tables often pass a probe, and walking to their edges takes far
/// longer than this. A table that is large enough has half of its least size on one side.
bool holds_nearby(const std::uint8_t* bytes, std::size_t at, std::size_t limit,
                  std::size_t stride) {
  constexpr std::size_t far = min_table_size / 2 - reach;
  const auto holds_to = [&](std::size_t end) {
    return end < limit && contrast(bytes + end, stride) > 0 &&
           contrast(bytes + (at + end) / 2, stride) > 0;
  };
  return holds_to(at + far) || holds_to(at - far);
}

region search(byte_view bytes) {
  const std::size_t limit = bytes.size() - reach;
  for (std::size_t at = min_table_size / 2; at < limit; at += probe_pitch) {
    prefetch(bytes, at + probe_pitch, reach);
    const std::size_t stride = stride_at(&bytes[at]);
    if (stride == 0 || !holds_nearby(bytes.data(), at, limit, stride)) continue;
    const std::size_t first = last_window(bytes.data(), at, 0, stride);
    const std::size_t last = last_window(bytes.data(), at, limit, stride);
    const std::size_t least = std::max(min_table_size, min_table_rows * stride);
    if (last + reach - first < least) continue;
    const std::size_t middle = (first + last) / 2;
    const std::size_t start = edge_near(bytes, middle, first, false, stride);
    const std::size_t end = edge_near(bytes, middle, last, true, stride);
    if (end < start + least) continue;
    // The probe may have met a stretch that repeats at a multiple of the table's stride.
    constexpr std::size_t second_looks = 5;
    const std::size_t pitch = (last - first) / (second_looks + 1);
    return {start, end - start,
            static_cast<std::uint32_t>(
                shortest_divisor(&bytes[first + pitch], stride, second_looks, pitch))};
  }
  return {};
}

}  // namespace

region find_table(byte_view bytes) {
  static_assert(min_table_size >= reach);
  if (bytes.size() < min_table_size) return {};
  return run_tuned([&] { return search(bytes); });
}

}  // namespace entz::records
