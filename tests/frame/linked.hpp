// What the tests of far repeats and of parts both hold every file to.
#pragma once

#include "frame/records.hpp"
#include "reference/agreement.hpp"
#include "reference/generator/frames.hpp"

namespace entz::test {

/// As a stream, in place, by range, by recovery and in the second decoder.
inline void expect_read_every_way(const bytes& packed, const bytes& data) {
  EXPECT_TRUE(streamed(decoder(), packed, 7) == data);
  bytes out(decoded_size(packed));
  decompress(packed, out, {.threads = 2});
  EXPECT_TRUE(out == data);
  reader ranges(source_of(packed));
  EXPECT_TRUE(read_range(ranges, data.size() / 2, data.size()) == slice(data, data.size() / 2));
  EXPECT_TRUE(read_range(ranges, 0, data.size()) == data);
  const rescue result = recovered(source_of(packed));
  EXPECT_TRUE(!result.damaged && result.data == data);
  EXPECT_TRUE(reference::decode(packed) == data);
}

/// Requires that recovery gives no wrong byte, and returns how many it gives.
inline std::size_t recovered_bytes(const bytes& damaged, bytes data) {
  const rescue result = recovered(source_of(damaged));
  EXPECT_TRUE(result.damaged);
  EXPECT_TRUE(result.size == data.size() || !result.open_ends.empty());
  std::size_t lost = 0;
  for (const byte_range& range : result.lost) {
    data = zeroed(data, range.offset, range.length);
    lost += range.length;
  }
  EXPECT_TRUE(is_prefix(result.data, data));
  return result.size - lost;
}

/// Flips a bit in each byte, and every bit over any eight. Only `harmless` of the flips may go
/// unreported, and those must change nothing.
inline void sweep_flips(const bytes& packed, const bytes& data, int harmless) {
  for (std::size_t offset = frame_header.size(); offset < packed.size(); ++offset) {
    SCOPED_TRACE(offset);
    const bytes bad = flipped(packed, offset, offset % 8);
    bytes out;
    decoder unpacker;
    if (reference::verdict_of<error>([&] { return feed_all(unpacker, bad, out), out; })) {
      ASSERT_TRUE(out == data && harmless-- > 0);
      continue;
    }
    ASSERT_TRUE(is_prefix(out, data));
    recovered_bytes(bad, data);
    const auto range = reference::verdict_of<error>([&] {
      reader ranges(source_of(bad));
      return read_range(ranges, 0, data.size());
    });
    ASSERT_TRUE(!range || range == data);
  }
}

/// Generated frames, of which some have one byte changed under a valid check.
inline void expect_same_verdicts_on_frames(unsigned kind, std::size_t size) {
  reference::generator maker(kind);
  int refused = 0;
  for (int round = 0; round < 150; ++round) {
    SCOPED_TRACE(round);
    const reference::sample_file sound = linked_frame(maker, kind, 5, size);
    if (round % 3 == 0) expect_read_every_way(sound.file, sound.data);
    std::size_t countdown = maker.random.below(6);
    const bytes lying = linked_frame(maker, kind, 4, size, [&](bytes& field) {
                          if (countdown-- == 0)
                            field[field.size() - 1 - maker.random.up_to(field.size() - 1)] ^=
                                std::byte{1} << maker.random.below(8);
                        }).file;
    const auto verdict = reference::verdict_of<error>([&] { return decompress(lying); });
    ASSERT_TRUE(verdict == reference::verdict_of<reference::refusal>(
                               [&] { return reference::decode(lying); }));
    EXPECT_EQ(recovered(source_of(lying)).damaged, !verdict);
    refused += verdict ? 0 : 1;
  }
  EXPECT_GT(refused, 30);
}

}  // namespace entz::test
