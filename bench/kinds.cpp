// The sections that set each level beside its peer, kind by kind, in memory.
#include <algorithm>

#include "sections.hpp"

namespace entz::bench {
namespace {

file_group kind(const plan& wanted, const std::string& name) {
  return {name, wanted.of_kinds({name})};
}

/// Empty unless the plan has both, so that no target is judged on half of its files.
file_group text_and_programs(const plan& wanted) {
  if (wanted.of_kinds({"text"}).empty() || wanted.of_kinds({"programs"}).empty()) return {};
  return {"text, programs", wanted.of_kinds({"text", "programs"})};
}

template <class Test>
file_group files_where(const plan& wanted, const std::string& name, Test test) {
  file_group group{name, wanted.ordinary()};
  std::erase_if(group.files, [&](const input* file) { return !test(*file); });
  return group;
}

file_group first_corpus(const plan& wanted) {
  return files_where(wanted, "first corpus",
                     [](const input& file) { return file.in_first_corpus; });
}

void tabulate_kinds(const plan& wanted, const comparison& compare, const std::string& scope) {
  compare.print_files(wanted.coders, wanted.ordinary());
  for (const file_group& group : by_kind(wanted.ordinary()))
    compare.tabulate(wanted.coders, group, scope);
}

/// Sets each coder of `levels` beside every level below its number, on each file.
void judge_order(const comparison& compare, const input_list& files, const std::string& label,
                 const std::vector<std::pair<std::string, int>>& levels, double bound) {
  constexpr double allowance = 0.001;  // Of the input.
  double worst = 0;
  for (const auto& [higher, first_other] : levels) {
    for (int level = 1; level < first_other; ++level) {
      const std::string lower = "entz-" + std::to_string(level);
      if (!compare.found.has(higher, files) || !compare.found.has(lower, files)) continue;
      for (const input* const file : files) {
        worst = std::max(worst, (compare.found.at(higher, file).size - allowance) /
                                    compare.found.at(lower, file).size);
      }
    }
  }
  compare.out.about(label, "each lower level", "all kinds");
  if (worst > 0) compare.out.at_most("size, worst file", worst, bound);
}

void judge_mixing(const comparison& compare, const file_group& group, const std::string& name,
                  const goal& aim) {
  compare.judge(name, "xz-6", group, aim);
  if (!compare.found.has(name, group.files)) return;
  compare.out.about(name, "its encoding", group.name);
  compare.out.at_least("decode",
                       compare.found.mean(name, group.files, &result::decode) /
                           compare.found.mean(name, group.files, &result::encode),
                       1 - timing_noise);
}

}  // namespace

void measure_levels(const plan& wanted, report& out) {
  results found;
  race(wanted,
       {{{"huff0", "entz-1"}, 5, 7},
        {{"zstd-1", "entz-2"}, 2, 3},
        {{"zstd-3", "entz-3"}, 4, 5},
        {{"entz-4", "entz-5"}, 1, 3},
        {{"zstd-9", "entz-6"}, 2, 3}},
       wanted.ordinary(), wanted.limit, found);
  const file_group records = kind(wanted, "records");
  if (wanted.wants("entz-3")) {
    plan any_coder;
    any_coder.coders = wanted.coders;
    race(any_coder, {{{"xz-6"}}}, records.files, wanted.limit, found);
  }
  const comparison compare{found, out};
  tabulate_kinds(wanted, compare, "levels 1 to 6 on " + first_of_each(wanted.limit));

  const auto weights = [](const input& file) { return file.name.starts_with("weights"); };
  compare.judge("entz-1", "huff0", first_corpus(wanted), {0, 1.01, 1.0, 2.0});
  compare.judge("entz-1", "zstd-3", files_where(wanted, "model weights", weights), {0, 0.92});
  compare.judge("entz-3", "zstd-3", kind(wanted, "text"), {.size = 0.99});
  compare.judge("entz-3", "zstd-3", kind(wanted, "programs"), {.size = 0.92});
  compare.judge("entz-3", "zstd-3", text_and_programs(wanted), {.encode = 1.1, .decode = 1.7});
  compare.judge("entz-3", "zstd-3", kind(wanted, "delimited"), {0.60, 0.85, 0.5, 0.7});
  compare.judge("entz-3", "xz-6", records, {.size = 1.0});
  compare.judge("entz-3", "zstd-3", records, {.encode = 0.5, .decode = 1.0});
  compare.judge("entz-6", "zstd-9", kind(wanted, "text"), {.size = 0.99});
  compare.judge("entz-6", "zstd-9", text_and_programs(wanted), {.encode = 1.0, .decode = 1.7});
}

void measure_extreme(const plan& wanted, report& out) {
  results found;
  race(wanted, {{{"zstd-15", "entz-7e"}, 1, 5}, {{"zstd-19", "entz-e"}, 1, 5}},
       wanted.of_kinds({"text", "programs", own_kind}), wanted.extreme_limit, found);
  const comparison compare{found, out};
  tabulate_kinds(wanted, compare, "the optimal parser on " + first_of_each(wanted.extreme_limit));
  compare.judge("entz-e", "zstd-19", text_and_programs(wanted), {0.95, 1.02, 1.0, 1.6});
  compare.judge("entz-7e", "zstd-15", text_and_programs(wanted), {0.95, 0, 1.0, 1.6});
}

void measure_overview(const plan& wanted, report& out) {
  const input_list files = wanted.ordinary();
  results found;
  race(wanted,
       {{{"entz-1", "lz4", "zstd-1", "entz-2", "zstd-3", "entz-3"}, 3, 3},
        {{"entz-4", "entz-5", "zstd-9", "entz-6", "gzip-6"}, 1, 3},
        {{"zstd-15", "entz-7e", "zstd-19", "entz-e"}, 1, 3},
        {{"bzip2-9", "entz-7", "xz-6", "entz-9", "entz-8"}}},
       files, wanted.slow_limit, found);
  const std::string scope = first_of_each(wanted.slow_limit);
  const comparison compare{found, out};
  tabulate_kinds(wanted, compare, "every level on " + scope);
  if (!files.empty()) out.chart = draw_chart(wanted, found, scope);

  const file_group first = first_corpus(wanted);
  judge_mixing(compare, first, "entz-7", {.size = 0.95, .encode = 2.0});
  judge_mixing(compare, first, "entz-9", {.size = 0.85, .encode = 0.6});
  judge_order(compare, files, "entz-2 to 6",
              {{"entz-2", 2}, {"entz-3", 3}, {"entz-4", 4}, {"entz-5", 5}, {"entz-6", 6}}, 1.10);
  judge_order(compare, files, "entz-7 to 9", {{"entz-7", 7}, {"entz-8", 8}, {"entz-9", 9}}, 1.01);
  judge_order(compare, files, "entz-7e, -e", {{"entz-7e", 7}, {"entz-e", 7}}, 1.01);
}

void measure_entropy(const plan& wanted, report& out) {
  const file_group first = first_corpus(wanted);
  results found;
  race(wanted, {{{"hts-0", "arith-0", "hts-1", "arith-1", "arith-2", "rans-0", "rans-1"}, 2, 2}},
       first.files, wanted.slow_limit, found);
  const comparison compare{found, out};
  compare.print_files(wanted.coders, first.files);
  compare.tabulate(wanted.coders, first, "adaptive coders on " + first_of_each(wanted.slow_limit));
  compare.judge("arith-0", "hts-0", first, {1.01, 0, 3.0, 3.0});
  compare.judge("arith-1", "hts-1", first, {1.01, 0, 3.0, 3.0});
}

void measure_lines(const plan& wanted, report& out) {
  const file_group logs = kind(wanted, "lines");
  results found;
  race(wanted, {{{"lines-zlib", "lines-3", "lines-zstd"}, 3, 3}, {{"lines-7"}}}, logs.files,
       wanted.slow_limit, found);
  const comparison compare{found, out};
  compare.print_files(wanted.coders, logs.files);
  compare.tabulate(wanted.coders, logs, "a flush a line, on " + first_of_each(wanted.slow_limit));
  compare.judge("lines-3", "lines-zlib", logs, {.size = 0.95, .encode = 0.5});
  compare.judge("lines-7", "lines-zlib", logs, {.size = 0.8});
}

}  // namespace entz::bench
