// `stored`: the payload is the data.
#include "methods/method.hpp"

namespace entz {

const block_method stored_method = {
    .variants = 1,
    .plan =
        [](const options&) {
          return method_plan{0, 256 << 10};
        },
    .encode_memory = [](std::size_t, const options&) { return std::size_t{0}; },
    .decode_memory = [](std::size_t, unsigned) { return std::size_t{0}; },
    .encode = [](byte_view, extent_list, byte_span, const options&,
                 arena) { return std::size_t{0}; },
    .decode =
        [](byte_view payload, byte_span out, unsigned, arena) {
          if (payload.size() != out.size()) throw_corrupt("a stored block's two sizes differ");
          std::memcpy(out.data(), payload.data(), out.size());
        },
};

}  // namespace entz
