// Says where each byte of a block with far repeats comes from. docs/format/repeats.md has the
// layout.
#pragma once

#include <vector>

#include "base/arena.hpp"
#include "frame/record.hpp"
#include "frame/repeats/window.hpp"

namespace entz::repeats {

/// These bound the work and the memory that one block can ask for.
inline constexpr std::size_t max_sources = 64;
inline constexpr std::size_t max_copies = 64 << 10;
inline constexpr std::size_t min_copy = 12;

/// Bytes of a block that lie together in one block's kept bytes.
struct run {
  /// Where they end in the block. They start at the end of the run before.
  std::uint32_t end = 0;
  /// 0 for the block itself; else one more than an index into `sources`.
  std::uint32_t source = 0;
  std::uint32_t offset = 0;
};

struct copy {
  /// The kept bytes between the copy before and this one.
  std::uint32_t gap = 0;
  std::uint32_t size = 0;
  /// As in a run.
  std::uint32_t source = 0;
  std::uint32_t offset = 0;
};

/// As the encoder makes it.
struct copy_list {
  std::uint64_t kept_check = 0;
  std::vector<block_name> sources;
  std::vector<copy> copies;
};

/// As a decoder needs it.
struct run_list {
  std::vector<block_name> sources;
  /// They cover the block. Those from the block itself lie within its kept bytes.
  std::vector<run> runs;
  /// The kept bytes, described as a plain block that starts where this one does.
  record kept;

  [[nodiscard]] std::size_t start_of(std::size_t index) const {
    return index != 0 ? runs[index - 1].end : 0;
  }
  [[nodiscard]] std::size_t size_of(std::size_t index) const {
    return runs[index].end - start_of(index);
  }
  /// Whether a run lies within a source that kept this many bytes.
  [[nodiscard]] bool fits(std::size_t index, std::size_t kept_size) const {
    return runs[index].offset + size_of(index) <= kept_size;
  }
};

inline block_name name_of(const record& kept) {
  return {kept.at.decoded, static_cast<std::uint32_t>(kept.check)};
}

inline constexpr const char* not_kept = "a far repeat refers to bytes that were not kept";
inline constexpr const char* no_source = "a far repeat's source is not a block in the window";

/// What the list of a block of `size` takes in either form, and while it is coded.
std::size_t list_memory(std::size_t size);
std::size_t list_encode_memory(std::size_t size);
std::size_t list_decode_memory(std::size_t size);
/// The most that write_list writes.
std::size_t list_room(const copy_list& list);

struct written_list {
  std::size_t size;
  std::uint64_t check;
};

/// For the block at this `decoded` offset.
written_list write_list(const copy_list& list, std::uint64_t decoded, byte_span out, arena scratch);

/// How much of a payload is its list, from the first max_varint_size bytes, or all if it has fewer.
std::size_t list_size(byte_view start, const record& block);

/// Verifies and reads the list that `payload` starts with, or throws errc::corrupt.
run_list read_list(const record& block, byte_view payload, arena scratch);

}  // namespace entz::repeats
