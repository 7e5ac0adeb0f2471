// Prices numbers by the order-0 entropy of their digits. A residual's low digits do not depend on
// its width, so one pass from a least significant byte prices every width.
#include "entropy/histogram.hpp"
#include "transforms/records/costs.hpp"
#include "transforms/records/digits.hpp"

namespace entz::records {
namespace {

/// Samples trade the time of pricing for its precision, so a longer table gets more.
constexpr std::size_t rows_per_sample = 256;
constexpr std::size_t min_samples = 96;
constexpr std::size_t max_samples = 384;
/// With fewer rows than this, trying bases would take longer than coding.
constexpr std::size_t least_rows_for_thorough = 8192;
/// The widths of usual numbers, pixels and addresses, by which a base lies before its number.
constexpr std::array<std::uint16_t, 6> distances = {1, 2, 3, 4, 8, 16};
constexpr unsigned most_idle_digits = 3;
/// Covers the noise of the sample, so that a byte is left plain unless arithmetic helps.
constexpr unsigned number_penalty = cost_scale / 8;
/// A shape is dropped once its low digits cost this much more than those of another. More finds a
/// few better fields, and prices many more digits.
constexpr unsigned beam_slack = cost_scale / 4;

using word_list = std::array<std::uint32_t, max_samples>;

/// What a value's next occurrence takes off a sample's entropy, for each count so far: the growth
/// of count * log2(count). Its first adds 0.8 bits instead, for the reason given in sample_cost().
const std::array<int, max_samples>& entropy_steps() {
  static const auto steps = [] {
    std::array<int, max_samples> table{-static_cast<int>(cost_scale * 4 / 5)};
    for (unsigned count = 1; count < max_samples; ++count)
      table[count] =
          static_cast<int>((count + 1) * log2_cost(count + 1) - count * log2_cost(count));
    return table;
  }();
  return steps;
}

class sample {
 public:
  explicit sample(const table& rows)
      : thorough_(rows.rows() >= least_rows_for_thorough),
        stride_(rows.stride),
        size_(std::clamp(rows.rows() / rows_per_sample, min_samples, max_samples)) {
    // Room for the rows above, a base and a whole word, before the first sample and after the last.
    const std::size_t margin = divide_up(distances.back() + max_digits, stride_);
    first_ = rows.bytes.data() + (max_order + margin) * stride_;
    pitch_ = (((rows.rows() - max_order - 2 * margin - 1) / size_ - 1) | 1) * stride_;
  }

  [[nodiscard]] bool thorough() const { return thorough_; }

  /// The digits of the 32-bit numbers whose least significant byte is in column `low`.
  void digits(std::size_t low, const field& shape, word_list& out) const {
    const auto word_at = [&](const std::uint8_t* place) {
      return shape.big_endian ? __builtin_bswap32(load<std::uint32_t>(place - 3))
                              : load<std::uint32_t>(place);
    };
    const auto value_at = [&](const std::uint8_t* place) {
      return word_at(place) - (shape.distance != 0 ? word_at(place - shape.distance) : 0);
    };
    for (std::size_t i = 0; i < size_; ++i) {
      const std::uint8_t* const place = first_ + i * pitch_ + low;
      std::uint32_t residual = value_at(place);
      if (shape.order > 0) residual -= shape.order * value_at(place - stride_);
      if (shape.order > 1) residual += value_at(place - 2 * stride_);
      out[i] = to_digits(residual, digit_bias<std::uint32_t>(shape));
    }
  }

  /// As sample_cost(), but summed while counting, since there are mostly fewer samples than values.
  [[nodiscard]] unsigned plane_cost(const word_list& words, unsigned digit) const {
    std::uint32_t changes = 0;
    for (std::size_t i = 0; i < size_; ++i) changes |= words[i] ^ words[0];
    if (static_cast<std::uint8_t>(changes >> 8 * digit) == 0) return 0;
    const auto& steps = entropy_steps();
    const auto size = static_cast<unsigned>(size_);
    std::array<std::uint16_t, 256> counts{};
    auto entropy = static_cast<int>(size * log2_cost(size));
    unsigned top = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const unsigned count = counts[words[i] >> 8 * digit & 0xFF]++;
      entropy -= steps[count];
      top = std::max(top, count);
    }
    return std::clamp(static_cast<unsigned>(entropy) / size,
                      dominant(top + 1, size) ? 0 : cost_scale, 8 * cost_scale);
  }

 private:
  bool thorough_;
  std::size_t stride_, size_, pitch_;
  const std::uint8_t* first_;
};

/// Prices the numbers whose least significant byte is in one column.
class number_search {
 public:
  number_search(const sample& taken, std::size_t low, std::span<column_costs> columns)
      : taken_(taken), low_(low), columns_(columns) {
    for (auto& each : least_) each.fill(no_cost);
  }

  /// Offers each width, in both byte orders, to the column where it would start. Returns whether
  /// one of them was clearly cheaper than its bytes left plain.
  bool offer(std::uint8_t order, std::uint16_t distance) {
    // The lowest digit is the same in both byte orders.
    unsigned lowest = no_cost;
    bool gains = false;
    for (const bool big_endian : {false, true}) {
      if (!promising_[big_endian] || (lowest != no_cost && beaten(big_endian, 0, lowest))) continue;
      const bool found = offer({0, 0, true, big_endian, order, distance}, lowest);
      // What does not follow the row above is unlikely to gain from more arithmetic.
      if (order == 1 && distance == 0) promising_[big_endian] = found;
      gains |= found;
    }
    return gains;
  }

 private:
  [[nodiscard]] bool beaten(bool big_endian, unsigned digit, unsigned cost) const {
    return cost > least_[big_endian][digit] + beam_slack;
  }

  bool offer(field shape, unsigned& lowest) {
    const std::size_t stride = columns_.size();
    const std::size_t widest =
        std::min<std::size_t>(max_digits, shape.distance != 0 ? shape.distance : stride);
    word_list words;
    taken_.digits(low_, shape, words);
    if (lowest == no_cost) lowest = number_penalty + taken_.plane_cost(words, 0);
    unsigned cost = lowest;
    unsigned as_plain = 0;
    bool gains = false;
    // Low digits that gain nothing are as well left plain, outside a narrower number.
    for (unsigned digit = 0; digit < widest && (gains || digit < most_idle_digits); ++digit) {
      if (digit != 0) cost += taken_.plane_cost(words, digit);
      if (beaten(shape.big_endian, digit, cost)) break;
      least_[shape.big_endian][digit] = std::min(least_[shape.big_endian][digit], cost);
      const std::size_t high = (shape.big_endian ? low_ + stride - digit : low_ + digit) % stride;
      as_plain += columns_[high].plain;
      gains |= cost + cost_scale / 2 < as_plain;
      shape.width = static_cast<std::uint16_t>(digit + 1);
      column_costs& first = columns_[shape.big_endian ? high : low_];
      priced_field& best = (shape.distance != 0 ? first.based : first.alone)[digit];
      if (cost < best.cost) best = {cost, shape};
    }
    return gains;
  }

  const sample& taken_;
  std::size_t low_;
  std::span<column_costs> columns_;
  /// For each byte order: whether to go on with it, and the least cost so far of each width.
  std::array<bool, 2> promising_ = {true, true};
  std::array<std::array<unsigned, max_digits>, 2> least_{};
};

}  // namespace

void price_bytes(const table& rows, std::span<column_costs> columns) {
  const sample taken(rows);
  const auto cost_of = [&](std::size_t column, const field& shape) {
    word_list words;
    taken.digits(column, shape, words);
    return taken.plane_cost(words, 0);
  };
  for (std::size_t column = 0; column < rows.stride; ++column)
    columns[column] = {.plain = cost_of(column, {})};
  for (std::size_t column = 0; column < rows.stride; ++column) {
    // Plain bytes side by side make one field, which is quicker to join than several.
    unsigned cost = 1;
    for (std::size_t i = 0; i < std::min<std::size_t>(max_digits, rows.stride); ++i) {
      cost += columns[(column + i) % rows.stride].plain;
      columns[column].alone[i] = {cost, {.number = true}};
    }
    if (columns[column].plain == 0) continue;
    constexpr field difference{.number = true, .order = 1};
    cost = cost_of(column, difference) + number_penalty;
    if (cost < columns[column].plain) columns[column].alone[0] = {cost, difference};
  }
}

void price_numbers(const table& rows, std::span<column_costs> columns) {
  const sample taken(rows);
  for (std::size_t low = 0; low < rows.stride; ++low) {
    if (columns[low].plain == 0) continue;
    number_search search(taken, low, columns);
    if (!search.offer(1, 0)) continue;
    search.offer(2, 0);
    if (!taken.thorough()) continue;
    for (const std::uint16_t distance : distances) {
      if (distance >= rows.stride) break;
      // A base whose lowest byte never changes tells nothing of the lowest digit.
      if (columns[(low + rows.stride - distance) % rows.stride].plain == 0) continue;
      search.offer(0, distance);
      if (search.offer(1, distance)) search.offer(2, distance);
    }
  }
}

unsigned price_number(const table& rows, std::size_t column, const field& shape) {
  const sample taken(rows);
  word_list words;
  taken.digits((column + (shape.big_endian ? shape.width - 1U : 0)) % rows.stride, shape, words);
  unsigned cost = number_penalty;
  for (unsigned digit = 0; digit < shape.width; ++digit) cost += taken.plane_cost(words, digit);
  return cost;
}

}  // namespace entz::records
