// The calls of programs that were built when the two option structs had no reserved words. Their
// symbols have no tag, so this file reads the public headers without it.
#define ENTZ_LAYOUT

#include <cstddef>
#include <cstring>
#include <utility>

#include "api/tagged_calls.hpp"

namespace entz {
namespace {

using bytes = tagged_calls::bytes;

/// Only the first `size` bytes of `given` exist.
template <class Options>
Options with_defaults_after(std::size_t size, const Options& given) {
  Options whole;
  std::memcpy(static_cast<void*>(&whole), &given, size);
  return whole;
}

options widen(const options& given) {
  return with_defaults_after(offsetof(options, memory_limit) + sizeof given.memory_limit, given);
}

decode_options widen(const decode_options& given) {
  return with_defaults_after(offsetof(decode_options, output_limit) + sizeof given.output_limit,
                             given);
}

}  // namespace

std::size_t compress_bound(std::size_t size, const options& settings) {
  return tagged.compress_bound(size, widen(settings));
}
std::size_t compress(bytes in, std::span<std::byte> out, const options& settings) {
  return tagged.compress_into(in, out, widen(settings));
}
std::vector<std::byte> compress(bytes in, const options& settings) {
  return tagged.compress(in, widen(settings));
}
std::size_t decompress(bytes in, std::span<std::byte> out, const decode_options& settings) {
  return tagged.decompress_into(in, out, widen(settings));
}
std::vector<std::byte> decompress(bytes in, const decode_options& settings) {
  return tagged.decompress(in, widen(settings));
}
recovery recover(const source& input, const tagged_calls::block_sink& write,
                 const decode_options& settings) {
  return tagged.recover(input, write, widen(settings));
}

encoder::encoder(const options& settings) : encoder(tagged.make_encoder(widen(settings))) {}
decoder::decoder(const decode_options& settings) : decoder(tagged.make_decoder(widen(settings))) {}
reader::reader(source input, const decode_options& settings)
    : reader(tagged.make_reader(std::move(input), widen(settings))) {}

}  // namespace entz
