#include "transforms/header_prefix.hpp"

#include <array>

#include "base/checksum.hpp"
#include "transforms/input_codec.hpp"
#include "transforms/input_kind.hpp"
#include "transforms/tar/stream.hpp"

namespace entz {
namespace {

/// A longer stream gets a parser whose memory does not grow with it.
constexpr std::size_t most_parsed_optimally = 4 << 20;

/// A listing waits for the headers, so they get lz, whatever the block's method.
options header_settings(std::size_t stream_size, const options& settings) {
  constexpr int best_quick_level = 6;
  const int level = stream_size <= most_parsed_optimally
                        ? settings.level
                        : std::min(settings.level, best_quick_level);
  return {.level = level, .method = method::lz, .code = settings.code};
}

std::uint8_t header_kind() { return plain_kind({.method = method::lz}); }

/// The stream holds its runs' offsets, and the block's check ties it to its place in the frame.
std::uint64_t stream_check(byte_view stream, std::uint64_t block_check) {
  std::array<std::uint8_t, 16> both{};
  store(both.data(), block_check);
  store(&both[8], checksum(stream));
  return checksum(both);
}

struct prefix_sizes {
  std::size_t stream = 0;
  /// Of what follows these fields.
  std::uint64_t rest = 0;
};

prefix_sizes take_sizes(byte_view& lead, std::size_t block_size) {
  const std::uint64_t rest = take_varint(lead);
  if (rest == 0) return {};
  const std::uint64_t stream = take_varint(lead);
  if (stream == 0 || stream > block_size) throw_corrupt("the tar headers' size is out of range");
  return {stream, rest};
}

std::size_t most_runs(std::size_t stream_size, std::size_t block_size) {
  return std::min(stream_size / tar::least_entry_size, tar::max_entries(block_size));
}

std::size_t stream_memory(std::size_t stream_size) {
  return arena::footprint(stream_size) + input_decode_memory(header_kind(), stream_size);
}

std::size_t most_bytes(std::size_t stream_size, std::size_t block_size) {
  return std::min(stream_size * tar::max_expansion, block_size);
}

std::size_t headers_memory(std::size_t stream_size, std::size_t block_size) {
  return stream_memory(stream_size) + arena::footprint(most_bytes(stream_size, block_size)) +
         arena::footprint<header_run>(most_runs(stream_size, block_size));
}

}  // namespace

std::size_t prefix_encode_memory(std::size_t stream_size, const options& settings) {
  const auto memory = [&](std::size_t size) {
    return input_encode_memory(size, tar::section_count, header_settings(size, settings));
  };
  return std::max(memory(stream_size), memory(std::min(stream_size, most_parsed_optimally)));
}

std::size_t put_prefix(byte_view stream, extent_list sections, std::uint64_t check, byte_span out,
                       const options& settings, arena scratch) {
  const byte_span code = out.subspan(prefix_slack, stream.size());
  const coded_payload coded =
      encode_input(stream, sections, code, header_settings(stream.size(), settings), scratch);
  std::uint8_t* next = put_varint(out.data(), sizeof check + 1 + coded.size);
  next = put_varint(next, stream.size());
  store(next, stream_check(stream, check));
  next += sizeof check;
  *next++ = coded.kind;
  std::memmove(next, code.data(), coded.size);
  return static_cast<std::size_t>(next - out.data()) + coded.size;
}

std::size_t prefix_decode_memory(std::size_t block_size) { return stream_memory(block_size); }

byte_view take_prefix(byte_view& payload) {
  const std::uint8_t* const start = payload.data();
  take_bytes(payload, take_sizes(payload, SIZE_MAX).rest);
  return {start, payload.data()};
}

byte_span decode_prefix(byte_view prefix, std::uint64_t check, std::size_t block_size,
                        arena& scratch) {
  const std::size_t size = take_sizes(prefix, block_size).stream;
  if (size == 0) return {};
  const auto expected = load<std::uint64_t>(take_bytes(prefix, sizeof check).data());
  const byte_span stream(scratch.take(size), size);
  decode_input(header_kind(), prefix, stream, scratch);
  if (stream_check(stream, check) != expected) throw_corrupt("the tar headers fail their checksum");
  return stream;
}

header_prefix measure_headers(std::uint8_t kind, std::size_t block_size, std::size_t payload_size,
                              byte_view lead) {
  if (kind < transformed_mark || method_of_kind(kind) == nullptr) return {};
  const std::size_t lead_size = lead.size();
  const prefix_sizes sizes = take_sizes(lead, block_size);
  if (sizes.stream == 0) return {};
  const std::size_t taken = lead_size - lead.size();
  if (sizes.rest > payload_size || taken + sizes.rest > payload_size)
    throw_corrupt("the tar headers run past the end of their block");
  return {taken + sizes.rest, headers_memory(sizes.stream, block_size)};
}

std::span<const header_run> decode_headers(std::uint64_t check, std::size_t block_size,
                                           byte_view prefix, arena scratch) {
  const byte_view stream = decode_prefix(prefix, check, block_size, scratch);
  auto* const runs = scratch.take<header_run>(most_runs(stream.size(), block_size));
  std::uint8_t* next = scratch.take(most_bytes(stream.size(), block_size));
  std::size_t count = 0;
  for (tar::stream_reader entries(stream, block_size); entries.next();) {
    if (count == 0 || runs[count - 1].offset + runs[count - 1].bytes.size() != entries.offset())
      runs[count++] = {entries.offset(), {next, 0}};
    next = std::copy(entries.bytes().begin(), entries.bytes().end(), next);
    runs[count - 1].bytes = {runs[count - 1].bytes.data(), next};
  }
  return {runs, count};
}

}  // namespace entz
