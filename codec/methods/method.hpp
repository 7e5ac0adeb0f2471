// What the frame needs from a method: block in, block out.
#pragma once

#include <entz/options.hpp>

#include "base/arena.hpp"
#include "base/bytes.hpp"
#include "methods/extent.hpp"

namespace entz {

/// How a method will treat the blocks of a frame.
struct method_plan {
  /// Goes in each block's header: the order or strength that decoding depends on.
  unsigned variant;
  /// The block size to use unless the caller sets one.
  std::size_t block_size;
};

/// Blocks hold 1 byte to 64 MiB. No function touches a byte outside the spans it is given, and no
/// result depends on what the scratch memory or the output held before.
struct block_method {
  /// Variants from this one up belong to a newer entz.
  unsigned variants;
  method_plan (*plan)(const options& settings);

  /// Scratch bytes for a block of `size`; never less for a larger block.
  std::size_t (*encode_memory)(std::size_t size, const options& settings);
  std::size_t (*decode_memory)(std::size_t size, unsigned variant);

  /// `out` is as long as `in`. Returns the payload's size, which is less, or 0 to have it stored.
  std::size_t (*encode)(byte_view in, extent_list extents, byte_span out, const options& settings,
                        arena scratch);
  /// Fills `out` exactly from a hostile payload, or throws errc::corrupt.
  void (*decode)(byte_view payload, byte_span out, unsigned variant, arena scratch);
};

extern const block_method stored_method, huffman_method, arithmetic_method, lz_method,
    mixing_method;

inline constexpr unsigned stored_id = 0;

struct method_row {
  /// In block headers, for good.
  unsigned id;
  method name;
  /// `automatic` picks the last row whose first level is within reach; 0 for never.
  int first_level;
  const block_method* unit;
};

/// The row that valid options select.
const method_row& choose_method(const options& settings);
/// Null for an id that this version does not know.
const method_row* find_method(unsigned id);

}  // namespace entz
