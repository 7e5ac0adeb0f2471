// The sections that time the entz command beside zstd's: far repeats, and threads.
#include <algorithm>
#include <array>

#include "sections.hpp"
#include "shell.hpp"

namespace entz::bench {
namespace {

/// Its scripts write to standard output. The first reads the file "in"; the second is given a name.
struct command {
  std::string name, pack, unpack, peer;
};

command entz_command(const std::string& flags, const std::string& peer, int threads = 1) {
  const std::string program = "entz -c -T" + std::to_string(threads);
  return {"entz " + flags, program + ' ' + flags + " in", program + " -d", peer};
}

command zstd_command(const std::string& flags) {
  return {"zstd " + flags, "zstd -qc " + flags + " in", "zstd -qdc --long=31", ""};
}

/// To "-", bsdtar pads its output with zeros, which zstd refuses.
command bsdtar_command(const std::string& program, const std::string& peer) {
  const std::string start = "bsdtar --use-compress-program '" + program;
  return {"bsdtar, " + program, start + "' -cf /dev/stdout in", start + " -d' -xOf", peer};
}

/// Checks each round trip, and then times it with the output sent to `sink`.
void race_commands(const plan& wanted, const std::vector<command>& commands, const input& file,
                   const std::string& sink, unsigned rounds, results& found) {
  const test::temp_folder folder;
  test::write_file(folder / "in", file.bytes);
  const std::string redirection = " >" + sink;
  std::vector<std::string> scripts;
  for (const command& each : commands) {
    const std::string keep = each.pack + " >" + test::quote(each.name);
    const std::string unpack = each.unpack + ' ' + test::quote(each.name);
    must_run(folder, keep);
    must_run(folder, unpack + " | cmp - in");
    scripts.push_back(each.pack + redirection);
    scripts.push_back(unpack + redirection);
  }
  const std::vector<double> times = best_times(folder, scripts, wanted.rounds_or(rounds));
  const auto size = static_cast<double>(file.bytes.size());
  for (std::size_t i = 0; i < commands.size(); ++i) {
    const auto packed = static_cast<double>(file_size(folder / commands[i].name));
    found.add(commands[i].name, &file,
              {packed / size, size / times[2 * i], size / times[2 * i + 1]});
  }
}

std::vector<coder> as_coders(const std::vector<command>& commands) {
  std::vector<coder> coders;
  coders.reserve(commands.size());
  for (const command& each : commands) coders.push_back({each.name, "", {}, {}, each.peer});
  return coders;
}

/// The size of `first` over that of `second`, where each is a pipeline that reads the file "in".
double size_ratio(view data, const std::string& first, const std::string& second) {
  const test::temp_folder folder;
  test::write_file(folder / "in", data);
  return std::stod(must_run(folder, first + " | wc -c")) /
         std::stod(must_run(folder, second + " | wc -c"));
}

}  // namespace

void measure_long(const plan& wanted, report& out) {
  const file_group group{"repeats", wanted.of_kinds({"repeats"})};
  const std::vector<command> commands = {
      entz_command("-3", ""), entz_command("-3 --long", "zstd -3 --long=31"),
      zstd_command("-3 --long=31"), entz_command("-6 --long", "zstd -9 --long=31"),
      zstd_command("-9 --long=31")};
  results found;
  for (const input* const file : group.files)
    race_commands(wanted, commands, *file, "/dev/null", 3, found);
  const comparison compare{found, out};
  compare.tabulate(as_coders(commands), group, "through the command");
  for (const command& each : commands) compare.judge(each.name, each.peer, group, {1.05, 0, 1, 1});

  for (const input* const file : group.files) {
    out.about("entz -3 --long", "one copy", "twenty copies of " + file->name);
    out.at_most("size",
                size_ratio(file->bytes, "for _ in {1..20}; do cat in; done | entz --long",
                           "entz --long <in"),
                1.5);
  }
  double worst = 0;
  for (const input* const file : wanted.ordinary())
    worst = std::max(worst, size_ratio(file->bytes, "entz --long <in", "entz <in"));
  out.about("entz -3 --long", "entz -3", "the other kinds");
  if (worst > 0) out.at_most("size, worst file", worst, 1.005);
}

void measure_threads(const plan& wanted, report& out) {
  if (wanted.ordinary().empty()) return;
  const input mixed{"", "all kinds", blend(wanted.ordinary(), 8 * wanted.limit)};
  const std::vector<command> commands = {entz_command("-1 -T1", ""),
                                         entz_command("-1 -T2", "entz -1 -T1", 2),
                                         entz_command("-3 -T1", ""),
                                         entz_command("-3 -T2", "entz -3 -T1", 2),
                                         zstd_command("-3 -T1"),
                                         zstd_command("-3 -T2"),
                                         bsdtar_command("entz -T2", "bsdtar, zstd -T2"),
                                         bsdtar_command("zstd -T2", "")};
  for (const auto& [sink, place] :
       {std::array{"/dev/null", "to /dev/null"}, {"out", "to a file"}}) {
    results found;
    race_commands(wanted, commands, mixed, sink, 3, found);
    const comparison compare{found, out};
    const file_group group{mixed.name + ", " + place, {&mixed}};
    compare.tabulate(as_coders(commands), group,
                     "the commands on one thread and two, on " + amount(mixed.bytes.size()));
    compare.judge("entz -1 -T2", "entz -1 -T1", group, {.encode = 1.7});
    compare.judge("entz -3 -T2", "entz -3 -T1", group, {.encode = 1.7, .decode = 1.7});
  }
}

}  // namespace entz::bench
