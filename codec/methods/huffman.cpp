// `huffman`: the block in pieces of a fixed size, each with its own planes and tables.
#include <algorithm>

#include "methods/method.hpp"
#include "methods/order0/piece.hpp"
#include "methods/payload.hpp"

namespace entz {
namespace {

/// Part of the format.
constexpr std::size_t piece_size = 128 << 10;

method_plan plan(const options& /*settings*/) { return {0, 2 * piece_size}; }

std::size_t encode_memory(std::size_t size, const options& /*settings*/) {
  size = std::min(size, piece_size);
  return arena::footprint(size + piece_slack) + piece_encode_memory(size);
}

std::size_t decode_memory(std::size_t size, unsigned /*variant*/) {
  return piece_decode_memory(std::min(size, piece_size));
}

std::size_t encode(byte_view in, extent_list /*extents*/, byte_span out, const options& settings,
                   arena scratch) {
  payload_writer payload(out, scratch.take(std::min(in.size(), piece_size) + piece_slack));
  while (!in.empty()) {
    const byte_view piece = take_up_to(in, piece_size);
    const auto write = [&](std::uint8_t* place) {
      return write_piece(piece, choose_planes(piece), settings.code, place, scratch);
    };
    if (!payload.add(piece.size() + piece_slack, write)) return 0;
  }
  return payload.size();
}

void decode(byte_view payload, byte_span out, unsigned /*variant*/, arena scratch) {
  for (std::size_t done = 0; done < out.size(); done += piece_size) {
    const byte_span piece = out.subspan(done, std::min(out.size() - done, piece_size));
    byte_view cold = piece;
    take_piece(payload, piece, cold, scratch);
  }
  require_end(payload);
}

}  // namespace

const block_method huffman_method = {1, plan, encode_memory, decode_memory, encode, decode};

}  // namespace entz
