// A user's program whose own header declares entz's types, so as not to include them.
namespace entz {
struct options;
struct decode_options;
class encoder;
class decoder;
class reader;
class error;
}  // namespace entz

bool comes_back(const entz::options& encoding, const entz::decode_options& decoding);

#include <entz/codec.hpp>
#include <entz/reader.hpp>

#include "check.h"

bool comes_back(const entz::options& encoding, const entz::decode_options& decoding) {
  using bytes = std::vector<std::byte>;
  bytes (*const pack)(std::span<const std::byte>, const entz::options&) = entz::compress;
  const bytes data(3000, std::byte{7});
  return entz::decompress(pack(data, encoding), decoding) == data;
}

int main() { CHECK(comes_back({.level = 6}, {.threads = 2})); }
