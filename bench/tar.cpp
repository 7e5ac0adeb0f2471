// The section on tars: listing one, taking a file from it, and what setting its headers apart
// costs.
#include <entz/codec.hpp>

#include <algorithm>
#include <random>

#include "archives.hpp"
#include "sections.hpp"
#include "shell.hpp"

namespace entz::bench {
namespace {

/// With this mean, 512 MiB have over 10,000 members.
constexpr std::size_t usual_member_size = 48 << 10;
constexpr int first_slow_level = 7;
/// What a listing may take beyond its share of the plain tar's time, in seconds.
constexpr double listing_allowance = 0.05;

/// Mostly small files and a few large ones, as in a tree of sources.
std::vector<member> cut_into_members(view data) {
  std::minstd_rand dice(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same tar in every run
  const std::size_t mean = std::min(usual_member_size, data.size() / 16 + 1);
  std::vector<member> members;
  while (!data.empty()) {
    const std::size_t most = dice() % 8 == 0 ? 9 * mean : mean;
    const view bytes = data.first(std::min<std::size_t>(dice() % most + 1, data.size()));
    members.push_back({"tree/folder" + std::to_string(members.size() / 40) + "/file" +
                           std::to_string(dice() % 100'000) + '-' + std::to_string(members.size()),
                       bytes});
    data = data.subspan(bytes.size());
  }
  return members;
}

/// With one letter of each magic changed, a tar compresses as well but has no headers to find.
double header_cost(view tar, const options& settings) {
  const test::bytes magic = test::to_bytes("ustar");
  test::bytes disguised(tar.begin(), tar.end());
  for (auto at = disguised.begin();
       (at = std::search(at, disguised.end(), magic.begin(), magic.end())) != disguised.end();)
    *at = std::byte{'v'};
  return static_cast<double>(compress(tar, settings).size()) /
         static_cast<double>(compress(disguised, settings).size());
}

class tar_bench {
 public:
  tar_bench(const plan& wanted, std::size_t size) : wanted_(wanted) {
    const test::bytes data = blend(wanted.ordinary(), size);
    const std::vector<member> members = cut_into_members(data);
    const member& middle = members[members.size() / 2];
    one_member_ = middle.name;
    test::write_file(folder_ / "member", middle.bytes);
    test::write_file(folder_ / "plain.tar", make_tar(members));
    must_run(folder_, "bsdtar -tf plain.tar >listing");
    label_ = amount(size) + ", " + std::to_string(members.size()) + " members";
  }

  void list(int level, table& rows, report& out) const {
    const std::string name = "entz-" + std::to_string(level);
    must_run(folder_, "entz -c -T0 -" + std::to_string(level) +
                          " plain.tar >packed && with-entz bsdtar -tf packed | cmp - listing");
    const std::vector<double> times = best_times(
        folder_, {"with-entz bsdtar -tf packed >/dev/null", "bsdtar -tf plain.tar >/dev/null"},
        wanted_.rounds_or(5));
    add_row("list", name, "plain tar", times, rows);
    out.about(name, "plain tar", label_);
    out.at_most("listing time less 50 ms", std::max(0.0, times[0] - listing_allowance) / times[1],
                1.5);
  }

  /// From the archive of the last listing.
  void extract(table& rows, report& out) const {
    const std::string ours = "with-entz bsdtar -xOf packed " + one_member_;
    must_run(folder_, "zstd -q -T0 plain.tar && " + ours + " | cmp - member");
    const std::vector<double> times = best_times(
        folder_, {ours + " >/dev/null", "bsdtar -xOf plain.tar.zst " + one_member_ + " >/dev/null"},
        wanted_.rounds_or(3));
    add_row("extract one", "entz-3", ".tar.zst", times, rows);
    out.about("entz-3", ".tar.zst", label_);
    out.at_least("speed of extracting one", times[1] / times[0], 3);
  }

 private:
  void add_row(const char* task, const std::string& name, const char* peer,
               const std::vector<double>& times, table& rows) const {
    rows.push_back({label_, task, name, peer, rounded(1e3 * times[0]), rounded(1e3 * times[1])});
  }

  const plan& wanted_;
  test::temp_folder folder_;
  std::string one_member_, label_;
};

void judge_header_cost(const plan& wanted, int level, report& out) {
  const bool slow = level >= first_slow_level;
  const std::size_t limit = slow ? wanted.slow_limit / 2 + 1 : wanted.extreme_limit;
  double worst = 0;
  for (const input* const file : wanted.ordinary()) {
    if (file->name.ends_with(".tar"))
      worst = std::max(worst, header_cost(file->first(limit), {.level = level, .threads = 0}));
  }
  out.about("entz-" + std::to_string(level), "headers left in place",
            "tars, first " + amount(limit));
  if (worst > 0) out.at_most("size, worst file", worst, slow ? 1.02 : 1.005);
}

}  // namespace

void measure_tar(const plan& wanted, report& out) {
  if (wanted.ordinary().empty()) return;
  const tar_bench large(wanted, 16 * wanted.limit);
  const tar_bench small(wanted, 2 * wanted.slow_limit);
  table rows{{"Tar", "Task", "Coder", "Against", "ms", "Its ms"}};
  for (int level = 2; level <= 9; ++level) {
    if (!wanted.wants("entz-" + std::to_string(level))) continue;
    (level < first_slow_level ? large : small).list(level, rows, out);
    if (level == 3) large.extract(rows, out);
    judge_header_cost(wanted, level, out);
  }
  out.add("Stock bsdtar under with-entz", rows, 4);
}

}  // namespace entz::bench
