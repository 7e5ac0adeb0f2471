// Transformed blocks, and what each transform's part of the generator gives them.
#pragma once

#include "reference/generator/writers.hpp"

namespace entz::reference {

struct odd_region {
  /// Not empty, and of about the size that was asked for.
  bytes data;
  /// What the transform leaves in its place.
  bytes left;
  bytes streams;
};

/// Its payload may be longer than its data, which has a few times `size` bytes at most.
block odd_transformed(generator& maker, std::size_t size);

/// `data` as an lz payload of runs and literals.
bytes lz_payload(generator& maker, const bytes& data);

/// The ids of the transforms that odd_transformed() can use.
std::set<unsigned> generated_transforms();

/// A block's fields, whether or not the format allows their values.
struct transformed_fields {
  struct listed {
    std::uint64_t gap, size;
    unsigned id;
  };
  unsigned kind = 0x30;
  bytes headers{};
  std::vector<listed> regions{};
  bytes streams{};
  bytes left{};
  bytes data{};
};

block transformed_block(generator& maker, const transformed_fields& fields);

}  // namespace entz::reference
