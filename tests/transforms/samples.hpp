// Made-up programs and tars, the same on every machine.
#pragma once

#include <entz/regions.hpp>

#include "reference/transformed_agreement.hpp"
#include "support/errors.hpp"
#include "support/streams.hpp"
#include "transforms/plain_size.hpp"

namespace entz::test {

/// Instructions with calls to a few functions and loads of a few variables. If it is not `linked`,
/// their displacements are zero, as in an object file.
bytes x86_program(std::size_t size, std::uint64_t seed = 1, bool linked = true);
/// Likewise, with `bl` and `adrp`. It starts on a page.
bytes arm64_program(std::size_t size, std::uint64_t seed = 1);

bytes tar_header(std::string_view name, std::size_t size, char type = '0');
/// A header, and `data` padded to whole records.
bytes tar_member(std::string_view name, const bytes& data, char type = '0');

/// `data` as one block.
reference::coded_block block_of(const bytes& data, const options& settings = {});

}  // namespace entz::test
