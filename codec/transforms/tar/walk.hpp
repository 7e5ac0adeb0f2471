// Finds the bytes of a block that listing a tar would read, knowing nothing of other blocks.
#pragma once

#include "transforms/tar/stream.hpp"

namespace entz::tar {

/// Whether add_listed() would add anything.
bool has_listed(byte_view block);

/// Adds headers, what belongs to them, and end markers: at most max_entries() runs.
void add_listed(byte_view block, stream_packer& stream);

}  // namespace entz::tar
