// The cheapest way to cut a row into fields is a shortest path over its column boundaries.
#include "transforms/records/planner.hpp"

#include "entropy/histogram.hpp"

namespace entz::records {
namespace {

/// lz finds no shorter repeat.
constexpr std::size_t min_group_width = 4;
/// A shorter row is mostly one number, and arrays of those are coded too fast to wait for a parse.
constexpr std::size_t least_grouped_stride = max_number_width + 1;
/// With fewer rows, pricing more than single bytes would take longer than coding.
constexpr std::size_t least_rows_for_numbers = 2048;
/// A stream's tables and chunk header take about this many bytes.
constexpr std::size_t stream_overhead = 24;
/// Wide rows are tried at only a few starts. One of any eight does not cut a number in two.
constexpr std::size_t lead_budget = 4096;

/// The last field of the cheapest path to a boundary, and that path's cost.
using node = priced_field;

class path_finder {
 public:
  path_finder(std::span<const column_costs> columns, std::size_t rows, node* nodes)
      : columns_(columns),
        nodes_(nodes),
        stream_cost_(static_cast<unsigned>(stream_overhead * 8 * cost_scale / rows + 1)) {}

  /// Finds the cheapest path through a row that starts in column `lead`, and returns its cost. The
  /// path takes each of the `fixed` fields, which are in order.
  unsigned search(std::size_t lead, std::span<const priced_field> fixed = {}) {
    nodes_[0].cost = 0;
    std::size_t from = 0;
    for (const priced_field& each : fixed) {
      relax(lead, from, each.shape.offset);
      from = each.shape.offset + each.shape.width;
      nodes_[from] = {nodes_[each.shape.offset].cost + with_streams(each), each.shape};
    }
    relax(lead, from, columns_.size());
    return nodes_[columns_.size()].cost;
  }

  /// The fields of the last search, at the end of `room`.
  std::span<const field> path(field* room) const {
    field* const end = room + columns_.size();
    field* first = end;
    for (std::size_t at = columns_.size(); at != 0; at = first->offset) *--first = nodes_[at].shape;
    return {first, end};
  }

 private:
  [[nodiscard]] unsigned with_streams(const priced_field& option) const {
    return option.cost + option.shape.width * stream_cost_;
  }

  /// A group's cost is a sum over its columns, so the cheapest one that ends at a boundary is the
  /// cheapest that ended at the one before, or the narrowest.
  void relax(std::size_t lead, std::size_t from, std::size_t to) {
    const auto column = [&](std::size_t offset) -> const column_costs& {
      return columns_[lead + offset - (lead + offset < columns_.size() ? 0 : columns_.size())];
    };
    node group;
    for (std::size_t end = from + 1; end <= to; ++end) {
      group.cost += column(end - 1).grouped;
      if (end >= from + min_group_width) {
        const std::size_t start = end - min_group_width;
        unsigned fresh = nodes_[start].cost + column(start).group_start + stream_cost_;
        for (std::size_t at = start; at < end; ++at) fresh += column(at).grouped;
        if (fresh < group.cost) group = {fresh, {static_cast<std::uint16_t>(start)}};
      }
      node best = group;
      for (std::size_t width = 1; width <= max_digits && from + width <= end; ++width) {
        const std::size_t start = end - width;
        for (const priced_field& option :
             {column(start).alone[width - 1], column(start).based[width - 1]}) {
          const unsigned cost = nodes_[start].cost + with_streams(option);
          if (cost >= best.cost || option.shape.distance > start) continue;
          best = {cost, option.shape};
          best.shape.offset = static_cast<std::uint16_t>(start);
        }
      }
      best.shape.width = static_cast<std::uint16_t>(end - best.shape.offset);
      nodes_[end] = best;
    }
  }

  std::span<const column_costs> columns_;
  node* nodes_;
  unsigned stream_cost_;
};

/// Most of a plan's time goes into numbers. They are not worth pricing where byte planes are far
/// worse than whole rows, and no mix of the two is better, as in text with lines of one length.
bool whole_rows_look_best(const plan& mix, unsigned group_start) {
  const unsigned whole = mix.whole_cost;
  return mix.planes_cost > whole + whole / 8 && mix.cost >= group_start + whole - whole / 64;
}

/// A number that is best sent less its base may be the end of a range. It then pays to take the
/// start as a difference from the end above, or the range's length is sent twice. An end seldom
/// shows its width and byte order, as it has few carries, so the start settles those.
void try_range(const table& rows, path_finder& paths, field* room, plan& best) {
  const auto priced = [&](const field& shape) {
    return priced_field{price_number(rows, best.form.lead + shape.offset, shape), shape};
  };
  priced_field costliest{0, {}};
  for (const field& each : best.form.fields) {
    if (each.distance == 0) continue;
    if (const priced_field found = priced(each); found.cost > costliest.cost) costliest = found;
  }
  if (costliest.cost == 0) return;
  const std::size_t distance = costliest.shape.distance;
  const std::size_t inside = costliest.shape.offset + costliest.shape.width / 2U;
  const std::size_t width = std::min<std::size_t>(distance, max_digits);
  for (std::size_t offset = std::max(inside + 1, distance + width) - width;
       offset <= inside && offset + width <= rows.stride; ++offset) {
    for (const bool big_endian : {false, true}) {
      const auto number_at = [&](std::size_t place, std::size_t base) {
        return priced({static_cast<std::uint16_t>(place), static_cast<std::uint16_t>(width), true,
                       big_endian, 0, static_cast<std::uint16_t>(base)});
      };
      const std::array range = {number_at(offset - distance, rows.stride - distance),
                                number_at(offset, distance)};
      const unsigned cost = paths.search(best.form.lead, range);
      if (cost >= best.cost) continue;
      best.cost = cost;
      best.form.fields = paths.path(room);
    }
  }
}

}  // namespace

std::size_t plan_memory(std::size_t stride) {
  return arena::footprint<column_costs>(stride) + arena::footprint<node>(stride + 1) +
         (stride >= least_grouped_stride ? price_groups_memory(stride) : 0);
}

plan plan_fields(const table& rows, goal wanted, field* room, arena scratch) {
  const std::span columns(scratch.take<column_costs>(rows.stride), rows.stride);
  path_finder paths(columns, rows.rows(), scratch.take<node>(rows.stride + 1));
  price_bytes(rows, columns);
  plan best{{rows.stride, 0, {}}, no_cost};
  for (const column_costs& each : columns) best.planes_cost += each.alone[0].cost;
  if (rows.stride >= least_grouped_stride) {
    price_groups(rows, columns, scratch);
    for (const column_costs& each : columns) best.whole_cost += each.grouped;
    best.cost = paths.search(0);
    if (whole_rows_look_best(best, columns[0].group_start)) return best;
    best.form.fields = paths.path(room);
    if (wanted == goal::verdict && best.surely_wins()) return best;
  } else {
    for (column_costs& each : columns) each.group_start = no_cost;
  }
  const bool wide_numbers = rows.rows() >= least_rows_for_numbers;
  if (wide_numbers) price_numbers(rows, columns);

  const std::size_t leads =
      std::min(rows.stride, std::max<std::size_t>(lead_budget / rows.stride, max_number_width));
  for (std::size_t lead = 0; lead < (wide_numbers ? leads : 1); ++lead) {
    const unsigned cost = paths.search(lead);
    if (cost >= best.cost) continue;
    best.cost = cost;
    best.form = {rows.stride, lead, paths.path(room)};
  }
  try_range(rows, paths, room, best);
  return best;
}

}  // namespace entz::records
