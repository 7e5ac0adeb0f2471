// RapidCheck properties. The seed is fixed; RC_PARAMS="seed=N max_success=M" explores further.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>

#include "huffman/twins.hpp"
#include "support/streams.hpp"

namespace entz::test {
namespace {

template <class Property>
bool holds(Property property) {
  setenv("RC_PARAMS", "seed=1 max_success=150", 0);
  return rc::check(property);
}

/// From `low` to `high`, shrinking towards `low`.
unsigned pick(unsigned low, unsigned high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

/// As often small as large.
unsigned pick_size(unsigned bits) { return pick(0, 1U << pick(0, bits)); }

bytes pick_data(unsigned bits) {
  const std::size_t size = pick_size(bits);
  const unsigned seed = pick(0, 1000);
  switch (pick(0, 5)) {
    case 0:
      return text(size, seed);
    case 1:
      return noise(size, seed);
    case 2:
      return skewed(size, seed);
    case 3:
      return periodic(size, 1 + seed % 70, seed);
    case 4:
      return numbers(size, 2U << seed % 3, seed % 2 == 0, seed);
    default:
      return mixture(size, seed);
  }
}

options pick_options() {
  return {.level = static_cast<int>(pick(1, 9)),
          .method = static_cast<method>(pick(0, 1) * pick(0, 5)),
          .order = static_cast<int>(pick(0, 2)),
          .code = static_cast<code_kind>(pick(0, 2)),
          .block_size = pick(0, 1) * (1024 + pick_size(16))};
}

TEST(Properties, AnyDataRoundTripsUnderAnyOptions) {
  EXPECT_TRUE(holds([] {
    const bytes data = join({pick_data(17), pick_data(15)});
    const options settings = pick_options();
    const bytes packed = compress(data, settings);
    RC_ASSERT(packed.size() <= compress_bound(data.size(), settings));
    RC_ASSERT((decompress(packed) == data));
  }));
}

TEST(Properties, OnlyFlushPointsChangeTheBytes) {
  EXPECT_TRUE(holds([] {
    std::vector<bytes> messages(pick(0, 4));
    for (bytes& message : messages) message = pick_data(13);
    options settings = pick_options();
    const auto encode = [&] {
      settings.threads = pick(1, 3);
      encoder packer(settings);
      bytes packed;
      for (const bytes& message : messages) {
        feed(packer, message, packed, 1 + pick_size(13));
        packer.flush();
      }
      feed_all(packer, {}, packed);
      return packed;
    };
    const bytes packed = encode();
    const bytes data = join(messages);
    RC_ASSERT((encode() == packed));
    RC_ASSERT((streamed(decoder({.threads = pick(1, 3)}), packed, 1 + pick_size(13)) == data));
    reader ranges(source_of(packed));
    const std::size_t offset = pick(0, static_cast<unsigned>(data.size()));
    const std::size_t length = pick_size(14);
    RC_ASSERT((read_range(ranges, offset, length) == slice(data, offset, length)));
  }));
}

TEST(Properties, VectorKernelsMatchTheirPortableTwins) {
  EXPECT_TRUE(holds([] {
    const std::string data = to_string(join({pick_data(12), pick_data(10)}));
    RC_ASSERT(differing_kernel({data.begin(), data.end()}, pick(0, 5000)).empty());
  }));
}

}  // namespace
}  // namespace entz::test
