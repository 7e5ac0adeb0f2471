// Finds the bytes of a block that listing a tar would read, knowing nothing of other blocks.
#pragma once

#include "transforms/tar/stream.hpp"

namespace entz::tar {

/// Whether add_listed() would add anything. Unless `thorough`, it seeks headers that are not
/// aligned in the block only in samples, so it can miss those of a few large members.
bool has_listed(byte_view block, bool thorough);

/// Adds headers, what belongs to them, and end markers: at most max_entries() runs.
void add_listed(byte_view block, stream_packer& stream);

}  // namespace entz::tar
