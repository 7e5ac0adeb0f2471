#include "base/system.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <memory>
#include <string_view>
#include <thread>

namespace entz {
namespace {

constexpr std::uint64_t unlimited = UINT64_MAX;
/// The address space that glibc's malloc sets aside for each thread.
constexpr std::uint64_t malloc_arena = 64 << 20;

/// Empty if the file cannot be read, as all of these are on other systems.
std::string read_text(const std::string& path) {
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "re"));
  std::string text;
  for (int c = 0; file && (c = std::getc(file.get())) != EOF;) text += static_cast<char>(c);
  return text;
}

/// Removes the start of `text`, up to and including `separator`, and returns it without that.
std::string_view take(std::string_view& text, char separator) {
  const std::string_view item = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), item.size() + 1));
  return item;
}

std::string_view field(std::string_view line, int index) {
  for (; index > 0; --index) take(line, ' ');
  return take(line, ' ');
}

/// "max" and "-1", the cgroups' words for no limit, give `otherwise` as any other text does.
std::uint64_t number(std::string_view text, std::uint64_t otherwise = unlimited) {
  std::from_chars(text.data(), text.data() + text.size(), otherwise);
  return otherwise;
}

/// Each controller's files exist only in its own hierarchy, so it is safe to try them all.
void tighten(cgroup_limits& limits, const std::string& folder) {
  for (const char* name : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"})
    limits.memory = std::min(limits.memory, number(read_text(folder + name)));
  std::string cpu = read_text(folder + "/cpu.max");
  if (cpu.empty())
    cpu = read_text(folder + "/cpu.cfs_quota_us") + " " + read_text(folder + "/cpu.cfs_period_us");
  const std::uint64_t quota = number(field(cpu, 0), 0);
  const std::uint64_t period = number(field(cpu, 1), 0);
  if (quota != 0 && period != 0) limits.cores = std::min(limits.cores, (quota - 1) / period + 1);
}

/// Follows the group at `path` up to the top of the mount that a line of mountinfo describes.
void tighten_along(cgroup_limits& limits, std::string_view mount, std::string_view path) {
  // A container is often shown only its own subtree.
  const std::string_view top = field(mount, 3) == "/" ? "" : field(mount, 3);
  if (!(std::string(path) + "/").starts_with(std::string(top) + "/")) return;
  path.remove_prefix(top.size());
  for (;; path = path.substr(0, path.rfind('/'))) {
    tighten(limits, std::string(field(mount, 4)).append(path));
    if (path.empty()) return;
  }
}

/// Read once: a short message should not pay for a dozen files.
const cgroup_limits& own_cgroup() {
  static const cgroup_limits limits = read_cgroup_limits("/proc/self");
  return limits;
}

std::uint64_t soft_limit(int resource) {
  rlimit limit{};
  const bool set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return set ? limit.rlim_cur : unlimited;
}

std::uint64_t stack_size() {
  std::size_t size = 0;
  if (pthread_attr_t defaults; pthread_attr_init(&defaults) == 0) {
    pthread_attr_getstacksize(&defaults, &size);
    pthread_attr_destroy(&defaults);
  }
  return size;
}

}  // namespace

cgroup_limits read_cgroup_limits(const std::string& process) {
  const std::string groups = read_text(process + "/cgroup");
  const std::string mounts = read_text(process + "/mountinfo");
  cgroup_limits limits;
  for (std::string_view lines = groups; !lines.empty();) {
    // "ID:CONTROLLERS:PATH", with no controllers for v2.
    std::string_view path = take(lines, '\n');
    take(path, ':');
    const std::string controllers = std::string(",").append(take(path, ':')) + ",";
    const bool v2 = controllers == ",,";
    const auto has = [&](const char* name) { return controllers.find(name) != std::string::npos; };
    if (!v2 && !has(",cpu,") && !has(",memory,")) continue;
    for (std::string_view rest = mounts; !rest.empty();) {
      // "ID PARENT DEVICE TOP PLACE ... - TYPE SOURCE OPTIONS"; v1's options name its controllers.
      const std::string_view mount = take(rest, '\n');
      const std::size_t type = mount.find(v2 ? " - cgroup2 " : " - cgroup ");
      if (type == std::string_view::npos) continue;
      if (v2 || (std::string(mount.substr(type)) + ",").find(controllers) != std::string::npos)
        tighten_along(limits, mount, path);
    }
  }
  return limits;
}

unsigned usable_cores() {
  std::uint64_t cores = std::max(1U, std::thread::hardware_concurrency());
#if defined(__linux__)
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    cores = static_cast<unsigned>(CPU_COUNT(&allowed));
#endif
  return static_cast<unsigned>(std::min(cores, own_cgroup().cores));
}

std::uint64_t threads_that_fit(std::uint64_t each, std::uint64_t shared) {
  const std::string pages_in_use = read_text("/proc/self/statm");
  const auto fit = [&](std::uint64_t limit, int statm_field, std::uint64_t overhead) {
    const auto page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
    const std::uint64_t spare =
        limit - std::min(limit, shared + page * number(field(pages_in_use, statm_field), 0));
    // A quarter is left for the caller's own buffers, and for what the allocator wastes.
    return (spare - spare / 4) / std::max<std::uint64_t>(each + overhead, 1);
  };
  // A cgroup counts the pages that are touched; the other two count a whole stack at once.
  return std::min({fit(own_cgroup().memory, 1, 0), fit(soft_limit(RLIMIT_DATA), 5, stack_size()),
                   fit(soft_limit(RLIMIT_AS), 0, stack_size() + malloc_arena)});
}

void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#if defined(MADV_HUGEPAGE)
  if (std::align(huge_page, huge_page, start, size) != nullptr)
    madvise(start, size / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

std::size_t huge_page_slack(std::size_t size) {
  const bool fills_one = size >= huge_page && size <= SIZE_MAX - 2 * huge_page;
  if (!fills_one) return 0;
  return std::min(soft_limit(RLIMIT_DATA), soft_limit(RLIMIT_AS)) == unlimited ? huge_page : 0;
}

}  // namespace entz
