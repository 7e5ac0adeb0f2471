// What a caller can choose when encoding and decoding.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace entz {

enum class method { automatic, stored, huffman, arithmetic, lz, mixing };

/// The rule that gives each symbol its code length.
enum class code_kind { huffman, fano, shannon };

inline constexpr std::uint64_t default_memory_limit = std::uint64_t{1} << 30;
/// The window of the command's --long.
inline constexpr std::uint64_t default_long_window = std::uint64_t{256} << 20;

// The two structs never change size. A further option takes the first word of `reserved`, and is
// off when 0, so older programs leave it off and an older library refuses it as errc::bad_option.
//
// Release 1.0 had smaller structs, so the calls that it shares with this one have tagged symbols.
// A tag or an inline namespace on the structs would break a program's own `struct options;`.
#ifndef ENTZ_LAYOUT
#define ENTZ_LAYOUT __attribute__((abi_tag("layout2")))
#endif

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
  /// How far back repeats are found across blocks, 1 MiB to 16 GiB. 0 keeps blocks independent.
  std::uint64_t long_window = 0;
  std::array<std::uint64_t, 10> reserved = {};
};

struct decode_options {
  /// 0 uses every core that the process may run on.
  unsigned threads = 1;
  /// Lowers the thread count to fit, and refuses a block that needs more by itself.
  std::uint64_t memory_limit = default_memory_limit;
  /// Refuses input that decodes to more bytes than this.
  std::optional<std::uint64_t> output_limit = std::nullopt;
  std::array<std::uint64_t, 8> reserved = {};
};

}  // namespace entz
