// Chooses what a field's entries and numbers are predicted from, by their cost on a sample of rows.
#pragma once

#include "entropy/histogram.hpp"
#include "transforms/columns/numbers.hpp"

namespace entz::columns {

/// A sample is this many runs of rows, so that it shows both neighbours and the whole table.
inline constexpr std::size_t sample_runs = 8;

/// Remembers the last entry in each context, as the decoder does.
class entry_predictor {
 public:
  static constexpr std::size_t memory(std::size_t contexts) {
    return arena::footprint<entry_id>(contexts + 1);
  }

  /// A context of `contexts.entries` predicts nothing.
  entry_predictor(id_column contexts, arena& scratch)
      : contexts_(contexts), last_(scratch.take<entry_id>(contexts.entries + 1)) {
    std::fill_n(last_, contexts.entries + 1, 0);
  }

  bool predicts(std::size_t row, entry_id id) {
    const std::size_t context = contexts_[row];
    const bool hit = (last_[context] == id) & (context != contexts_.entries);
    last_[context] = id;
    return hit;
  }

 private:
  id_column contexts_;
  entry_id* last_;
};

/// Costs are for one row, in cost_scale parts of a bit. With null `contexts`, nothing is predicted.
std::uint64_t code_cost(id_column entries, std::size_t rows, const id_column* contexts,
                        arena scratch);

/// A number is its reference + base + step * its residual.
struct number_model {
  reference from = reference::none;
  std::uint64_t base = 0;
  std::uint64_t step = 1;
  std::uint64_t cost = 0;
};

struct number_sources {
  const std::uint64_t* values;
  /// Null in the first numbers field.
  const std::uint64_t* left;
  std::size_t rows;
};

number_model fit_numbers(number_sources numbers, reference from, id_column contexts, arena scratch);
/// The best of the references that need no contexts.
number_model fit_numbers(number_sources numbers, arena scratch);

/// Scratch bytes for any of these, with up to `contexts`.
std::size_t prediction_memory(std::size_t contexts);

}  // namespace entz::columns
