#include "transforms/columns/plan.hpp"

#include "transforms/columns/census.hpp"
#include "transforms/columns/prediction.hpp"
#include "transforms/columns/sample.hpp"

namespace entz::columns {
namespace {

/// With fewer rows, each stream's code table costs more than it saves.
constexpr std::size_t least_rows = 64;

/// What lz spends on a byte of a cell that it has not seen before.
constexpr std::uint64_t literal_byte_cost = 4 * cost_scale;
/// What lz spends to tell a cell that it has seen, beyond that cell's entropy.
constexpr std::uint64_t match_cost = 10 * cost_scale;
/// What the length of a key's prefix costs.
constexpr std::uint64_t prefix_cost = 2 * cost_scale;
/// Charged for each stream: its code table, and for each row, the time that it takes.
constexpr std::uint64_t table_cost = 32 * 8 * cost_scale;
constexpr std::uint64_t time_cost = cost_scale / 4;

/// How many fields the search keeps open to further columns. Each costs a pass over the sample for
/// each column.
constexpr std::size_t beam_width = 3;

/// How many cells it takes to tell whether a column has numbers, and their decimals.
constexpr std::size_t glance = 32;

constexpr std::size_t glanced_row(std::size_t index, std::size_t rows) {
  return (2 * index + 1) * rows / (2 * glance);
}

/// Below this, the lengths of the prefixes cost about what the prefixes would.
constexpr std::size_t least_mean_prefix = 2;
/// How far along its row a cell's echo is looked for, which keeps wide tables quick.
constexpr std::size_t echo_reach = 256;

struct estimate {
  field_kind kind = field_kind::text;
  /// As in field_plan.
  unsigned setting = 0;
  /// Of one row.
  std::uint64_t cost = 0;
};

/// The cheapest way found to code the columns up to one, by its last field.
struct path {
  std::size_t start;
  estimate last;
  std::uint64_t total;
};

/// Adjacent columns as one dictionary, which the next column may join.
struct open_field {
  std::size_t start;
  entry_id* ids;
  /// Of one entry.
  std::uint64_t literal_cost;
  std::uint64_t total;
};

/// The scalings worth trying for a column of numbers.
struct scalings {
  std::array<unsigned, 2> decimals;
  std::size_t count;
};

/// The most decimals that more than one cell has, and also none if cells differ in that. There is
/// nothing to try if few cells have digits.
scalings scalings_of(const column& cells) {
  std::array<unsigned, glance> decimals{};
  std::size_t numbers = 0;
  for (std::size_t i = 0; i < glance; ++i) {
    const pattern form = pattern_of(cells.cell(glanced_row(i, cells.rows)), 0);
    decimals[numbers] = form.decimals;
    numbers += form.places != 0 ? 1 : 0;
  }
  if (numbers < glance / 8) return {};
  std::sort(decimals.data(), decimals.data() + numbers);
  const unsigned usual = decimals[numbers - 2];
  return {{usual, 0}, decimals[1] == usual ? 1U : 2U};
}

/// Whether what is new in the column's cells, beside the one above, is often elsewhere in the row.
bool echoes_its_row(const table_sample& sample, std::size_t index) {
  constexpr std::size_t shortest_echo = 4;
  const column cells(sample, index, 1);
  const column before(sample, 0, index);
  const column after(sample, index + 1, sample.columns - index - 1);
  std::size_t echoes = 0;
  for (std::size_t i = 0; i < glance; ++i) {
    const std::size_t row = glanced_row(i, sample.rows);
    const byte_view fresh = cells.cell(row).subspan(cells.shared_prefix(row, max_prefix));
    if (fresh.size() <= shortest_echo) continue;
    const byte_view start = fresh.first(shortest_echo);
    const auto holds = [&](byte_view others) {
      return std::search(others.begin(), others.end(), start.begin(), start.end()) != others.end();
    };
    const byte_view left = before.cell(row);
    const byte_view right = after.cell(row);
    echoes += holds(left.last(std::min(left.size(), echo_reach))) ||
                      holds(right.first(std::min(right.size(), echo_reach)))
                  ? 1
                  : 0;
  }
  return echoes > glance / 4;
}

/// Returns `best` unless keys suit better. Text leaves the rest of its row only if it is sorted or
/// unique, and lz would find nothing there to match.
estimate weigh_keys(const table_sample& sample, std::size_t index, id_column ids, estimate best) {
  const column cells(sample, index, 1);
  std::size_t shared = 0;
  std::size_t rest = 0;
  for (std::size_t row = 1; row < cells.rows; ++row) {
    if (ids[row] == ids[row - 1]) continue;
    const std::size_t prefix = cells.shared_prefix(row, max_prefix);
    shared += prefix;
    rest += cells.size(row) - prefix;
  }
  const bool sorted = shared >= least_mean_prefix * cells.rows;
  const bool unique = ids.entries >= cells.rows - cells.rows / 64;
  const std::uint64_t cost =
      sorted ? rest * literal_byte_cost / cells.rows + prefix_cost : best.cost;
  const bool better = best.kind == field_kind::text ? sorted || unique : cost < best.cost;
  if (!better || echoes_its_row(sample, index)) return best;
  return {field_kind::keys, sorted ? unsigned{max_prefix} : 0, cost};
}

/// A shortest-path search over the columns, in which a step is a field. Columns that vary together
/// cost less as one dictionary, which is also how rows that repeat whole are caught.
class planner {
 public:
  planner(const table_sample& sample, arena scratch)
      : sample_(sample),
        paths_(scratch.take<path>(sample.columns + 1)),
        arrays_{scratch.take<entry_id>(sample.rows), scratch.take<entry_id>(sample.rows),
                scratch.take<std::uint64_t>(sample.rows)},
        left_(scratch.take<std::uint64_t>(sample.rows)),
        parent_ids_(scratch.take<entry_id>(sample.rows)),
        scratch_(scratch) {
    for (open_field& each : open_) each.ids = scratch_.take<entry_id>(sample.rows);
    paths_[0] = {};
  }

  /// Columns must come in order.
  void add_column(std::size_t index) {
    const column cells(sample_, index, 1);
    std::size_t bytes = 0;
    for (std::size_t row = 0; row < cells.rows; ++row) bytes += cells.size(row);
    const std::uint64_t literal_cost = bytes * literal_byte_cost / cells.rows;
    open_field& fresh = open_[open_count_];
    const id_column ids = read_symbols(cells, cells.rows + 1, fresh.ids, scratch_);
    const estimate symbols = weigh_symbols(ids, literal_cost);
    estimate alone = weigh_numbers(cells, literal_cost, symbols);
    if (symbols.kind == field_kind::text) alone = weigh_keys(sample_, index, ids, alone);
    if (alone.kind == field_kind::symbols && ids.entries > 1) {
      std::copy_n(ids.ids, cells.rows, parent_ids_);
      parent_ = {parent_ids_, ids.entries};
    }
    paths_[index + 1] = {index, alone, paths_[index].total + alone.cost};

    fresh = {index, fresh.ids, std::min(literal_cost, alone.cost + match_cost),
             symbols.kind == field_kind::text ? closed : paths_[index].total + symbols.cost};
    for (open_field& each : std::span(open_).first(open_count_)) {
      each.literal_cost += fresh.literal_cost;
      const estimate joined = weigh_symbols(
          pair_ids({each.ids}, ids, cells.rows, each.ids, scratch_), each.literal_cost);
      each.total =
          joined.kind == field_kind::text ? closed : paths_[each.start].total + joined.cost;
      if (each.total < paths_[index + 1].total)
        paths_[index + 1] = {each.start, joined, each.total};
    }
    ++open_count_;
    prune();
  }

  [[nodiscard]] const path& path_to(std::size_t end) const { return paths_[end]; }

 private:
  static constexpr std::uint64_t closed = ~std::uint64_t{0};

  /// Keeps the cheapest fields, and the longest, whose gain may show only after many columns.
  void prune() {
    const auto drop = [&](open_field* field) {
      std::rotate(field, field + 1, open_.data() + open_count_--);
    };
    for (std::size_t i = open_count_; i-- > 0;) {
      if (open_[i].total == closed) drop(&open_[i]);
    }
    if (open_count_ <= beam_width) return;
    drop(std::max_element(&open_[1], open_.data() + open_count_,
                          [](const auto& a, const auto& b) { return a.total < b.total; }));
  }

  [[nodiscard]] std::uint64_t stream_cost() const {
    return time_cost + table_cost / sample_.all_rows;
  }

  /// The kind is text if most entries would serve only once.
  [[nodiscard]] estimate weigh_symbols(id_column ids, std::uint64_t literal_cost) const {
    const census found = take_census(ids, sample_.rows, sample_.all_rows, scratch_);
    const bool repeats =
        found.distinct <= std::min(sample_.all_rows / 2, most_entries(sample_.text.size()));
    return {repeats ? field_kind::symbols : field_kind::text, 0,
            found.cost + found.distinct * literal_cost / sample_.all_rows + stream_cost()};
  }

  /// Returns `best` unless numbers cost less.
  estimate weigh_numbers(const column& cells, std::uint64_t literal_cost, estimate best) {
    if (best.cost <= 2 * stream_cost()) return best;
    const scalings found = scalings_of(cells);
    for (const unsigned tried : std::span(found.decimals).first(found.count)) {
      const number_column numbers = read_numbers(cells, tried, most_patterns, arrays_, scratch_);
      const census patterns = take_census(numbers.patterns, cells.rows, sample_.all_rows, scratch_);
      if (patterns.distinct > std::min(most_patterns, sample_.all_rows / 4)) break;
      const number_sources sources = {numbers.values, has_left_ ? left_ : nullptr, cells.rows};
      std::uint64_t value_cost = fit_numbers(sources, scratch_).cost;
      if (parent_.entries > 1)
        value_cost =
            std::min(value_cost, fit_numbers(sources, reference::above, parent_, scratch_).cost);
      const std::uint64_t streams = 2 + value_cost / (8 * cost_scale);
      const std::uint64_t cost = value_cost + streams * stream_cost() +
                                 patterns.distinct * literal_cost / sample_.all_rows +
                                 std::min(patterns.cost, code_cost(numbers.patterns, cells.rows,
                                                                   &numbers.contexts, scratch_));
      if (cost < best.cost) best = {field_kind::numbers, tried, cost};
    }
    if (best.kind == field_kind::numbers) {
      std::swap(left_, arrays_.values);
      has_left_ = true;
    }
    return best;
  }

  table_sample sample_;
  path* paths_;
  /// The longest first. Those past open_count_ only keep their arrays.
  std::array<open_field, beam_width + 1> open_{};
  std::size_t open_count_ = 0;
  number_arrays arrays_;
  /// The values of the last column of numbers.
  std::uint64_t* left_;
  bool has_left_ = false;
  /// The last column of symbols, which may tell interleaved series of numbers apart.
  entry_id* parent_ids_;
  id_column parent_;
  arena scratch_;
};

}  // namespace

std::size_t plan_memory(std::size_t size) {
  const std::size_t rows = std::min(most_sample, sample_edges(size) / 2);
  return arena::footprint<std::uint32_t>(sample_edges(size)) +
         arena::footprint<path>(most_fields(size) + 1) +
         (beam_width + 4) * arena::footprint<entry_id>(rows) +
         2 * arena::footprint<std::uint64_t>(rows) +
         std::max({dictionary::memory(rows + 1), read_numbers_memory(), prediction_memory(rows),
                   census_memory(rows)});
}

std::span<const field_plan> plan_fields(byte_view text, std::uint8_t separator, field_plan* fields,
                                        arena scratch) {
  const table_sample sample = take_sample(text, separator, scratch);
  if (sample.all_rows < least_rows || sample.rows < least_sampled_rows) return {};
  planner search(sample, scratch);
  for (std::size_t index = 0; index < sample.columns; ++index) search.add_column(index);

  // Neighbouring text is one field, so that lz finds what repeats across its columns.
  std::size_t count = 0;
  for (std::size_t end = sample.columns; end > 0; end = search.path_to(end).start) {
    const estimate& last = search.path_to(end).last;
    if (count == 0 || last.kind != field_kind::text || fields[count - 1].kind != field_kind::text)
      fields[count++] = {end, last.kind, last.setting};
  }
  if (count == 1 && fields[0].kind == field_kind::text) return {};
  std::reverse(fields, fields + count);
  return {fields, count};
}

}  // namespace entz::columns
