// Finds the bytes of a block that listing a tar would read, knowing nothing of other blocks.
#pragma once

#include "transforms/tar/stream.hpp"

namespace entz::tar {

/// Whether find_listed() would find anything. Unless `thorough`, it seeks headers that are not
/// aligned in the block only in samples, so it can miss those of a few large members.
bool has_listed(byte_view block, bool thorough);

/// Headers, what belongs to them, and end markers, in order. `runs` has room for max_entries().
std::span<run> find_listed(byte_view block, run* runs);

}  // namespace entz::tar
