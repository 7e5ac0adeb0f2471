// Targets that go straight to the methods: each decoder, and the round trip.
#include "fuzz/targets/target.hpp"
#include "reference/agreement.hpp"
#include "reference/generator/writers.hpp"

namespace entz::fuzz {
namespace {

/// The largest block of each method: enough for several pieces or for a full table, yet quick.
constexpr std::array<std::size_t, 5> largest = {20'000, 300'000, 40'000, 300'000, 3'000};

/// The input is a variant, a size and a payload.
template <unsigned Id>
void check_block(script in) {
  const unsigned kind = 16 * Id + in.below(find_method(Id)->unit->variants);
  const std::size_t size = 1 + in.up_to(largest[Id] - 1);
  const bytes payload = in.take(SIZE_MAX);
  const auto litter = static_cast<std::uint8_t>(payload.size() % 2 == 0 ? 0xFF : payload.size());
  const auto found = reference::payload_verdicts(kind, payload, size, litter);
  require(found.codec.has_value() == found.reference.has_value(), "both decoders accept or refuse");
  require(found.codec == found.reference, "both decoders give the same bytes");
}

template <unsigned Id>
bytes block_seed(unsigned number) {
  reference::generator maker(number);
  for (;;) {
    const std::size_t size = 1 + maker.random.up_to(number < 6 ? largest[Id] - 1
                                                    : Id == 4  ? 100
                                                               : 400);
    const reference::block made = maker.odd_block(Id, size);
    reference::output seed;
    seed.u8(made.kind % 16);
    seed.varint(size - 1);
    if (made.payload.size() < 4000) return test::join({seed.written, made.payload});
  }
}

/// Literal bytes, repeats and stretches of ready-made data, so that a short script can spell a long
/// input with any structure.
bytes scripted_data(script& in, std::size_t most) {
  static const std::array shapes = {test::text(140'000), test::skewed(140'000),
                                    test::numbers(140'000, 2), test::numbers(140'000, 8, true),
                                    test::noise(140'000)};
  bytes data;
  while (!in.ended() && data.size() < most) {
    const unsigned step = in.below(shapes.size() + 3);
    const std::size_t size = in.up_to(most - data.size());
    if (step < shapes.size()) {
      reference::append(data, test::slice(shapes[step], in.up_to(10'000), size));
    } else if (step == shapes.size() || data.empty()) {
      reference::append(data, in.take(size));
    } else {
      const std::size_t offset = 1 + in.up_to(data.size() - 1);
      data.resize(data.size() + size);
      for (std::size_t i = data.size() - size; i < data.size(); ++i) data[i] = data[i - offset];
    }
  }
  return data;
}

void check_round_trip(script in) {
  const options settings = {.level = 1 + static_cast<int>(in.below(9)),
                            .method = static_cast<method>(in.below(6)),
                            .order = static_cast<int>(in.below(3)),
                            .code = static_cast<code_kind>(in.below(3)),
                            .block_size = in.below(4) != 1 ? 0 : 1024 + in.up_to(200'000),
                            .long_window = in.below(4) != 1 ? 0U : 1U << 20};
  options threaded = settings;
  threaded.threads = in.below(8) == 1 ? 2 : 1;
  const std::uint64_t pieces = 1 + in.below(20);
  const std::uint64_t flush_point = in.number();
  const std::size_t most = largest[choose_method(settings).id];
  const bytes data = scripted_data(in, in.below(16) == 1 ? most : most / 32);

  bytes packed(compress_bound(data.size(), settings));
  packed.resize(compress(data, packed, settings));
  bytes unpacked(data.size());
  require(decompress(bytes(packed), unpacked) == data.size() && unpacked == data,
          "the data comes back");

  encoder stream(threaded);
  const std::size_t piece = 1 + data.size() / pieces;
  bytes sent;
  if (flush_point % 2 == 0) {
    test::feed_all(stream, data, sent, piece);
    require(sent == packed, "write sizes and threads do not change the bytes");
    return;
  }
  // Short flushes in a row become parts.
  decoder listener;
  bytes heard;
  for (std::uint64_t flush = 0; flush < pieces; ++flush) {
    const bytes more = test::slice(data, heard.size(), flush_point / 2);
    const std::size_t flushed = heard.size() + more.size();
    bytes fresh;
    test::feed(stream, more, fresh, piece);
    stream.flush();
    test::drain(stream, fresh);
    test::feed(listener, fresh, heard);
    require(heard == test::slice(data, 0, flushed), "a flush sends all the data so far");
    reference::append(sent, fresh);
  }
  test::feed_all(stream, test::slice(data, heard.size()), sent, piece);
  require(reference::decode(sent) == data, "the second decoder reads a flushed frame");
}

}  // namespace

const target huffman_target = {"huffman", check_block<1>, block_seed<1>};
const target arithmetic_target = {"arithmetic", check_block<2>, block_seed<2>};
const target lz_target = {"lz", check_block<3>, block_seed<3>};
const target mixing_target = {"mixing", check_block<4>, block_seed<4>};
const target round_trip_target = {"round-trip", check_round_trip, random_script};

}  // namespace entz::fuzz
