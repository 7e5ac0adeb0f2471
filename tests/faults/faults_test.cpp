// Fails each allocation, read and write of the codec in turn. The outcome must be that very failure
// or the right result, and nothing may leak.
#include <entz/entz.h>
#include <gtest/gtest.h>

#include "faults/allocation/starve.hpp"
#include "support/streams.hpp"

namespace entz::test {
namespace {

/// `work` returns whether its result is right.
void survives_each_allocation(const std::function<bool()>& work) {
  starve([&] { return work() ? ending::right : ending::wrong; });
}

class Faults : public testing::Test {
 protected:
  const bytes data = join({text(3000), noise(5000)});
  const bytes packed = compress(data, {.block_size = 1024});
  const bytes headless = slice(packed, 1);
};

TEST_F(Faults, InEachAllocationOfTheStreams) {
  for (const unsigned threads : {1U, 2U, 3U}) {
    const options settings = {.threads = threads, .block_size = 1024};
    survives_each_allocation([&] { return compress(data, settings) == packed; });
    survives_each_allocation([&] { return streamed(encoder(settings), data, 700) == packed; });
    survives_each_allocation([&] { return decompress(packed, {.threads = threads}) == data; });
    survives_each_allocation(
        [&] { return streamed(decoder({.threads = threads}), packed, 700) == data; });
  }
}

TEST_F(Faults, InEachAllocationOfRangesAndRecovery) {
  survives_each_allocation([&] {
    reader ranges(source_of(packed));
    return read_range(ranges, 0, data.size()) == data;
  });
  survives_each_allocation([&] { return recovered(source_of(headless)).data == data; });
}

TEST_F(Faults, InEachAllocationOfTheCApi) {
  bytes out(data.size());
  starve([&] {
    std::size_t size = 0;
    const entz_status status =
        entz_decompress(packed.data(), packed.size(), out.data(), out.size(), &size, nullptr);
    if (status == ENTZ_NO_MEMORY && size == 0) return ending::out_of_memory;
    return status == ENTZ_OK && out == data ? ending::right : ending::wrong;
  });
}

struct device_failure {};

/// Calls `work` with a step that throws at its first use, then at its second, and so on.
void meets_each_failure(const std::function<void(const std::function<void()>&)>& work) {
  int failing = 0;
  for (bool reached = true; reached; ++failing) {
    const long before = live_allocations();
    int uses = 0;
    bool surfaced = false;
    try {
      work([&] {
        if (uses++ == failing) throw device_failure{};
      });
    } catch (const device_failure&) {
      surfaced = true;
    }
    reached = uses > failing;
    ASSERT_EQ(live_allocations(), before);
    ASSERT_EQ(surfaced, reached) << failing;
  }
  EXPECT_GT(failing, 5);
}

source failing_source(const bytes& data, const std::function<void()>& step) {
  return {data.size(), [&data, &step](std::uint64_t offset, std::span<std::byte> out) {
            step();
            source_of(data).read(offset, out);
          }};
}

TEST_F(Faults, InEachReadLeaveTheReaderUsable) {
  meets_each_failure([&](const auto& step) {
    reader ranges(failing_source(packed, step));
    try {
      EXPECT_TRUE(read_range(ranges, 0, data.size()) == data);
    } catch (const device_failure&) {
      EXPECT_TRUE(read_range(ranges, 0, data.size()) == data);
      throw;
    }
  });
}

TEST_F(Faults, InEachReadAndWriteOfRecoveryAreNotTakenForDamage) {
  meets_each_failure([&](const auto& step) {
    const auto write = [&](std::uint64_t, std::span<const std::byte>) { step(); };
    EXPECT_TRUE(recover(failing_source(headless, step), write).lost.empty());
  });
}

}  // namespace
}  // namespace entz::test
