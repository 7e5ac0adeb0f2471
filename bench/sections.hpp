// The sections of the benchmark. Each measures, adds its tables and judges its targets, and does
// nothing if the plan has no input of the kinds that it needs.
#pragma once

#include "compare.hpp"

namespace entz::bench {

/// Run it first: memory that this process has used and freed would hide a child's growth.
void measure_memory(const plan& wanted, report& out);

// In memory, by kind.
void measure_levels(const plan& wanted, report& out);
void measure_extreme(const plan& wanted, report& out);
void measure_overview(const plan& wanted, report& out);
void measure_entropy(const plan& wanted, report& out);
void measure_lines(const plan& wanted, report& out);

// In memory, on special inputs and through special paths.
void measure_transforms(const plan& wanted, report& out);
void measure_patterns(const plan& wanted, report& out);
void measure_filters(const plan& wanted, report& out);
void measure_small(const plan& wanted, report& out);

// Through the commands.
void measure_tar(const plan& wanted, report& out);
void measure_long(const plan& wanted, report& out);
void measure_threads(const plan& wanted, report& out);

}  // namespace entz::bench
