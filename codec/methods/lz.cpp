// Stores every block until the method is written.
#include "methods/method.hpp"

namespace entz {
const block_method lz_method = {
    1,
    [](const options&) {
      return method_plan{0, 1 << 20};
    },
    [](std::size_t, const options&) { return std::size_t{0}; },
    [](std::size_t, unsigned) { return std::size_t{0}; },
    [](byte_view, byte_span, const options&, arena) { return std::size_t{0}; },
    [](byte_view, byte_span, unsigned, arena) { throw_corrupt("method not built yet"); },
};
}  // namespace entz
