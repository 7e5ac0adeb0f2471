// What a transform has to beat.
#pragma once

#include "api/stream.hpp"
#include "support/data.hpp"
#include "transforms/input_codec.hpp"

namespace entz::test {

/// The size of the payload if the method gets `data` as it is.
inline std::size_t plain_size(const bytes& data, const options& settings = {}) {
  bytes out(data.size());
  bytes scratch(input_encode_memory(data.size(), 0, settings));
  return encode_input(as_numbers(data), {}, as_writable_numbers(out), settings,
                      arena(as_writable_numbers(scratch)))
      .size;
}

}  // namespace entz::test
