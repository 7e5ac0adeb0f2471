// No option turns the transforms off, so their cost is measured below the public API.
#include "base/buffer.hpp"
#include "coder.hpp"
#include "transforms/input_codec.hpp"

namespace entz::bench {
namespace {

using block_encoder = coded_payload (*)(byte_view, byte_span, const options&, arena);

/// Each block is a kind, a size and a payload.
constexpr std::size_t block_header_size = 5;

coder in_payloads(const char* name, const char* peer, block_encoder encode_block) {
  constexpr options settings;
  const std::size_t block = choose_method(settings).unit->plan(settings).block_size;
  const auto scratch = std::make_shared<buffer>();
  const auto encode = [=](view in, room out) {
    byte_view rest(reinterpret_cast<const std::uint8_t*>(in.data()), in.size());
    auto* const start = reinterpret_cast<std::uint8_t*>(out.data());
    std::uint8_t* next = start;
    while (!rest.empty()) {
      const byte_view part = take_up_to(rest, block);
      const coded_payload coded =
          encode_block(part, {next + block_header_size, part.size()}, settings,
                       arena(scratch->first(payload_encode_memory(part.size(), settings))));
      next[0] = coded.kind;
      store(next + 1, static_cast<std::uint32_t>(coded.size));
      next += block_header_size + coded.size;
    }
    return static_cast<std::size_t>(next - start);
  };
  const auto decode = [=](view in, room out) {
    byte_view rest(reinterpret_cast<const std::uint8_t*>(in.data()), in.size());
    for (std::size_t at = 0; at < out.size(); at += block) {
      const byte_span part(reinterpret_cast<std::uint8_t*>(&out[at]),
                           std::min(block, out.size() - at));
      const byte_view header = take_bytes(rest, block_header_size);
      decode_payload(header[0], 0, take_bytes(rest, load<std::uint32_t>(&header[1])), part,
                     arena(scratch->first(payload_decode_memory(header[0], part.size()))));
    }
    return out.size();
  };
  return {name, "", encode, decode, peer};
}

}  // namespace

std::vector<coder> block_coders() {
  return {in_payloads("plain-3", "",
                      [](byte_view in, byte_span out, const options& settings, arena scratch) {
                        return encode_input(in, {}, out, settings, scratch);
                      }),
          in_payloads("layered-3", "plain-3",
                      [](byte_view in, byte_span out, const options& settings, arena scratch) {
                        return encode_payload(in, 0, out, settings, scratch);
                      })};
}

}  // namespace entz::bench
