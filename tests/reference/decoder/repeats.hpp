// docs/format/repeats.md: blocks with far repeats, and their window.
#pragma once

#include <deque>

#include "reference/decoder/frame.hpp"

namespace entz::reference {

struct kept_block {
  std::uint64_t decoded_offset = 0;
  bytes data;
};

using repeat_window = std::deque<kept_block>;

void add_to_window(repeat_window& window, kept_block block, std::uint64_t size);

bytes read_repeats(const header& record, input payload, repeat_window& window);

}  // namespace entz::reference
