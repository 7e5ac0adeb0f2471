// What each flag does, and what values it takes.
#include "flags.hpp"

#include <algorithm>
#include <charconv>
#include <limits>

#include "common/values.hpp"

namespace entz::program {
namespace {

void set_action(const use& flag, action wanted) {
  action& current = flag.args.what;
  // Testing and listing refine -d, as in gzip, so that an alias for `entz -d` can take them.
  const auto refines = [](action what) { return what == action::test || what == action::list; };
  if (wanted == action::decompress && refines(current)) return;
  if (current != action::compress && current != wanted &&
      !(current == action::decompress && refines(wanted))) {
    refuse("choose only one of -d, -t, -l and --analyze");
  }
  current = wanted;
}

void set_output(const use& flag, std::string_view name) {
  if (name.empty()) refuse("--output needs a file name");
  if (flag.args.output.value_or(std::string(name)) != name) {
    refuse("-c and -o name more than one output");
  }
  flag.args.output = name;
}

void set_block_size(const use& flag) {
  const std::uint64_t size = common::parse_size(flag.name, flag.value);
  if (size < 1 << 10 || size > 64 << 20) {
    refuse(flag.name + " must be from 1K to 64M, not '" + std::string(flag.value) + "'");
  }
  flag.args.encoding.block_size = static_cast<std::size_t>(size);
}

void set_long_window(const use& flag) {
  const std::uint64_t size =
      flag.has_value ? common::parse_size(flag.name, flag.value) : default_long_window;
  if (size != 0 && (size < 1 << 20 || size > std::uint64_t{16} << 30)) {
    refuse(flag.name + " must be from 1M to 16G, or 0 for none, not '" + std::string(flag.value) +
           "'");
  }
  flag.args.encoding.long_window = size;
}

void set_flush(const use& flag) {
  flag.args.flush = {.lines = flag.value == "line"};
  if (flag.args.flush.lines) return;
  // The digits of the seconds, then of their thousandths, make a count of milliseconds.
  const std::size_t point = std::min(flag.value.find('.'), flag.value.size());
  std::string thousandths(flag.value.substr(std::min(point + 1, flag.value.size())));
  const bool exact = thousandths.size() <= 3;
  thousandths.resize(3, '0');
  const std::string digits = std::string(flag.value.substr(0, point)) + thousandths;
  unsigned count = 0;
  const char* const end = std::from_chars(digits.data(), digits.data() + digits.size(), count).ptr;
  const std::chrono::milliseconds interval(count);
  if (!exact || *end != 0 || count == 0 || interval > std::chrono::hours(24)) {
    refuse(flag.name + " must be 'line' or seconds from 0.001 to 86400, not '" +
           std::string(flag.value) + "'");
  }
  flag.args.flush.interval = interval;
}

void set_range(const use& flag) {
  const std::size_t colon = flag.value.find(':');
  if (colon == std::string_view::npos) {
    refuse(flag.name + " must be OFFSET:LENGTH, not '" + std::string(flag.value) + "'");
  }
  const std::uint64_t offset =
      common::parse_size("the offset in --range", flag.value.substr(0, colon));
  const std::string_view length = flag.value.substr(colon + 1);
  const std::uint64_t rest = std::numeric_limits<std::uint64_t>::max() - offset;
  flag.args.range = {
      offset,
      length.empty() ? rest : std::min(rest, common::parse_size("the length in --range", length))};
}

// clang-format off
constexpr flag table[] = {
    {'d', "decompress", nullptr, "decompress",
     [](const use& u) { set_action(u, action::decompress); }},
    {0, "uncompress", nullptr, nullptr, nullptr},
    {'t', "test", nullptr, "decode and verify, writing nothing",
     [](const use& u) { set_action(u, action::test); }},
    {'l', "list", nullptr, "list frames, methods, sizes and ratio",
     [](const use& u) { set_action(u, action::list); }},
    {0, "analyze", nullptr, "show entropy, structure, and what levels give",
     [](const use& u) { set_action(u, action::analyze); }},
    {'c', "stdout", nullptr, "write to standard output",
     [](const use& u) { set_output(u, standard_stream); }},
    {0, "to-stdout", nullptr, nullptr, nullptr},
    {'o', "output", "=FILE", "write to FILE",
     [](const use& u) { set_output(u, u.value); }},
    {'f', "force", nullptr, "overwrite; with -dc, pass other data through",
     [](const use& u) { u.args.force = true; }},
    {'k', "keep", nullptr, "keep the input (the default)",
     [](const use& u) { u.args.remove_input = false; }},
    {0, "rm", nullptr, "remove the input once the output is on disk",
     [](const use& u) { u.args.remove_input = true; }},
    {'r', "recursive", nullptr, "work on the files in folders, following no links",
     [](const use& u) { u.args.recursive = true; }},
    {'n', "no-name", nullptr, "accepted as by gzip; no name or time is ever stored",
     [](const use&) {}},
    {0, "sparse", nullptr, "leave holes in a decoded file (the default)",
     [](const use& u) { u.args.sparse = true; }},
    {0, "no-sparse", nullptr, "write its zeros instead",
     [](const use& u) { u.args.sparse = false; }},
    {'1', "fast", nullptr, "fastest; -2 to -8 lie between, -3 is the default",
     [](const use& u) { u.said.level = 1; }},
    {'9', "best", nullptr, "smallest; -7 to -9 also decode slowly",
     [](const use& u) { u.said.level = 9; }},
    {'e', "extreme", nullptr, "small, yet decodes fast; -7e and -8e are quicker",
     [](const use& u) { u.said.extreme = true; }},
    {0, "long", "[=SIZE]", "remove repeats up to SIZE apart (256M)", set_long_window},
    {0, "flush", "=line|SECONDS", "keep the output readable while it grows", set_flush},
    {0, "method", "=NAME", "stored, huffman, arithmetic, lz or mixing",
     [](const use& u) { u.said.method = common::parse_method(u.name, u.value); }},
    {0, "order", "=N", "bytes of context for arithmetic: 0, 1 or 2",
     [](const use& u) {
       u.args.encoding.order = static_cast<int>(common::parse_number(u.name, u.value, 0, 2));
     }},
    {0, "code", "=NAME", "prefix code: huffman, fano or shannon",
     [](const use& u) { u.args.encoding.code = common::parse_code(u.name, u.value); }},
    {0, "block-size", "=SIZE", "input bytes in a block, 1K to 64M", set_block_size},
    {'T', "threads", "=N", "threads to use; 0, the default, is all that fit",
     [](const use& u) {
       u.args.encoding.threads = u.args.decoding.threads =
           common::parse_number(u.name, u.value, 0, 1024);
     }},
    {0, "memory", "=SIZE", "memory limit (default 1G)",
     [](const use& u) {
       u.args.encoding.memory_limit = u.args.decoding.memory_limit =
           common::parse_size(u.name, u.value);
     }},
    {0, "max-output", "=SIZE", "refuse to decode more than SIZE from a file",
     [](const use& u) {
       u.args.decoding.output_limit = common::parse_size(u.name, u.value);
       u.said.output_limit = true;
     }},
    {0, "range", "=OFFSET:LENGTH", "with -d, decode only these bytes", set_range},
    {0, "recover", nullptr, "with -d, save every intact block",
     [](const use& u) { u.args.recover = true; }},
    {0, "json", nullptr, "with -l or --analyze, one JSON object a file",
     [](const use& u) { u.args.json = true; }},
    {'q', "quiet", nullptr, "print no warnings or progress",
     [](const use& u) { u.args.quiet = true; u.args.verbose = false; }},
    {'v', "verbose", nullptr, "print more",
     [](const use& u) { u.args.verbose = true; u.args.quiet = false; }},
    {'h', "help", nullptr, "print this help",
     [](const use& u) { u.args.what = action::help; }},
    {'V', "version", nullptr, "print the version",
     [](const use& u) { u.args.what = action::version; }},
};
// clang-format on

}  // namespace

const std::span<const flag> flags = table;

std::string help_text() {
  constexpr std::size_t help_column = 29;
  std::string text =
      "Usage: entz [OPTION]... [FILE]...\n"
      "Compress each FILE to FILE.entz, or decompress it, keeping the input.\n"
      "With no FILE, or when FILE is -, filter standard input to standard output.\n"
      "unentz is entz -d, and entzcat is entz -dcf.\n\n";
  for (const flag& row : flags) {
    if (row.help == nullptr) continue;
    std::string line = row.letter != 0 ? std::string("  -") + row.letter + ", --" : "      --";
    line += row.name;
    if (row.value != nullptr) line += row.value;
    line.resize(help_column, ' ');
    text += line + row.help + "\n";
  }
  return text +
         "\nSizes take K, M or G. ENTZ_OPTIONS holds defaults, such as level=6,threads=2.\n"
         "The exit status is 0, 1 after an error, or 2 after a warning. See `man entz`.\n";
}

void refuse(const std::string& message) { throw error(errc::bad_option, message); }

}  // namespace entz::program
