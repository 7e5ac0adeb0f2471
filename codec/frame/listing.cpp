// What a file's headers say about it.
#include <entz/reader.hpp>

#include "frame/block.hpp"
#include "frame/index.hpp"
#include "frame/walk.hpp"

namespace entz {

void list_frames(const source& input, const std::function<void(const frame_info&)>& visit) {
  frame_ledger ledger;
  frame_info frame;
  walk_frames(input, [&](std::uint64_t start, const record& header) {
    const std::uint64_t offset = start + header.at.frame;
    if (!header.is_end()) {
      const method used = method_of(header, offset);
      const auto place = std::ranges::lower_bound(frame.methods, used);
      if (place == frame.methods.end() || *place != used) frame.methods.insert(place, used);
      ++frame.blocks;
      ledger.add(header);
      return;
    }
    std::vector<std::uint8_t> found(header.length());
    require_end_bytes(read_at(input, offset, found), ledger.end_record(), offset);
    frame.compressed_size = header.after().frame;
    frame.decoded_size = header.at.decoded;
    visit(frame);
    ledger = {};
    frame = {};
  });
}

std::uint64_t long_window(const source& input) {
  std::uint64_t largest = 0;
  walk_frames(input, [&](std::uint64_t, const record& header) {
    largest = std::max(largest, header.kept.window);
  });
  return largest;
}

}  // namespace entz
