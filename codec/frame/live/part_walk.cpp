#include "frame/live/part_walk.hpp"

#include "frame/faults.hpp"
#include "frame/live/parts.hpp"
#include "frame/walk.hpp"

namespace entz::live {
namespace {

/// Reads ahead, by a little at first so that a short block stays cheap.
class cursor {
 public:
  cursor(const source& input, std::uint64_t offset) : input_(input), offset_(offset) {}

  byte_view take(std::size_t size) {
    if (size > held_.size()) {
      look_ = std::min<std::size_t>(2 * look_, 32 << 10);
      held_ = read_at(input_, offset_, store_.first(std::max(size, look_)));
      if (size > held_.size()) throw_truncated(input_.size);
    }
    offset_ += size;
    return take_bytes(held_, size);
  }

  [[nodiscard]] std::uint64_t offset() const { return offset_; }

 private:
  const source& input_;
  std::uint64_t offset_;
  std::size_t look_ = 64;
  buffer store_;
  byte_view held_;
};

/// Calls part(body) for each, and returns close(the parts' bytes, closer).
template <class Part, class Close>
record walk_parts(const source& input, std::uint64_t start, Part part, Close close) {
  for (cursor next(input, start);;) {
    const std::uint64_t offset = next.offset();
    std::array<std::uint8_t, max_prefix_size> bytes = {next.take(1)[0]};
    const std::size_t size = bytes[0] < 0x80 ? 1 : 2;
    if (size == 2) bytes[1] = next.take(1)[0];
    const part_prefix prefix = located(offset, [&] { return parse_prefix({bytes.data(), size}); });
    const byte_view rest = next.take(prefix.rest);
    if (prefix.closes) return located(offset, [&] { return close(offset - start, rest); });
    located(offset, [&] { part(rest); });
  }
}

}  // namespace

record skip_parts(const source& input, const record& opener, std::uint64_t offset) {
  return walk_parts(
      input, offset + opener.header_size, [](byte_view) {},
      [&](std::size_t size, byte_view closer) { return closed_record(opener, size, closer); });
}

record decode_parts(const source& input, const record& opener, std::uint64_t offset, buffer& store,
                    byte_view& data) {
  part_reader parts(opener, arena(store.first(parts_memory(opener.size))));
  data = {};
  return walk_parts(
      input, offset + opener.header_size, [&](byte_view body) { extend(data, parts.add(body)); },
      [&](std::size_t, byte_view closer) { return parts.close(closer); });
}

}  // namespace entz::live
