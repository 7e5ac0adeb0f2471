// The sections that run in memory on special inputs, or through special paths.
#include <entz/codec.hpp>

#include <algorithm>

#include "archives.hpp"
#include "sections.hpp"
#include "support/data.hpp"

namespace entz::bench {
namespace {

double packed_size(view bytes, const options& settings = {}) {
  return static_cast<double>(compress(bytes, settings).size());
}

/// What each table adds to a tar of text, at an odd offset, beside what it costs alone.
void judge_tables_in_tars(const file_group& group, report& out) {
  const test::bytes before = test::text(70'001);
  const test::bytes after = test::text(30'000, 2);
  const double rest = packed_size(make_tar({{"before", before}, {"after", after}}));
  double worst = 0;
  for (const input* const file : group.files) {
    const test::bytes tar =
        make_tar({{"before", before}, {"table", file->bytes}, {"after", after}});
    worst = std::max(worst, (packed_size(tar) - rest) / packed_size(file->bytes));
  }
  out.about("entz-3 in a tar", "the file alone", group.name);
  out.at_most("size, worst file", worst, 1.05);
}

/// Each next word is the last two joined, so that every place has many long matches.
test::bytes fibonacci_word(std::size_t size) {
  test::bytes word = test::to_bytes("ab");
  for (std::size_t last = 1; word.size() < size;) {
    const test::bytes start(word.begin(), word.begin() + static_cast<std::ptrdiff_t>(last));
    last = word.size();
    word.insert(word.end(), start.begin(), start.end());
  }
  word.resize(size);
  return word;
}

/// One page over and over, with a few more letters changed in each copy.
test::bytes edited_copies(std::size_t size) {
  constexpr std::size_t page = 4096;
  test::bytes text = test::text(size);
  const test::bytes dice = test::noise(size);
  for (std::size_t i = page; i < size; ++i) {
    if (dice[i] > std::byte{1}) text[i] = text[i - page];
  }
  return text;
}

}  // namespace

void measure_transforms(const plan& wanted, report& out) {
  results found;
  race(wanted, {{{"plain-3", "layered-3"}, 5, 3}}, wanted.ordinary(), wanted.extreme_limit, found);
  const comparison compare{found, out};
  compare.print_files(wanted.coders, wanted.ordinary());
  table rows{{"Kind", "Size x", "Encode x", "Decode x"}};
  input_list untouched;
  for (const file_group& group : by_kind(wanted.ordinary())) {
    if (!found.has("plain-3", group.files) || !found.has("layered-3", group.files)) continue;
    rows.push_back({group.name});
    for (const measure which : {&result::size, &result::encode, &result::decode}) {
      rows.back().push_back(fixed(
          found.mean("layered-3", group.files, which) / found.mean("plain-3", group.files, which),
          3));
    }
    std::copy_if(group.files.begin(), group.files.end(), std::back_inserter(untouched),
                 [&](const input* file) {
                   return found.at("layered-3", file).size == found.at("plain-3", file).size;
                 });
    if (group.name == "delimited" || group.name == "records") {
      judge_tables_in_tars(group, out);
    } else {
      // Setting a tar's headers apart has an allowance of its own.
      const double size = group.name == "numbers" ? 1.0 : 1.005;
      const double speed = group.name == "numbers" ? 1 - timing_noise : 0;
      compare.judge("layered-3", "plain-3", group, {size, 0, speed, speed});
    }
  }
  out.add(
      "Level 3 with transforms beside level 3 without, on " + first_of_each(wanted.extreme_limit),
      rows);
  if (untouched.empty()) return;
  out.about("layered-3", "plain-3", "files that no transform suits");
  out.at_most("encoding time",
              found.mean("plain-3", untouched, &result::encode) /
                  found.mean("layered-3", untouched, &result::encode),
              1.03);
}

void measure_patterns(const plan& wanted, report& out) {
  if (!wanted.wants("entz-e")) return;
  const input_list texts = wanted.of_kinds({"text"});
  const std::size_t size = 2 * wanted.slow_limit + 10;
  const std::vector<input> patterns = {
      {"", "prose", texts.empty() ? test::text(size) : blend({texts[0]}, size)},
      {"", "zeros", test::bytes(size)},
      {"", "period 3", test::periodic(size, 3)},
      {"", "period 300", test::periodic(size, 300)},
      {"", "Fibonacci word", fibonacci_word(size)},
      {"", "edited copies", edited_copies(size)}};
  table rows{{"Input", "Size %", "Encode MB/s", "On a tenth of it"}};
  results whole;
  results tenth;
  for (const input& each : patterns) {
    race(wanted, {{{"entz-e"}}}, {&each}, size, whole);
    race(wanted, {{{"entz-e"}}}, {&each}, size / 10, tenth);
    const result& found = whole.at("entz-e", &each);
    const double small_speed = tenth.at("entz-e", &each).encode;
    rows.push_back({each.name, fixed(100 * found.size, 2), rounded(found.encode / 1e6),
                    rounded(small_speed / 1e6)});
    if (&each == patterns.data()) continue;
    out.about("entz-e", "prose", each.name);
    out.at_most("encoding time", whole.at("entz-e", patterns.data()).encode / found.encode, 3);
    out.about("entz-e", "a tenth of the input", each.name);
    out.at_most("encoding time", 10 * small_speed / found.encode, 10 * (1 + timing_noise));
  }
  out.add("The optimal parser on " + amount(size) + " of repetitive input", rows);
}

void measure_filters(const plan& wanted, report& out) {
  if (wanted.ordinary().empty()) return;
  const input mixed{"", "all kinds", blend(wanted.ordinary(), 4 * wanted.limit)};
  results found;
  race(wanted,
       {{{"entz-1", "entz-1-T2", "stream-1", "boost", "libarchive"}, 5, 5},
        {{"entz-3", "entz-3-T2", "stream-3"}, 3, 5},
        {{"entz-6", "entz-6-T2"}, 1, 5}},
       {&mixed}, mixed.bytes.size(), found);
  const comparison compare{found, out};
  const file_group group{mixed.name, {&mixed}};
  compare.tabulate(wanted.coders, group,
                   "streams, filters and threads in memory, on " + amount(mixed.bytes.size()));
  for (const char* const host : {"boost", "libarchive"})
    compare.judge(host, "stream-1", group, {.encode = 0.8, .decode = 0.8});
  for (const std::string level : {"entz-1", "entz-3", "entz-6"})
    compare.judge(level + "-T2", level, group, {.encode = 1.7, .decode = 1.6});
}

void measure_small(const plan& wanted, report& out) {
  const std::vector<heat> heats = {{{"entz-1", "zstd-1", "entz-3", "zstd-3"}, 5, 5},
                                   {{"entz-9", "zstd-19"}}};
  table rows{{"Bytes", "Coder", "Size %", "Encode us", "Decode us"}};
  for (const std::size_t size : {100U, 4U << 10, 64U << 10}) {
    input_list files = wanted.ordinary();
    std::erase_if(files, [&](const input* file) { return file->bytes.size() < size; });
    results found;
    for (const input* const file : files) {
      const std::size_t count =
          std::min(file->bytes.size() / size, std::clamp<std::size_t>((64 << 10) / size, 2, 100));
      std::vector<view> messages;
      for (std::size_t i = 0; i < count; ++i)
        messages.push_back(view(file->bytes).subspan(file->bytes.size() / count * i, size));
      for (const heat& rules : heats) race(wanted, rules, *file, messages, found);
    }
    const double scale = 1e6 * static_cast<double>(size);
    for (const coder& unit : wanted.coders) {
      if (!found.has(unit.name, files)) continue;
      rows.push_back({std::to_string(size), unit.name,
                      fixed(100 * found.mean(unit.name, files, &result::size), 1),
                      rounded(scale / found.mean(unit.name, files, &result::encode)),
                      rounded(scale / found.mean(unit.name, files, &result::decode))});
    }
  }
  out.add("Small messages, one call each", rows, 2);
}

}  // namespace entz::bench
