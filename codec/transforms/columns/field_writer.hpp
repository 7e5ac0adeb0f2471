// Writes the fields of a table one after another, each in a few passes down its column.
#pragma once

#include "transforms/columns/output.hpp"
#include "transforms/columns/plan.hpp"
#include "transforms/columns/prediction.hpp"

namespace entz::columns {

class field_writer {
 public:
  /// Scratch bytes for each row, and besides for a text of `size`.
  static std::size_t row_memory(std::span<const field_plan> fields);
  static std::size_t fixed_memory(std::size_t size);

  /// A field has literals, lows, outliers, tokens and planes.
  static constexpr std::size_t most_streams = 4 + max_planes;

  /// `table` has one column for each field. Descriptions, literals and whatever else varies in size
  /// go to `head`, and the streams with a byte for each row to `planes`.
  field_writer(const grid& table, std::span<const field_plan> fields, std::uint8_t separator,
               output& head, output& planes, arena scratch);

  void write_field(std::size_t index);
  /// The cells of all text fields.
  void write_text();

 private:
  [[nodiscard]] std::uint8_t delimiter(std::size_t index) const;
  [[nodiscard]] std::size_t capacity(std::size_t limit, std::size_t entry_load) const;

  /// Calls `visit` with the distance to each earlier field worth trying as a parent, and its ids.
  template <class Visit>
  void each_parent(std::size_t index, Visit visit) const;
  void put_parent(std::size_t distance, id_column contexts);

  void write_keys(std::size_t index);
  void write_symbols(std::size_t index);
  void write_numbers(std::size_t index);
  template <class Put>
  void write_entries(id_column entries, const id_column* contexts, Put put_entry);
  void write_residuals(number_model model, id_column contexts);

  grid table_;
  std::span<const field_plan> fields_;
  std::uint8_t separator_;
  bool zeros_;
  output& head_;
  output& planes_;
  /// What the decoder can still hold, beyond one entry for each field.
  std::size_t spare_load_;
  /// For each field; without ids unless it is of symbols.
  id_column* symbols_;
  number_arrays numbers_{};
  /// The values of the last numbers field.
  std::uint64_t* left_ = nullptr;
  bool has_left_ = false;
  arena scratch_;
};

}  // namespace entz::columns
