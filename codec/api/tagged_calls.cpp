#include "api/tagged_calls.hpp"

#include <utility>

namespace entz {

constinit const tagged_calls tagged = {
    .compress_bound = compress_bound,
    .compress_into = compress,
    .compress = compress,
    .decompress_into = decompress,
    .decompress = decompress,
    .recover = recover,
    .make_encoder = [](const options& settings) { return encoder(settings); },
    .make_decoder = [](const decode_options& settings) { return decoder(settings); },
    .make_reader =
        [](source input, const decode_options& settings) {
          return reader(std::move(input), settings);
        },
};

}  // namespace entz
