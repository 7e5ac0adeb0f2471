#include "transforms/columns/field_writer.hpp"

namespace entz::columns {
namespace {

/// How many earlier symbols fields are tried as a field's parent. Each try is a pass over a sample.
constexpr std::size_t parent_tries = 6;

/// A field gets no plane that fewer than one row in this many needs. Those rows become outliers.
constexpr std::size_t outlier_share = 64;

/// Whether a rival's estimate is better by more than sampling error.
bool beats(std::uint64_t rival, std::uint64_t cost) { return rival < cost - cost / 16; }

bool has_numbers(std::span<const field_plan> fields) {
  return std::any_of(fields.begin(), fields.end(),
                     [](const field_plan& field) { return field.kind == field_kind::numbers; });
}

/// The zigzag code of offset / step, or all ones if that leaves a remainder.
std::uint64_t residual_of(std::uint64_t offset, std::uint64_t step) {
  if (step == 1 || offset == 0) return zigzag(offset);
  const auto quotient = static_cast<std::uint64_t>(static_cast<std::int64_t>(offset) /
                                                   static_cast<std::int64_t>(step));
  return quotient * step == offset ? zigzag(quotient) : ~std::uint64_t{0};
}

/// The planes that all but a few offsets fit; more than max_planes if `step` suits too few.
unsigned planes_needed(std::span<const std::uint64_t> offsets, std::uint64_t step) {
  // Every seventh row is enough, since a misfit is only dearer.
  constexpr std::size_t pitch = 7;
  std::array<std::size_t, 9> counts{};
  for (std::size_t row = pitch - 1; row < offsets.size(); row += pitch)
    ++counts[floor_log2(residual_of(offsets[row], step) | 1) / 8 + 1];
  unsigned planes = max_planes + 1;
  for (std::size_t misfits = 0; planes > 1; --planes) {
    misfits += counts[planes];
    if (misfits * pitch * outlier_share > offsets.size()) break;
  }
  return planes;
}

}  // namespace

std::size_t field_writer::row_memory(std::span<const field_plan> fields) {
  std::size_t bytes = has_numbers(fields) ? 2 * (sizeof(entry_id) + sizeof(std::uint64_t)) : 0;
  for (const field_plan& field : fields)
    bytes += field.kind == field_kind::symbols ? sizeof(entry_id) : 0;
  return bytes;
}

std::size_t field_writer::fixed_memory(std::size_t size) {
  return arena::footprint<id_column>(most_fields(size)) +
         (most_fields(size) + 4) * arena::alignment +
         std::max({dictionary::memory(most_entries(size)), read_numbers_memory(),
                   prediction_memory(most_entries(size))});
}

field_writer::field_writer(const grid& table, std::span<const field_plan> fields,
                           std::uint8_t separator, output& head, output& planes, arena scratch)
    : table_(table),
      fields_(fields),
      separator_(separator),
      zeros_(std::memchr(table.text.data(), 0, table.text.size()) != nullptr),
      head_(head),
      planes_(planes),
      spare_load_(max_load(table.text.size()) - fields.size() * (field_load + pattern_load)),
      symbols_(scratch.take<id_column>(fields.size())),
      scratch_(scratch) {
  if (!has_numbers(fields)) return;
  numbers_ = {scratch_.take<entry_id>(table.rows), scratch_.take<entry_id>(table.rows),
              scratch_.take<std::uint64_t>(table.rows)};
  left_ = scratch_.take<std::uint64_t>(table.rows);
}

std::uint8_t field_writer::delimiter(std::size_t index) const {
  return index + 1 < fields_.size() ? separator_ : '\n';
}

/// One field may take half of what is left, so that later ones are not starved.
std::size_t field_writer::capacity(std::size_t limit, std::size_t entry_load) const {
  return std::min({limit, table_.rows, 1 + spare_load_ / 2 / entry_load});
}

template <class Visit>
void field_writer::each_parent(std::size_t index, Visit visit) const {
  for (std::size_t distance = 1, tries = 0; distance <= index && tries < parent_tries; ++distance) {
    const id_column& parent = symbols_[index - distance];
    if (parent.entries < 2 || parent.entries > spare_load_) continue;
    ++tries;
    visit(distance, parent);
  }
}

void field_writer::put_parent(std::size_t distance, id_column contexts) {
  head_.put_number(distance);
  if (distance != 0) spare_load_ -= contexts.entries;
}

void field_writer::write_field(std::size_t index) {
  symbols_[index] = {};
  head_.put_byte(static_cast<std::uint8_t>(fields_[index].kind));
  head_.put_byte(delimiter(index));
  if (fields_[index].kind == field_kind::symbols) write_symbols(index);
  if (fields_[index].kind == field_kind::numbers) write_numbers(index);
  if (fields_[index].kind == field_kind::keys) write_keys(index);
}

void field_writer::write_keys(std::size_t index) {
  const column cells(table_, index, 1);
  std::uint8_t* const prefixes = planes_.append(cells.rows);
  if (prefixes == nullptr) return;
  planes_.end_stream(content::symbols);
  head_.put_sized([&] {
    for (std::size_t row = 0; row < cells.rows; ++row) {
      const std::size_t prefix = cells.shared_prefix(row, fields_[index].setting);
      prefixes[row] = static_cast<std::uint8_t>(prefix);
      head_.put_literal(cells.cell(row).subspan(prefix), delimiter(index), zeros_);
    }
  });
  head_.end_stream(content::unknown);
}

void field_writer::write_text() {
  std::array<std::uint16_t, max_fields> texts{};
  std::size_t count = 0;
  for (std::size_t index = 0; index < fields_.size(); ++index) {
    if (fields_[index].kind == field_kind::text) texts[count++] = static_cast<std::uint16_t>(index);
  }
  head_.put_sized([&] {
    for (std::size_t row = 0; row < table_.rows; ++row) {
      for (const std::size_t index : std::span(texts).first(count))
        head_.put_literal(column(table_, index, 1).cell(row), delimiter(index), zeros_);
    }
  });
  head_.end_stream(content::text);
}

void field_writer::write_symbols(std::size_t index) {
  const column cells(table_, index, 1);
  auto* const ids = scratch_.take<entry_id>(cells.rows);
  const id_column entries =
      read_symbols(cells, capacity(most_entries(cells.text.size()), 1), ids, scratch_);
  spare_load_ -= entries.entries - 1;
  symbols_[index] = entries;

  const id_column* contexts = nullptr;
  std::size_t distance = 0;
  std::uint64_t cost = code_cost(entries, cells.rows, nullptr, scratch_);
  const auto try_contexts = [&](std::size_t rival_distance, const id_column& rival) {
    const std::uint64_t rival_cost = code_cost(entries, cells.rows, &rival, scratch_);
    if (!beats(rival_cost, cost)) return;
    contexts = &rival;
    distance = rival_distance;
    cost = rival_cost;
  };
  const id_column row_above;
  try_contexts(0, row_above);
  each_parent(index, try_contexts);

  put_parent(distance, contexts != nullptr ? *contexts : row_above);
  write_entries(entries, contexts, [&](std::size_t row) {
    head_.put_literal(cells.cell(row), delimiter(index), zeros_);
  });
}

void field_writer::write_numbers(std::size_t index) {
  const column cells(table_, index, 1);
  const unsigned decimals = fields_[index].setting;
  const number_column numbers =
      read_numbers(cells, decimals, capacity(most_patterns, pattern_load), numbers_, scratch_);
  spare_load_ -= (numbers.patterns.entries - 1) * pattern_load;

  const number_sources sources = {numbers.values, has_left_ ? left_ : nullptr, cells.rows};
  number_model model = fit_numbers(sources, scratch_);
  id_column contexts;
  std::size_t distance = 0;
  each_parent(index, [&](std::size_t rival_distance, const id_column& parent) {
    const number_model rival = fit_numbers(sources, reference::above, parent, scratch_);
    if (!beats(rival.cost, model.cost)) return;
    model = rival;
    contexts = parent;
    distance = rival_distance;
  });

  put_parent(distance, contexts);
  const bool predict = code_cost(numbers.patterns, cells.rows, &numbers.contexts, scratch_) <=
                       code_cost(numbers.patterns, cells.rows, nullptr, scratch_);
  write_entries(numbers.patterns, predict ? &numbers.contexts : nullptr, [&](std::size_t row) {
    const byte_view cell = cells.cell(row);
    const pattern form = pattern_of(cell, decimals);
    head_.put_number(form.places);
    if (form.places == 0) return head_.put_literal(cell, delimiter(index), zeros_);
    head_.put_byte(static_cast<std::uint8_t>(form.hidden));
    std::array<std::uint8_t, window_size> blanked{};
    for (std::size_t i = 0; i < cell.size(); ++i)
      blanked[i] = (form.places >> i & 1) != 0 ? '0' : cell[i];
    head_.put_literal({blanked.data(), cell.size()}, delimiter(index), zeros_);
  });
  write_residuals(model, contexts);
}

/// Writes the dictionary, and each row's code.
template <class Put>
void field_writer::write_entries(id_column entries, const id_column* contexts, Put put_entry) {
  const std::size_t rows = table_.rows;
  head_.put_number(entries.entries);
  head_.put_sized([&] {
    for (std::size_t row = 0, kept = 0; row < rows; ++row) {
      if (entries.ids[row] < kept) continue;
      put_entry(row);
      kept = std::min(kept + 1, entries.kept);
    }
  });
  head_.end_stream(content::unknown);

  // The low bytes gather in the planes' room, behind the tokens, until their number is known.
  const unsigned direct = direct_tokens(entries.entries);
  std::uint8_t* const tokens = planes_.append(rows);
  std::uint8_t* const lows = output(planes_).append(rows);
  if (lows == nullptr) {
    planes_.append(rows);
    return;
  }
  arena scratch = scratch_;
  entry_predictor predictor(contexts != nullptr ? *contexts : id_column{}, scratch);
  const bool predict = contexts != nullptr;
  std::size_t low_count = 0;
  // `kept` is the dictionary's as it was at this row.
  for (std::size_t row = 0, kept = 0; row < rows; ++row) {
    const entry_id id = entries.ids[row];
    unsigned code = (id + first_id_code) * (predict && predictor.predicts(row, id) ? 0 : 1);
    code = id >= kept ? new_code : code;
    kept += id >= kept && kept < entries.kept ? 1 : 0;
    tokens[row] = static_cast<std::uint8_t>(std::min(code, direct + (code - direct) / 256));
    lows[low_count] = static_cast<std::uint8_t>(code - direct);
    low_count += code >= direct ? 1 : 0;
  }
  planes_.end_stream(content::symbols);
  head_.put_sized([&] { head_.put({lows, low_count}); });
  if (low_count != 0) head_.end_stream(content::symbols);
}

void field_writer::write_residuals(number_model model, id_column contexts) {
  const std::size_t rows = table_.rows;
  arena scratch = scratch_;
  auto* const last = scratch.take<std::uint64_t>(contexts.entries);
  std::fill_n(last, contexts.entries, 0);
  // Each offset takes the place of the left value, which has then served. An absent number takes
  // the value that costs least, and the next field sees it so, as the decoder will.
  std::uint64_t* const values = numbers_.values;
  const std::span offsets(left_, rows);
  for (std::size_t row = 0; row < rows; ++row) {
    std::uint64_t& above = last[contexts[row]];
    const std::uint64_t expected = model.base + (model.from == reference::above  ? above
                                                 : model.from == reference::left ? offsets[row]
                                                                                 : 0);
    above = values[row] = values[row] == absent ? expected : values[row];
    offsets[row] = above - expected;
  }
  std::swap(left_, numbers_.values);
  has_left_ = true;

  if (model.step >= absent || planes_needed(offsets, model.step) > max_planes) model.step = 1;
  const unsigned planes = std::min(planes_needed(offsets, model.step), max_planes);
  head_.put_byte(static_cast<std::uint8_t>(model.from));
  head_.put_byte(static_cast<std::uint8_t>(planes));
  head_.put_number(zigzag(model.base));
  head_.put_number(model.step);
  const std::uint64_t escape = low_bits(8 * planes);
  head_.put_sized([&] {
    for (std::uint64_t& offset : offsets) {
      const std::uint64_t residual = residual_of(offset, model.step);
      if (residual >= escape) head_.put_number(zigzag(offset));
      offset = std::min(residual, escape);
    }
  });
  head_.end_stream(content::unknown);
  for (unsigned plane = 0; plane < planes; ++plane) {
    std::uint8_t* const to = planes_.append(rows);
    if (to == nullptr) return;
    run_tuned([=] {
      for (std::size_t row = 0; row < rows; ++row)
        to[row] = static_cast<std::uint8_t>(offsets[row] >> 8 * plane);
    });
    planes_.end_stream(content::symbols);
  }
}

}  // namespace entz::columns
