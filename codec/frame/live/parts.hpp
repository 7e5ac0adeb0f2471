// A block of parts: each flush adds a part with a check of its own, and a closer ends the block.
// docs/format/parts.md has the layout.
#pragma once

#include "frame/live/line_model.hpp"
#include "frame/record.hpp"

namespace entz::live {

/// A part opens with the size of its code, as a varint of one or two bytes. A zero there opens the
/// closer.
inline constexpr std::size_t max_code_size = (1 << 14) - 1;
inline constexpr std::size_t max_prefix_size = 2;
inline constexpr std::size_t part_check_size = 4;
/// After its zero: the block's size, its check and a seal.
inline constexpr std::size_t closer_size = 16;

/// What either side takes for a block of `capacity` bytes.
std::size_t parts_memory(std::size_t capacity);

/// The size of what follows a whole prefix: a part's code and check, or the closer.
struct part_prefix {
  std::size_t rest;
  bool closes;
};

/// Throws errc::corrupt.
part_prefix parse_prefix(byte_view prefix);

/// The block's whole header, from its opener and closer. Throws errc::corrupt.
record closed_record(record opener, std::size_t payload_size, byte_view closer);

/// Adds the bytes of a part to those of the parts before it.
inline void extend(byte_view& data, byte_view part) {
  data = {part.data() - data.size(), data.size() + part.size()};
}

class part_writer {
 public:
  part_writer(const position& at, std::size_t capacity, arena memory);

  /// The bytes in its parts so far.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t room() const { return model_.room(); }

  // What these return is valid until the next call.

  /// The first part comes with the opener. Empty if a block of its own would be smaller, and then
  /// only close() may follow.
  byte_view add(byte_view part);
  /// Also gives the block's whole header. There is at least one part.
  byte_view close(record& header);

 private:
  record opener_;
  header_bytes opener_bytes_;
  std::uint8_t* out_;
  line_model model_;
  std::uint64_t chain_;
  std::size_t size_ = 0;
  std::size_t payload_size_ = 0;
};

/// Its errors are errc::corrupt, and lack an offset.
class part_reader {
 public:
  part_reader(const record& opener, arena memory);

  /// Takes a part's code and check, and returns its verified bytes. Those of all parts lie
  /// together, and stay valid as long as the memory.
  byte_view add(byte_view body);
  /// Checks the whole block, and returns its whole header.
  [[nodiscard]] record close(byte_view closer) const;

 private:
  record opener_;
  std::uint8_t* words_;
  line_model model_;
  std::uint64_t chain_;
  std::size_t payload_size_ = 0;
};

}  // namespace entz::live
