// Decides which of the regions that the classifier finds are worth transforming.
#pragma once

#include <optional>

#include "methods/method.hpp"
#include "transforms/classifier.hpp"

namespace entz {

/// Enough to plan a block and then, with the plan in place, to encode it either way.
std::size_t planned_memory(std::size_t size, const options& settings);

/// The plan's list stays taken from `scratch`. `spare` is as long as `block`, for trials.
block_plan plan_block(byte_view block, byte_span spare, const options& settings, arena& scratch);

/// How many bytes smaller `plan` makes `bytes`, found by coding them both ways. Nothing if the plan
/// takes no effect. It overwrites `bytes`.
std::optional<std::int64_t> measure_gain(byte_span bytes, const block_plan& plan,
                                         const options& settings, arena scratch);

}  // namespace entz
