// The public calls that carry ENTZ_LAYOUT, for layout1.cpp, where their names mean the untagged
// ones.
#pragma once

#include <entz/codec.hpp>
#include <entz/reader.hpp>

namespace entz {

struct tagged_calls {
  using bytes = std::span<const std::byte>;
  using block_sink = std::function<void(std::uint64_t, bytes)>;

  std::size_t (*compress_bound)(std::size_t, const options&);
  std::size_t (*compress_into)(bytes, std::span<std::byte>, const options&);
  std::vector<std::byte> (*compress)(bytes, const options&);
  std::size_t (*decompress_into)(bytes, std::span<std::byte>, const decode_options&);
  std::vector<std::byte> (*decompress)(bytes, const decode_options&);
  recovery (*recover)(const source&, const block_sink&, const decode_options&);
  encoder (*make_encoder)(const options&);
  decoder (*make_decoder)(const decode_options&);
  reader (*make_reader)(source, const decode_options&);
};

extern const tagged_calls tagged;

}  // namespace entz
