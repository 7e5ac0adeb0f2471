// Steps through a block of parts in input that can be read at any offset. These throw what the
// decoder would. `offset` is that of the opener.
#pragma once

#include <entz/reader.hpp>

#include "base/buffer.hpp"
#include "frame/record.hpp"

namespace entz::live {

/// Follows the parts' lengths to the closer, decoding nothing, and returns the whole header.
record skip_parts(const source& input, const record& opener, std::uint64_t offset);

/// Also decodes them. `data` grows with each part that is verified, and lies in `store`.
record decode_parts(const source& input, const record& opener, std::uint64_t offset, buffer& store,
                    byte_view& data);

}  // namespace entz::live
