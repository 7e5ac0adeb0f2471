// The codec in its surroundings: cgroups, resource limits and fork().
#include "base/system.hpp"

#include <entz/entz.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/errors.hpp"
#include "support/process.hpp"
#include "support/streams.hpp"

namespace entz::test {
namespace {

/// Stands in for a process's folder in /proc, and for the mounts that it names.
struct mock_process : temp_folder {
  void mount(const std::string& top, const std::string& place, const std::string& type) {
    mounts +=
        "31 22 0:28 " + top + " " + (*this / place).string() + " rw shared:9 - " + type + "\n";
    write_file(*this / "mountinfo", mounts);
  }
  void set(const std::string& file, const std::string& line) const {
    write_file(*this / file, line + "\n");
  }
  [[nodiscard]] cgroup_limits limits() const { return read_cgroup_limits(path()); }

  std::string mounts;
};

TEST(Cgroups, Version2GivesTheTightestLimitsOfAllAncestors) {
  mock_process process;
  process.mount("/", "v2", "cgroup2 cgroup2 rw");
  process.set("cgroup", "0::/jobs/ours");
  process.set("v2/jobs/ours/cpu.max", "max 100000");
  process.set("v2/jobs/ours/memory.max", "max");
  process.set("v2/jobs/theirs/memory.max", "1");
  EXPECT_EQ(process.limits().cores, UINT64_MAX);
  EXPECT_EQ(process.limits().memory, UINT64_MAX);
  process.set("v2/jobs/cpu.max", "250000 100000");
  process.set("v2/memory.max", "9000");
  EXPECT_EQ(process.limits().cores, 3U);
  EXPECT_EQ(process.limits().memory, 9000U);
  process.set("v2/jobs/ours/cpu.max", "1000 100000");
  process.set("v2/jobs/ours/memory.high", "8000");
  EXPECT_EQ(process.limits().cores, 1U);
  EXPECT_EQ(process.limits().memory, 8000U);
}

TEST(Cgroups, Version1IsFoundInAContainerThatSeesOnlyItsOwnSubtree) {
  mock_process process;
  process.mount("/box/7", "cpu", "cgroup cgroup rw,cpu,cpuacct");
  process.mount("/box/7", "memory", "cgroup cgroup rw,memory");
  process.mount("/box/7/in", "other", "cgroup cgroup rw,memory");
  process.set("cgroup", "5:cpuset:/\n4:memory:/box/7/inner\n2:cpu,cpuacct:/box/7\n0::/");
  process.set("cpu/cpu.cfs_quota_us", "-1");
  process.set("cpu/cpu.cfs_period_us", "100000");
  process.set("memory/inner/memory.limit_in_bytes", "5000");
  process.set("other/memory.limit_in_bytes", "1");
  EXPECT_EQ(process.limits().cores, UINT64_MAX);
  EXPECT_EQ(process.limits().memory, 5000U);
  process.set("cpu/cpu.cfs_quota_us", "200000");
  EXPECT_EQ(process.limits().cores, 2U);
}

TEST(Cgroups, ASystemWithoutThemHasNoLimits) {
  EXPECT_EQ(mock_process().limits().cores, UINT64_MAX);
  EXPECT_EQ(mock_process().limits().memory, UINT64_MAX);
}

// A sanitizer or an emulator would not start under these limits.
TEST(ResourceLimits, NativeDefaultsWorkWhereverOneThreadDoes) {
  const outcome result = temp_folder().run(R"(
    seq 4000000 >f && entz f || exit
    (ulimit -d 50000; entz <f) | cmp - f.entz || exit
    for limit in -d -v; do for flags in '-c f' '-dc f.entz'; do
      for size in 20000 30000 40000 55000 75000 130000 200000; do
        (ulimit $limit $size; entz $flags 2>/dev/null || ! entz -T1 $flags) >/dev/null ||
          echo "ulimit $limit $size; entz $flags"
      done
    done; done)");
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.out, "");
}

/// The wait status of a child that does `work`; an alarm ends one that hangs.
int in_child(const std::function<bool()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(work() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status;
}

TEST(ResourceLimits, NativeCCallersTellNoMemoryFromAnUnknownException) {
  const auto starved = [](std::new_handler handler, entz_status expected) {
    return in_child([&] {
      bytes data(16 << 20);
      const rlimit none = {1, 1};
      setrlimit(RLIMIT_DATA, &none);
      std::set_new_handler(handler);
      std::size_t size = 0;
      std::byte out{};
      return entz_compress_with(data.data(), data.size(), &out, 1, &size, "level=9") == expected;
    });
  };
  EXPECT_EQ(0, starved(nullptr, ENTZ_NO_MEMORY));
  EXPECT_EQ(0, starved([] { throw std::logic_error("ours"); }, ENTZ_FAILED));
  EXPECT_EQ(0, starved([] { throw 42; }, ENTZ_FAILED));
}

/// Forks at each stage of a stream whose workers are busy, idle, or holding the lock.
template <class Codec>
void check_fork(Codec started, const bytes& in, const bytes& expected) {
  std::optional<Codec> codec(std::move(started));
  bytes out;
  const std::size_t step = in.size() / 4 + 1;
  for (std::size_t done = 0; done < in.size(); done += step) {
    feed(*codec, slice(in, done, step), out);
    EXPECT_EQ(0, in_child([&] {
                codec.reset();
                return true;
              }));
    EXPECT_EQ(0, in_child([&] {
                codec->reset();
                return streamed(std::move(*codec), in) == expected;
              }));
    EXPECT_EQ(0, in_child([&] {
                const auto go_on = [&] {
                  feed_all(*codec, slice(in, std::min(done + step, in.size())), out);
                };
                return fails(errc::bad_option, "fork()", go_on) || out == expected;
              }));
  }
  feed_all(*codec, {}, out);
  EXPECT_EQ(out, expected);
}

// Sanitizers and emulators have locks of their own, which a fork() can leave held.
TEST(Fork, NativeChildrenFreeOrResetAStreamAndNeverHang) {
  const bytes data = text(320 << 10);
  for (const unsigned threads : {1U, 2U, 4U}) {
    const options settings = {.threads = threads, .block_size = 16 << 10};
    const bytes packed = compress(data, settings);
    check_fork(encoder(settings), data, packed);
    check_fork(decoder({.threads = threads}), packed, data);
  }
}

}  // namespace
}  // namespace entz::test
