// <entz/codec.hpp>: the public faces of the two state machines.
#include <entz/codec.hpp>

#include <algorithm>

#include "api/options.hpp"
#include "api/stream.hpp"
#include "frame/faults.hpp"
#include "frame/frame_decoder.hpp"
#include "frame/frame_encoder.hpp"
#include "frame/walk.hpp"

namespace entz {
namespace {

/// Above a block's header and its share of the index.
constexpr std::size_t block_overhead = 64;

std::size_t add_capped(std::size_t a, std::size_t b) { return a + std::min(b, SIZE_MAX - a); }

void add_block_sizes(std::span<const std::byte> in, std::uint64_t& total) {
  const source memory = {in.size(), [in](std::uint64_t offset, std::span<std::byte> out) {
                           std::ranges::copy(in.subspan(offset, out.size()), out.begin());
                         }};
  walk_frames(memory, [&](std::uint64_t, const record& header) { total += header.size; });
}

}  // namespace

std::size_t compress_bound(std::size_t size) { return add_capped(size, size / 2000 + 96); }

std::size_t compress_bound(std::size_t size, const options& settings) {
  const std::size_t block_size = settle(known(settings)).block_size;
  const std::size_t extra =
      block_size < efficient_block_size ? size / block_size * block_overhead : 0;
  return add_capped(compress_bound(size), extra);
}

std::size_t compress(std::span<const std::byte> in, std::span<std::byte> out,
                     const options& settings) {
  const byte_span room = as_writable_numbers(out);
  frame_encoder machine(known(settings));
  machine.work_in_place(room);
  std::size_t size = 0;
  run_whole(machine, as_numbers(in), [&](byte_view run) {
    if (run.size() > room.size() - size) throw_too_small(room.size());
    if (run.data() != &room[size]) std::memmove(&room[size], run.data(), run.size());
    size += run.size();
  });
  return size;
}

std::size_t decompress(std::span<const std::byte> in, std::span<std::byte> out,
                       const decode_options& settings) {
  frame_decoder machine(known(settings));
  machine.work_in_place(as_writable_numbers(out));
  std::size_t size = 0;
  run_whole(machine, as_numbers(in), [&](byte_view run) { size += run.size(); });
  return size;
}

std::uint64_t decoded_size(std::span<const std::byte> in) {
  std::uint64_t total = 0;
  add_block_sizes(in, total);
  return total;
}

std::vector<std::byte> compress(std::span<const std::byte> in, const options& settings) {
  std::vector<std::byte> out(compress_bound(in.size(), settings));
  out.resize(compress(in, out, settings));
  out.shrink_to_fit();
  return out;
}

std::vector<std::byte> decompress(std::span<const std::byte> in, const decode_options& settings) {
  std::uint64_t claimed = 0;
  // The decoder reports a fault in its turn, after any that comes before it.
  data_fault_in([&] { add_block_sizes(in, claimed); });
  require_output(claimed, settings.output_limit.value_or(settings.memory_limit));

  // Headers can lie, so they are believed only as far as verified data has borne them out.
  constexpr std::size_t trust = 16;
  std::vector<std::byte> out;
  frame_decoder machine(known(settings));
  run_whole(machine, as_numbers(in), [&](byte_view run) {
    const std::size_t size = out.size() + run.size();
    if (size > out.capacity()) out.reserve(std::min<std::uint64_t>(claimed, trust * size));
    const auto bytes = std::as_bytes(run);
    out.insert(out.end(), bytes.begin(), bytes.end());
  });
  return out;
}

struct encoder::state : guarded<frame_encoder> {
  using guarded::guarded;
};

encoder::encoder(const options& settings) : state_(std::make_unique<state>(known(settings))) {}
encoder::encoder(encoder&&) noexcept = default;
encoder& encoder::operator=(encoder&&) noexcept = default;
encoder::~encoder() = default;

std::size_t encoder::write(std::span<const std::byte> in) {
  return state_->call(&frame_encoder::write, as_numbers(in));
}
std::span<const std::byte> encoder::read() {
  return std::as_bytes(state_->call(&frame_encoder::read));
}
std::uint64_t encoder::encoded() const { return state_->machine().encoded(); }
void encoder::flush() { state_->call(&frame_encoder::flush); }
void encoder::finish() { state_->call(&frame_encoder::finish); }
void encoder::reset() { state_->reset(); }

struct decoder::state : guarded<frame_decoder> {
  using guarded::guarded;
};

decoder::decoder(const decode_options& settings)
    : state_(std::make_unique<state>(known(settings))) {}
decoder::decoder(decoder&&) noexcept = default;
decoder& decoder::operator=(decoder&&) noexcept = default;
decoder::~decoder() = default;

std::size_t decoder::write(std::span<const std::byte> in) {
  return state_->call(&frame_decoder::write, as_numbers(in));
}
std::span<const std::byte> decoder::read() {
  return std::as_bytes(state_->call(&frame_decoder::read));
}
std::size_t decoder::wanted() const { return state_->machine().wanted(); }
void decoder::flush() { state_->call(&frame_decoder::flush); }
void decoder::finish() { state_->call(&frame_decoder::finish); }
void decoder::reset() { state_->reset(); }

}  // namespace entz
