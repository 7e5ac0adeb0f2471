// The benchmark's command line. docs/benchmarks.md describes its method.
#include <algorithm>
#include <array>
#include <fstream>
#include <iostream>
#include <sstream>
#include <thread>

#include "base/cpu.hpp"
#include "common/values.hpp"
#include "sections.hpp"
#include "shell.hpp"

namespace entz::bench {
namespace {

constexpr std::string_view usage = R"(usage: ./dev bench [OPTION...] [FILE...]
Times entz beside its peers, on the files or else on the corpus.
  --section=NAMES       only these sections
  --kind=NAMES          only these kinds of the corpus; with files, the kind whose targets they get
  --only=NAMES          only these coders and their peers, in the sections that time them in memory
  --limit=SIZE          use only the start of each file (default 32M, at most 128M)
  --extreme-limit=SIZE  the same in the sections extreme and transforms (default 16M)
  --slow-limit=SIZE     the same in the sections overview, entropy and lines (default 3M)
  --rounds=N            keep the best of N rounds for every coder
  --chart=FILE          where to draw the SVG chart (default: the build folder)
  --page=FILE           replace the figures in this Markdown page
  --corpus=DIR          a folder with files of the corpus; may be given again (default: fetch them)
)";

/// Inputs of up to sixteen times this are made, and the peers count bytes in an int.
constexpr std::uint64_t largest_limit = 128 << 20;

constexpr std::string_view figures_start = "<!-- figures -->\n";
constexpr std::string_view figures_end = "<!-- end of figures -->";

struct section {
  const char* name;
  /// Null for the one that runs this program again.
  void (*run)(const plan&, report&);
  /// Whether --only picks it, when no section is named.
  bool by_coder = false;
};

constexpr section sections[] = {
    {"memory", measure_memory},
    {"levels", measure_levels, true},
    {"avx2", nullptr},
    {"transforms", measure_transforms, true},
    {"lines", measure_lines, true},
    {"long", measure_long},
    {"tar", measure_tar},
    {"threads", measure_threads},
    {"entropy", measure_entropy, true},
    {"extreme", measure_extreme, true},
    {"patterns", measure_patterns},
    {"overview", measure_overview, true},
    {"filters", measure_filters},
    {"small", measure_small},
};

struct request {
  plan wanted;
  std::set<std::string> sections, kinds;
  std::vector<std::filesystem::path> files, folders;
  std::string chart, page;
  /// The options that shape the figures, for the page; and those that name the inputs, as a script.
  std::string shown, inputs;
};

std::vector<std::string> section_names() {
  std::vector<std::string> names;
  for (const section& each : sections) names.emplace_back(each.name);
  return names;
}

std::vector<std::string> coder_names(const plan& wanted) {
  std::vector<std::string> names;
  for (const coder& unit : wanted.coders) names.push_back(unit.name);
  return names;
}

std::string spaced(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text.append(" ").append(name);
  return text;
}

std::set<std::string> parse_names(const std::string& list, const std::vector<std::string>& known) {
  std::set<std::string> names;
  std::istringstream stream(list + ',');
  for (std::string name; std::getline(stream, name, ',');) {
    if (std::find(known.begin(), known.end(), name) == known.end())
      throw std::runtime_error("unknown name '" + name + "'; choose from" + spaced(known));
    names.insert(name);
  }
  return names;
}

std::size_t parse_limit(const std::string& option, const std::string& value) {
  const std::uint64_t size = common::parse_size(option, value);
  if (size == 0 || size > largest_limit) throw std::runtime_error(option + " must be 1 to 128M");
  return size;
}

void parse_option(const std::string& option, const std::string& value, request& asked) {
  plan& wanted = asked.wanted;
  if (option == "--section") {
    asked.sections = parse_names(value, section_names());
  } else if (option == "--kind") {
    asked.kinds = parse_names(value, kind_names());
  } else if (option == "--only") {
    for (const std::string& name : parse_names(value, coder_names(wanted)))
      wanted.chosen.insert({name, find_coder(wanted.coders, name).peer});
  } else if (option == "--limit") {
    wanted.limit = parse_limit(option, value);
  } else if (option == "--extreme-limit") {
    wanted.extreme_limit = parse_limit(option, value);
  } else if (option == "--slow-limit") {
    wanted.slow_limit = parse_limit(option, value);
  } else if (option == "--rounds") {
    wanted.rounds = common::parse_number(option, value, 1, 1000);
  } else {
    throw std::runtime_error("unknown option " + option + "; try --help");
  }
}

void parse(const std::vector<std::string>& arguments, request& asked) {
  for (const std::string& argument : arguments) {
    const std::string option = argument.substr(0, argument.find('='));
    const std::string value = argument.substr(std::min(argument.size(), option.size() + 1));
    if (!argument.starts_with('-')) {
      asked.files.emplace_back(argument);
    } else if (option == "--corpus") {
      asked.folders.push_back(std::filesystem::absolute(value));
      asked.inputs += ' ' + test::quote("--corpus=" + asked.folders.back().string());
    } else if (option == "--chart" || option == "--page") {
      (option == "--chart" ? asked.chart : asked.page) = value;
    } else {
      parse_option(option, value, asked);
      asked.shown += ' ' + argument;
    }
  }
  plan& wanted = asked.wanted;
  wanted.extreme_limit = std::min(wanted.extreme_limit, wanted.limit);
  wanted.slow_limit = std::min(wanted.slow_limit, wanted.limit);
}

void load_inputs(request& asked) {
  plan& wanted = asked.wanted;
  if (asked.files.empty()) {
    if (asked.kinds.empty()) asked.kinds.insert(kind_names().begin(), kind_names().end());
    if (!asked.folders.empty())
      wanted.inputs = load_corpus(asked.kinds, asked.folders, wanted.limit);
  } else if (asked.kinds.size() > 1) {
    throw std::runtime_error("files can be of only one kind");
  }
  for (const std::filesystem::path& path : asked.files) {
    wanted.inputs.push_back(
        load_input(asked.kinds.empty() ? own_kind : *asked.kinds.begin(), path, wanted.limit));
  }
  if (wanted.inputs.empty()) throw std::runtime_error("no files; try --help");
}

std::string describe_run(const request& asked) {
  constexpr std::array kernels = {"portable", "vector128", "avx2", "avx512"};
  std::string cpu = "an unnamed CPU";
  std::string family;
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) cpu = line.substr(line.find(':') + 2);
    if (line.starts_with("cpu family")) family = " (family" + line.substr(line.find(':') + 1) + ')';
  }
  std::ostringstream text;
  text << "`./dev bench" << asked.shown << "` on " << cpu << family << ", "
       << std::thread::hardware_concurrency() << " cores, "
       << kernels.at(static_cast<std::size_t>(best_isa())) << " kernels, compiler " << __VERSION__
       << ".\nPeers: " << peer_versions() << ".\n\n";
  table rows{{"Kind", "Files, with the bytes used"}};
  for (const input& file : asked.wanted.inputs) {
    if (rows.back()[0] != file.kind) rows.push_back({file.kind, ""});
    std::string& list = rows.back()[1];
    list += (list.empty() ? "" : ", ") + file.name + ' ' + std::to_string(file.bytes.size());
  }
  return text.str() + render("Inputs", rows, 2);
}

/// A process picks its kernels once, so the targets for AVX2 come from a second run.
void measure_avx2(const request& asked, report& out) {
  if (best_isa() <= isa::avx2 || !asked.files.empty()) return;
  if (!asked.kinds.contains("text") || !asked.kinds.contains("programs")) return;
  std::string script = "ENTZ_KERNEL=avx2 " +
                       test::quote(std::filesystem::read_symlink("/proc/self/exe").string()) +
                       " --section=levels --kind=text,programs --only=entz-3,entz-6 --limit=" +
                       std::to_string(asked.wanted.limit) + asked.inputs;
  if (asked.wanted.rounds != 0) script += " --rounds=" + std::to_string(asked.wanted.rounds);
  std::istringstream lines(
      must_run(test::temp_folder(), script + " | sed -n '/^### Targets/,$p' | "
                                             "grep '^| entz' | sed 's/^| //; s/ *| */|/g'"));
  for (std::string line; std::getline(lines, line);) {
    std::vector<std::string> row;
    std::istringstream cells(line);
    for (std::string cell; std::getline(cells, cell, '|');) row.push_back(cell);
    row[0] += ", avx2";
    if (row[3] != "size") out.add_target(row);
  }
}

/// A failure does not cost the sections that follow.
bool run_section(const section& which, const request& asked, report& out) {
  try {
    which.run != nullptr ? which.run(asked.wanted, out) : measure_avx2(asked, out);
    return true;
  } catch (const std::exception& failure) {
    std::cerr << "bench: " << which.name << ": " << failure.what() << '\n';
    return false;
  }
}

void replace_figures(const std::string& path, const std::string& figures) {
  const std::string page = test::read_text(path);
  const std::size_t start = page.find(figures_start);
  const std::size_t end = page.find(figures_end, start);
  if (end == std::string::npos) throw std::runtime_error(path + " has no marked place for figures");
  test::write_file(std::filesystem::absolute(path),
                   page.substr(0, start + figures_start.size()) + figures + page.substr(end));
}

void run(const std::vector<std::string>& arguments) {
  request asked;
  const plan& wanted = asked.wanted;
  for (const auto& coders : {entz_coders(), peer_coders(), line_coders(), block_coders()})
    asked.wanted.coders.insert(wanted.coders.end(), coders.begin(), coders.end());
  if (std::find(arguments.begin(), arguments.end(), "--help") != arguments.end()) {
    std::cout << usage << "Sections:" << spaced(section_names())
              << "\nKinds:" << spaced(kind_names()) << "\nCoders:" << spaced(coder_names(wanted))
              << '\n';
    return;
  }
  parse(arguments, asked);
  load_inputs(asked);
  const std::string heading = describe_run(asked);
  report out;
  // After each section, so that a run that is cut short leaves what it has.
  const auto save = [&] {
    if (!asked.page.empty()) replace_figures(asked.page, heading + out.page());
    if (!asked.chart.empty() && !out.chart.empty())
      test::write_file(std::filesystem::absolute(asked.chart), out.chart);
  };
  save();
  std::cout << heading << std::flush;
  std::string failed;
  for (const section& each : sections) {
    const bool by_default = wanted.chosen.empty() || each.by_coder;
    if (asked.sections.empty() ? !by_default : !asked.sections.contains(each.name)) continue;
    out.end_section(each.name, seconds_of([&] {
                      if (!run_section(each, asked, out)) failed += ' ' + std::string(each.name);
                    }));
    save();
  }
  std::cout << out.tally();
  if (!asked.chart.empty() && !out.chart.empty()) std::cout << "Chart: " << asked.chart << '\n';
  if (!failed.empty()) throw std::runtime_error("these sections failed:" + failed);
}

}  // namespace
}  // namespace entz::bench

int main(int argc, char** argv) {
  try {
    entz::bench::run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& failure) {
    std::cerr << "bench: " << failure.what() << '\n';
    return 1;
  }
}
