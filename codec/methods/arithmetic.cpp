// The arithmetic method: an adaptive CDF for each nibble, given the bytes before it.
// docs/methods/mixing.md explains it, and docs/format/arithmetic.md specifies it.
#include <algorithm>

#include "entropy/nibble_cdf_vector.hpp"
#include "entropy/noise.hpp"
#include "entropy/range_coder.hpp"
#include "methods/arithmetic/interleaved.hpp"
#include "methods/arithmetic/serial_decoder.hpp"
#include "methods/method.hpp"

namespace entz::arithmetic {
namespace {

/// The model forgets within far less, so a larger block would only take more memory.
constexpr std::size_t block_size = 1 << 20;

/// A variant is an order, plus this if its coders are interleaved.
constexpr unsigned interleaved = orders.size();

// A range of 2^32 has points to spare after two nibbles, so it is renormalized once a byte.

struct nibble_writer {
  using byte = const std::uint8_t;
  range_encoder coder;

  template <class Kernel>
  ENTZ_INLINE std::size_t code(const lanes& cdf, std::size_t nibble) {
    const nibble_share share = Kernel::share_of(cdf, nibble, coder.points(cdf_point_bits));
    coder.put_points(cdf_point_bits, share.first, share.end);
    return nibble;
  }
  ENTZ_INLINE void end_byte() { coder.renormalize(); }
  void end_group() {}
};

struct nibble_reader {
  using byte = std::uint8_t;
  range_decoder coder;

  template <class Kernel>
  ENTZ_INLINE std::size_t code(const lanes& cdf, std::size_t /*unknown*/) {
    const nibble_share share =
        Kernel::find(cdf, coder.point(cdf_point_bits), coder.points(cdf_point_bits));
    coder.take_points(cdf_point_bits, share.first, share.end);
    return share.nibble;
  }
  ENTZ_INLINE void end_byte() { coder.renormalize_unchecked(); }
  ENTZ_INLINE void end_group() const { coder.check_supply(); }
};

template <class Coder>
using coders = std::array<Coder, coder_count>;

/// Coder k is made from make(k).
template <class Coder, class Make>
coders<Coder> make_coders(Make make) {
  return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    return coders<Coder>{Coder{make(Index)}...};
  }
  (std::make_index_sequence<coder_count>{});
}

template <unsigned Order, class Coder>
void code_at_order(coders<Coder>& all, std::span<typename Coder::byte> block, arena scratch) {
  const std::size_t entries = table_entries(block.size(), Order);
  const std::span table(scratch.take<lanes>(entries), entries);
  with_cdf_kernel(best_isa(), [&]<class Kernel>(Kernel) ENTZ_INLINE {
    // No store to the block can alias a local copy, which so stays in registers.
    coders<Coder> local = all;
    interleaved_model<Kernel, Order, Coder>::code(local, block, table);
    all = local;
  });
}

template <class Coder>
void code_block(coders<Coder>& all, std::span<typename Coder::byte> block, unsigned order,
                arena scratch) {
  std::array{code_at_order<0, Coder>, code_at_order<1, Coder>, code_at_order<2, Coder>}[order](
      all, block, scratch);
}

method_plan plan(const options& settings) {
  return {interleaved + static_cast<unsigned>(settings.order), block_size};
}

std::size_t decode_memory(std::size_t size, unsigned variant) {
  if (variant < interleaved) return serial_memory(size, variant);
  return arena::footprint<lanes>(table_entries(size, variant - interleaved));
}

// The first code is written in place. Each other has room for 16 bits a byte of its own, as one
// coder may get all the noise of an array of floats.
std::size_t spare_room(std::size_t size) { return 2 * (size / coder_count); }

std::size_t encode_memory(std::size_t size, const options& settings) {
  return (coder_count - 1) * arena::footprint(spare_room(size)) +
         std::max(noise_memory(size), decode_memory(size, plan(settings).variant));
}

std::size_t encode(byte_view in, extent_list /*extents*/, byte_span out, const options& settings,
                   arena scratch) {
  if (looks_like_noise(in, scratch)) return 0;
  std::array<byte_span, coder_count> codes = {out};
  for (byte_span& code : std::span(codes).subspan(1)) {
    code = {scratch.take(spare_room(in.size())), spare_room(in.size())};
  }
  auto writers = make_coders<nibble_writer>([&](std::size_t k) { return range_encoder(codes[k]); });
  code_block(writers, in, static_cast<unsigned>(settings.order), scratch);

  // The first code goes last in the payload, and needs no size.
  const std::size_t count = coders_of(in.size());
  std::size_t before_first = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t size = writers[k].coder.finish();
    if (size > codes[k].size()) return 0;
    codes[k] = codes[k].first(size);
    if (k > 0) before_first += varint_size(size) + size;
  }
  if (before_first + codes[0].size() >= in.size()) return 0;
  std::memmove(&out[before_first], out.data(), codes[0].size());
  std::uint8_t* to = out.data();
  for (std::size_t k = 1; k < count; ++k) {
    to = std::ranges::copy(codes[k], put_varint(to, codes[k].size())).out;
  }
  return before_first + codes[0].size();
}

void decode(byte_view payload, byte_span out, unsigned variant, arena scratch) {
  if (variant < interleaved) return decode_serial(payload, out, variant, scratch);
  const std::size_t count = coders_of(out.size());
  std::array<byte_view, coder_count> codes;
  for (std::size_t k = 1; k < count; ++k) {
    const std::uint64_t size = take_varint(payload);
    codes[k] = take_bytes(payload, size);
  }
  codes[0] = payload;
  // A coder that a short block does not use is a copy of the first.
  auto readers = make_coders<nibble_reader>(
      [&](std::size_t k) { return range_decoder(codes[k % count], cdf_point_bits); });
  code_block(readers, out, variant - interleaved, scratch);
  for (std::size_t k = 0; k < count; ++k) readers[k].coder.finish();
}

}  // namespace
}  // namespace entz::arithmetic

const entz::block_method entz::arithmetic_method = {
    2 * arithmetic::interleaved, arithmetic::plan,   arithmetic::encode_memory,
    arithmetic::decode_memory,   arithmetic::encode, arithmetic::decode,
};
