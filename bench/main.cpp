// The benchmark's command line. docs/benchmarks.md describes its method.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <sstream>
#include <thread>

#include "common/values.hpp"
#include "report.hpp"
#include "support/process.hpp"

namespace entz::bench {
namespace {

constexpr std::string_view usage = R"(usage: ./dev bench [OPTION...] [FILE...]
Times entz beside its peers, on the files or else on the corpus.
  --only=NAMES       these coders, with the peers of their targets; and 'memory' or 'small'
  --limit=SIZE       use only the start of each file (at most and by default 1G)
  --slow-limit=SIZE  the same for gzip, bzip2, xz, zstd-19 and levels 7 to 9 (default 8M)
  --rounds=N         keep the best of N rounds for every coder
  --chart=FILE       where to draw the SVG chart (default: the build folder)
  --page=FILE        replace the figures in this Markdown page
  --corpus=DIR       where the corpus is kept (default: the build folder)
)";

/// The peers count bytes in an int.
constexpr std::uint64_t largest_input = 1 << 30;

constexpr std::string_view figures_start = "<!-- figures -->\n";
constexpr std::string_view figures_end = "<!-- end of figures -->";

struct request {
  plan wanted;
  std::set<std::string> parts{"files", "memory", "small"};
  std::string chart;
  std::string page;
  std::string command = "./dev bench";
};

std::string names_of(const std::vector<coder>& coders) {
  std::string names;
  for (const coder& unit : coders) names.append(" ").append(unit.name);
  return names;
}

void choose(const std::string& list, const std::vector<coder>& coders, request& asked) {
  std::set<std::string> chosen;
  asked.parts.clear();
  std::istringstream names(list);
  for (std::string name; std::getline(names, name, ',');) {
    if (name == "memory" || name == "small") {
      asked.parts.insert(name);
    } else if (std::ranges::find(coders, name, &coder::name) != coders.end()) {
      chosen.insert(name);
      asked.parts.insert("files");
    } else {
      throw std::runtime_error("unknown name '" + name + "'; choose from memory small" +
                               names_of(coders));
    }
  }
  if (asked.parts.empty()) throw std::runtime_error("--only needs a name");
  choose_peers(chosen);
  if (!chosen.empty()) asked.wanted.chosen = chosen;
}

input load(const std::filesystem::path& path, std::uint64_t limit) {
  input file{path.filename(), test::bytes(std::min<std::uint64_t>(limit, file_size(path)))};
  if (file.bytes.empty()) throw std::runtime_error(path.string() + " is empty");
  std::ifstream stream(path, std::ios::binary);
  if (!stream.read(reinterpret_cast<char*>(file.bytes.data()), std::ssize(file.bytes))) {
    throw std::runtime_error("cannot read " + path.string());
  }
  return file;
}

std::uint64_t parse_limit(const std::string& option, const std::string& value) {
  const std::uint64_t size = common::parse_size(option, value);
  if (size == 0) throw std::runtime_error(option + " must be more than 0");
  return std::min(size, largest_input);
}

request parse(const std::vector<std::string>& arguments, const std::vector<coder>& coders) {
  request asked;
  for (const coder& unit : coders) asked.wanted.chosen.insert(unit.name);
  std::uint64_t limit = largest_input;
  std::vector<std::string> paths;
  for (const std::string& argument : arguments) {
    const std::string option = argument.substr(0, argument.find('='));
    const std::string value = argument.substr(std::min(argument.size(), option.size() + 1));
    if (!argument.starts_with('-')) {
      paths.push_back(argument);
    } else if (option == "--chart" || option == "--page") {
      (option == "--chart" ? asked.chart : asked.page) = value;
    } else {
      asked.command.append(" ").append(argument);
      if (option == "--only") {
        choose(value, coders, asked);
      } else if (option == "--limit") {
        limit = parse_limit(option, value);
      } else if (option == "--slow-limit") {
        asked.wanted.slow_limit = parse_limit(option, value);
      } else if (option == "--rounds") {
        asked.wanted.rounds = common::parse_number(option, value, 1, 1000);
      } else {
        throw std::runtime_error("unknown option " + option + "; try --help");
      }
    }
  }
  if (paths.empty()) throw std::runtime_error("no files; try --help");
  for (const std::string& path : paths) asked.wanted.inputs.push_back(load(path, limit));
  return asked;
}

std::string describe_run(const request& asked) {
  std::string cpu = "an unnamed CPU";
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) cpu = line.substr(line.find(':') + 2);
  }
  std::ostringstream text;
  text << '`' << asked.command << "` on " << cpu << ", " << std::thread::hardware_concurrency()
       << " cores, compiler " << __VERSION__ << ".\nPeers: " << peer_versions() << ".\nInputs";
  const char* separator = ": ";
  for (const input& file : asked.wanted.inputs) {
    text << separator << file.name << " (" << file.bytes.size() << " bytes)";
    separator = ", ";
  }
  return text.str() + ".\n\n";
}

std::string with_figures(const std::string& path, const std::string& figures) {
  const std::string page = test::read_text(path);
  const std::size_t start = page.find(figures_start);
  const std::size_t end = page.find(figures_end, start);
  if (end == std::string::npos) throw std::runtime_error(path + " has no marked place for figures");
  return page.substr(0, start + figures_start.size()) + figures + page.substr(end);
}

void run(const std::vector<std::string>& arguments) {
  std::vector<coder> coders = entz_coders();
  for (coder& peer : peer_coders()) coders.push_back(std::move(peer));
  if (std::ranges::count(arguments, "--help") > 0) {
    std::cout << usage << "Coders:" << names_of(coders) << '\n';
    return;
  }
  const request asked = parse(arguments, coders);
  if (!asked.page.empty()) with_figures(asked.page, "");  // Fails now, not after the long run.
  const std::string heading = describe_run(asked);
  std::cout << heading << std::flush;

  findings found;
  if (asked.parts.contains("memory")) measure_memory(asked.wanted, found);
  if (asked.parts.contains("files")) {
    measure_files(asked.wanted, coders, found);
    measure_joined(asked.wanted, coders, found);
  }
  if (asked.parts.contains("small")) measure_small(asked.wanted, coders, found);

  const std::string figures = report_figures(asked.wanted, coders, found);
  const std::string targets = report_targets(asked.wanted, found);
  std::cout << report_speeds(asked.wanted, coders, found) << figures << targets;
  if (!asked.page.empty()) {
    test::write_file(std::filesystem::absolute(asked.page),
                     with_figures(asked.page, heading + targets + figures));
  }
  if (!asked.chart.empty() && !found.overview().empty()) {
    test::write_file(std::filesystem::absolute(asked.chart),
                     draw_chart(coders, found.overview(), overview_scope(asked.wanted, found)));
    std::cout << "Chart: " << asked.chart << '\n';
  }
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
