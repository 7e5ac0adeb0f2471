// Rebuilds a table a batch of rows at a time: each field's cells in one tight loop, then the text.
#include "transforms/columns/columns.hpp"
#include "transforms/columns/entries.hpp"

namespace entz::columns {
namespace {

// A batch has about this many cells, which keeps its arrays in the first-level cache, but enough
// rows to pay for starting each field's loops.
constexpr std::size_t batch_cells = 1024;
constexpr std::size_t least_batch_rows = 16;

class table_reader {
 public:
  table_reader(const description& table, arena scratch)
      : table_(table),
        pitch_(table.row_cells),
        batch_(std::min(table.rows, std::max(batch_cells / pitch_, least_batch_rows))),
        cells_(scratch.take<cell>(batch_ * pitch_)),
        spelled_(scratch.take<window>(batch_ * pitch_)),
        ids_(scratch.take<std::uint16_t>(batch_ * (pitch_ + 1))),
        values_(scratch.take<std::uint64_t>(batch_)),
        words_(scratch.take<std::uint64_t>(2 * batch_)),
        texts_(scratch.take<std::uint16_t>(table.fields.size())) {
    std::fill_n(ids_ + batch_ * pitch_, batch_, 0);
    for (std::size_t index = 0; index < table.fields.size(); ++index) {
      if (table.fields[index].kind == field_kind::text)
        texts_[text_count_++] = static_cast<std::uint16_t>(index);
    }
  }

  static std::size_t memory(std::size_t size) {
    // A field has at most two cells in a row.
    const std::size_t fields = std::min(max_fields, max_load(size) / field_load);
    const std::size_t cells = 2 * std::min(size, least_batch_rows * fields);
    const std::size_t rows = std::min(size, batch_cells);
    return arena::footprint<cell>(cells) + arena::footprint<window>(cells) +
           arena::footprint<std::uint16_t>(cells + rows) +
           3 * arena::footprint<std::uint64_t>(rows) + arena::footprint<std::uint16_t>(max_fields);
  }

  template <class Shuffle>
  void read(byte_span out, Shuffle shuffle) {
    for (std::size_t first = 0; first < table_.rows; first += batch_) {
      const std::size_t rows = std::min(batch_, table_.rows - first);
      for (std::size_t index = 0; index < table_.fields.size(); ++index) {
        const field_kind kind = table_.fields[index].kind;
        if (kind == field_kind::text) continue;
        if (kind == field_kind::keys) {
          read_keys(table_.fields[index], first, rows);
          continue;
        }
        read_codes(index, first, rows);
        if (kind == field_kind::symbols) {
          read_symbols(index, rows);
          continue;
        }
        read_values(index, first, rows);
        if (spell_values(rows)) {
          fill_patterns<true>(index, rows, shuffle);
        } else {
          fill_patterns<false>(index, rows, shuffle);
        }
      }
      read_text(rows);
      out = copy_cells({cells_, rows * pitch_}, out);
    }
    if (!out.empty()) throw_corrupt("a table's cells do not fill its region");
    bool left_over = !table_.text.empty();
    for (const field& each : table_.fields)
      left_over |= !each.literals.empty() || !each.lows.empty() || !each.outliers.empty();
    if (left_over) throw_corrupt("a table has bytes left over");
  }

 private:
  [[nodiscard]] const std::uint16_t* contexts_of(std::size_t index) const {
    const std::size_t parent = table_.fields[index].parent;
    return ids_ + batch_ * (parent != 0 ? index - parent : pitch_);
  }

  /// Puts the codes where the ids will be.
  void read_codes(std::size_t index, std::size_t first, std::size_t rows) {
    field& from = table_.fields[index];
    const std::uint8_t* const tokens = from.tokens + first;
    std::uint16_t* const codes = ids_ + batch_ * index;
    const unsigned direct = direct_tokens(from.entries);
    if (direct == 256) {
      std::copy_n(tokens, rows, codes);
      return;
    }
    unsigned count = 0;
    for (std::size_t row = 0; row < rows; ++row) count += tokens[row] >= direct ? 1 : 0;
    // This may read one byte past the lows, which the tokens always follow.
    const std::uint8_t* low = take_bytes(from.lows, count).data();
    for (std::size_t row = 0; row < rows; ++row) {
      const unsigned token = tokens[row];
      const unsigned paged = token >= direct ? 1 : 0;
      codes[row] = static_cast<std::uint16_t>(token + paged * ((token - direct) * 255 + *low));
      low += paged;
    }
  }

  void read_symbols(std::size_t index, std::size_t rows) {
    field& from = table_.fields[index];
    std::uint16_t* const ids = ids_ + batch_ * index;
    const std::uint16_t* const contexts = contexts_of(index);
    std::uint16_t* const last_id = from.last_id;
    const cell* const symbols = from.symbols;
    const std::size_t pitch = pitch_;
    cell* to = cells_ + from.first_cell;
    // Every context is an id of the parent, and so below its entries.
    for (std::size_t row = 0; row < rows; ++row, to += pitch) {
      std::uint16_t& last = last_id[contexts[row]];
      const std::size_t id = resolve(from, ids[row], last);
      last = ids[row] = static_cast<std::uint16_t>(id);
      *to = symbols[id];
    }
  }

  /// Replaces the values of the numbers field before.
  void read_values(std::size_t index, std::size_t first, std::size_t rows) {
    field& from = table_.fields[index];
    std::uint64_t* const residuals = words_;
    std::uint64_t* const values = values_;
    std::copy_n(from.planes + first, rows, residuals);
    for (unsigned plane = 1; plane < from.plane_count; ++plane) {
      const std::uint8_t* const bytes = from.planes + plane * table_.rows + first;
      for (std::size_t row = 0; row < rows; ++row)
        residuals[row] |= std::uint64_t{bytes[row]} << 8 * plane;
    }
    const auto offset = [&from, residuals, base = from.base, step = from.step,
                         escape = low_bits(8 * from.plane_count)](std::size_t row) {
      if (residuals[row] == escape) [[unlikely]]
        return base + unzigzag(take_varint(from.outliers));
      return base + step * unzigzag(residuals[row]);
    };
    if (from.from == reference::none) {
      for (std::size_t row = 0; row < rows; ++row) values[row] = offset(row);
    } else if (from.from == reference::left) {
      for (std::size_t row = 0; row < rows; ++row) values[row] += offset(row);
    } else {
      const std::uint16_t* const contexts = contexts_of(index);
      std::uint64_t* const last = from.last_value;
      for (std::size_t row = 0; row < rows; ++row) values[row] = last[contexts[row]] += offset(row);
    }
  }

  /// Returns false if no value has a high group, and then sets none.
  bool spell_values(std::size_t rows) {
    const std::uint64_t* const values = values_;
    std::uint64_t* const groups = words_;
    std::uint64_t excess = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      groups[row] = magnitude(values[row]);
      excess |= group_limit - 1 - groups[row];
    }
    const bool high = excess >> 63 != 0;
    for (std::size_t row = 0; high && row < rows; ++row) {
      const std::uint64_t top = groups[row] / group_limit;
      groups[row] -= top * group_limit;
      groups[rows + row] = top < group_limit ? top : top % group_limit;
    }
    spell_groups({groups, high ? 2 * rows : rows});
    return high;
  }

  template <bool High, class Shuffle>
  void fill_patterns(std::size_t index, std::size_t rows, Shuffle shuffle) {
    using word_vector [[gnu::vector_size(16)]] = std::uint64_t;
    field& from = table_.fields[index];
    const std::uint16_t* const codes = ids_ + batch_ * index;
    const std::uint64_t* const values = values_;
    const std::uint64_t* const groups = words_;
    std::uint16_t* const last_id = from.last_id;
    const stencil* const stencils = from.stencils;
    window* const spelled = spelled_ + batch_ * from.first_cell;
    const std::size_t pitch = pitch_;
    cell* to = cells_ + from.first_cell;
    // The number comes first, since its shape predicts its pattern.
    for (std::size_t row = 0; row < rows; ++row, to += pitch) {
      const std::uint64_t high = High ? groups[rows + row] : 0;
      const unsigned shape = shape_of(high, groups[row], values[row]);
      const std::size_t id = resolve(from, codes[row], last_id[shape]);
      const stencil& form = stencils[id];
      const auto digits = std::bit_cast<byte_vector>(word_vector{high, groups[row]});
      spelled[row] = {form.text.low | shuffle(digits, form.order.low),
                      form.text.high | shuffle(digits, form.order.high)};
      *to = form.whole;
      if (form.whole.bytes == nullptr) [[likely]] {
        last_id[shape] = static_cast<std::uint16_t>(id);
        to->bytes = reinterpret_cast<std::uint8_t*>(&spelled[row]);
      }
    }
  }

  void read_keys(field& from, std::size_t first, std::size_t rows) {
    static_assert(max_prefix == 2 * window_size);
    auto* prefix = reinterpret_cast<std::uint8_t*>(spelled_ + batch_ * from.first_cell);
    cell* to = cells_ + from.first_cell;
    for (std::size_t row = first; row < first + rows; ++row, to += pitch_, prefix += max_prefix) {
      const std::uint8_t size = from.tokens[row];
      if (size > std::min(from.key_size, max_prefix))
        throw_corrupt("a cell's prefix is longer than the cell above");
      std::memcpy(prefix, from.key, max_prefix);
      const cell rest = take_literal(from.literals, from.delimiter);
      to[0] = {prefix, size, 0, 0};
      to[1] = rest;
      if (rest.size <= window_size && table_.padded) {
        std::memcpy(from.key + size, rest.bytes, window_size);
      } else {
        std::copy_n(rest.bytes, std::min<std::size_t>(rest.size, max_prefix), from.key + size);
      }
      from.key_size = size + std::size_t{rest.size};
    }
  }

  void read_text(std::size_t rows) {
    if (text_count_ == 0) return;
    byte_view text = table_.text;
    for (std::size_t row = 0; row < rows; ++row) {
      for (const std::size_t index : std::span(texts_, text_count_)) {
        const field& from = table_.fields[index];
        cells_[row * pitch_ + from.first_cell] = take_literal(text, from.delimiter);
      }
    }
    table_.text = text;
  }

  /// Returns the rest of `out`.
  [[nodiscard]] byte_span copy_cells(std::span<const cell> cells, byte_span out) const {
    std::uint8_t* const to = out.data();
    std::size_t done = 0;
    // Whole windows are copied wherever one more fits after the cell, in `out` and at its source.
    const std::size_t wide_end = table_.padded ? out.size() - std::min(out.size(), window_size) : 0;
    for (const cell& each : cells) {
      const cell next = each;
      const std::size_t end = done + next.size;
      if (end < wide_end) [[likely]] {
        std::size_t copied = 0;
        do {
          std::memcpy(to + done + copied, next.bytes + copied, window_size);
          copied += window_size;
        } while (copied < next.size);
        to[end] = next.delimiter;
      } else {
        if (end + next.delimited > out.size()) throw_corrupt("a table's cells overrun its region");
        std::copy_n(next.bytes, next.size, to + done);
        if (next.delimited != 0) to[end] = next.delimiter;
      }
      done = end + next.delimited;
    }
    return out.subspan(done);
  }

  description table_;
  std::size_t pitch_, batch_;
  /// Row by row.
  cell* cells_;
  // These two go field by field. After the last field's ids come zeros, for those without a parent.
  window* spelled_;
  std::uint16_t* ids_;
  std::uint64_t* values_;
  /// One field's residuals, and then its groups of digits: the low ones first.
  std::uint64_t* words_;
  /// The indices of the text fields.
  std::uint16_t* texts_;
  std::size_t text_count_ = 0;
};

}  // namespace

std::size_t join_memory(std::size_t size) {
  return description_memory(size) + table_reader::memory(size);
}

void join_table(byte_span bytes, std::size_t /*position*/, byte_view& streams, arena scratch) {
  const description table = take_description(streams, bytes.size(), scratch);
  table_reader reader(table, scratch);
  with_shuffle([&](auto shuffle) { reader.read(bytes, shuffle); });
}

}  // namespace entz::columns
