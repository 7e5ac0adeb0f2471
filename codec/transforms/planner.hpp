// Decides which of the regions that the classifier finds are worth transforming.
#pragma once

#include "methods/method.hpp"
#include "transforms/classifier.hpp"

namespace entz {

/// Enough to plan a block and then, with the plan in place, to encode it either way.
std::size_t planned_memory(std::size_t size, const options& settings);

/// The plan's list stays taken from `scratch`. `spare` is as long as `block`, for trials.
block_plan plan_block(byte_view block, byte_span spare, const options& settings, arena& scratch);

/// The sizes of some bytes, coded without and with their transforms.
struct trial {
  std::size_t plain = 0;
  /// 0 if no transform took effect.
  std::size_t transformed = 0;

  [[nodiscard]] bool wins() const { return transformed != 0 && transformed < plain; }
};

/// Overwrites `bytes`.
trial run_trial(byte_span bytes, const block_plan& plan, const options& settings, arena scratch);

}  // namespace entz
