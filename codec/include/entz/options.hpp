// What a caller can choose when encoding and decoding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace entz {

enum class method { automatic, stored, huffman, arithmetic, lz, mixing };

/// The rule that gives each symbol its code length.
enum class code_kind { huffman, fano, shannon };

inline constexpr std::uint64_t default_memory_limit = std::uint64_t{1} << 30;

struct options {
  /// 1 to 9. Picks the method when that is automatic, and the effort within a method.
  int level = 3;
  entz::method method = entz::method::automatic;
  /// Bytes of context for `arithmetic`: 0, 1 or 2.
  int order = 1;
  /// 0 uses every core that the process may run on. The output is the same for any count.
  unsigned threads = 1;
  /// The prefix code of `huffman` and `lz`.
  code_kind code = code_kind::huffman;
  /// Input bytes in a block, 1 KiB to 64 MiB. 0 leaves it to the method and level.
  std::size_t block_size = 0;
  /// Lowers the thread count to fit, and refuses if one thread needs more.
  std::uint64_t memory_limit = default_memory_limit;
};

struct decode_options {
  /// 0 uses every core that the process may run on.
  unsigned threads = 1;
  /// Lowers the thread count to fit, and refuses a block that needs more by itself.
  std::uint64_t memory_limit = default_memory_limit;
  /// Refuses input that decodes to more bytes than this.
  std::optional<std::uint64_t> output_limit = std::nullopt;
};

}  // namespace entz
