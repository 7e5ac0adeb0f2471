// docs/format/lz.md: chunks and sequences.
#pragma once

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

bytes read_lz(input in, std::size_t size);

}  // namespace entz::reference
