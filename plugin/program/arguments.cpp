// One table of flags drives getopt, the parsing of values and --help.
#include "arguments.hpp"

#include <getopt.h>

#include <algorithm>
#include <limits>
#include <string_view>

#include "common/values.hpp"

namespace entz::program {
namespace {

[[noreturn]] void refuse(const std::string& message) { throw error(errc::bad_option, message); }

/// One use of a flag.
struct use {
  arguments& args;
  std::string name;
  std::string_view value;
};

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

struct flag {
  /// 0 if it has no short form.
  char letter;
  const char* name;
  /// What --help calls its value; null if it takes none.
  const char* value;
  /// Null for another spelling of the flag above.
  const char* help;
  void (*apply)(const use&);
};

// clang-format off
constexpr flag flags[] = {
    {'d', "decompress", nullptr, "decompress",
     [](const use& u) { set_action(u, action::decompress); }},
    {0, "uncompress", nullptr, nullptr, nullptr},
    {'t', "test", nullptr, "decode and verify, writing nothing",
     [](const use& u) { set_action(u, action::test); }},
    {'l', "list", nullptr, "list frames, methods, sizes and ratio",
     [](const use& u) { set_action(u, action::list); }},
    {0, "analyze", nullptr, "show entropy, and what each level would give",
     [](const use& u) { set_action(u, action::analyze); }},
    {'c', "stdout", nullptr, "write to standard output",
     [](const use& u) { set_output(u, standard_stream); }},
    {0, "to-stdout", nullptr, nullptr, nullptr},
    {'o', "output", "FILE", "write to FILE",
     [](const use& u) { set_output(u, u.value); }},
    {'f', "force", nullptr, "overwrite; with -dc, pass other data through",
     [](const use& u) { u.args.force = true; }},
    {'k', "keep", nullptr, "keep the input (the default)",
     [](const use& u) { u.args.remove_input = false; }},
    {0, "rm", nullptr, "remove the input once the output is on disk",
     [](const use& u) { u.args.remove_input = true; }},
    {'1', "fast", nullptr, "fastest; -2 to -8 lie between, -3 is the default",
     [](const use& u) { u.args.encoding.level = 1; }},
    {'9', "best", nullptr, "smallest; -7 to -9 also decode slowly",
     [](const use& u) { u.args.encoding.level = 9; }},
    {0, "method", "NAME", "stored, huffman, arithmetic, lz or mixing",
     [](const use& u) { u.args.encoding.method = common::parse_method(u.name, u.value); }},
    {0, "order", "N", "bytes of context for arithmetic: 0, 1 or 2",
     [](const use& u) {
       u.args.encoding.order = static_cast<int>(common::parse_number(u.name, u.value, 0, 2));
     }},
    {0, "code", "NAME", "prefix code: huffman, fano or shannon",
     [](const use& u) { u.args.encoding.code = common::parse_code(u.name, u.value); }},
    {0, "block-size", "SIZE", "input bytes in a block, 1K to 64M", set_block_size},
    {'T', "threads", "N", "threads to use; 0, the default, is every core",
     [](const use& u) {
       u.args.encoding.threads = u.args.decoding.threads =
           common::parse_number(u.name, u.value, 0, 1024);
     }},
    {0, "memory", "SIZE", "memory limit (default 1G)",
     [](const use& u) {
       u.args.encoding.memory_limit = u.args.decoding.memory_limit =
           common::parse_size(u.name, u.value);
     }},
    {0, "max-output", "SIZE", "refuse to decode more than SIZE from a file",
     [](const use& u) { u.args.decoding.output_limit = common::parse_size(u.name, u.value); }},
    {0, "range", "OFFSET:LENGTH", "with -d, decode only these bytes", set_range},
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

/// getopt's code for the flag in row 0; above every letter.
constexpr int first_row_code = 256;
/// What getopt returns for a file name when its letters start with '-'.
constexpr int file_code = 1;

struct getopt_tables {
  std::string letters = "-:0123456789";
  std::vector<option> names;
};

getopt_tables make_getopt_tables() {
  getopt_tables tables;
  int code = first_row_code;
  for (const flag& row : flags) {
    if (row.letter != 0) tables.letters.append(1, row.letter).append(row.value ? ":" : "");
    if (row.apply != nullptr) code = first_row_code + static_cast<int>(&row - flags);
    tables.names.push_back({row.name, row.value ? required_argument : no_argument, nullptr, code});
  }
  tables.names.push_back({});
  return tables;
}

const flag& find_flag(int code) {
  if (code >= first_row_code) return flags[code - first_row_code];
  return *std::ranges::find(flags, static_cast<char>(code), &flag::letter);
}

std::string long_name(int code) { return std::string("--") + find_flag(code).name; }

/// Explains why getopt did not accept `word`.
[[noreturn]] void refuse_word(int code, const std::string& word) {
  if (code == ':') refuse(long_name(optopt) + " needs a value");
  if (optopt >= first_row_code) refuse(long_name(optopt) + " takes no value");
  if (optopt != 0) refuse(std::string("unknown option '-") + static_cast<char>(optopt) + "'");
  const std::string start = word.substr(2, word.find('=') - 2);
  std::string meanings;
  for (const flag& row : flags) {
    if (!std::string_view(row.name).starts_with(start)) continue;
    meanings.append(meanings.empty() ? "--" : " or --").append(row.name);
  }
  if (start.empty() || meanings.empty()) refuse("unknown option '" + word + "'");
  refuse("'--" + start + "' could mean " + meanings);
}

void check_combination(const arguments& args) {
  const bool decodes = args.what == action::decompress || args.what == action::test;
  const bool reports = args.what == action::list || args.what == action::analyze;
  const bool names_output = args.output.value_or(standard_stream) != standard_stream;
  if (args.range && !decodes) refuse("--range needs -d");
  if (args.recover && !decodes) refuse("--recover needs -d");
  if (args.range && args.recover) refuse("--range and --recover cannot be combined");
  if (args.json && !reports) refuse("--json needs -l or --analyze");
  if (args.decoding.output_limit && args.what == action::compress) {
    refuse("--max-output limits decoding, and needs -d or -t");
  }
  if (names_output && (reports || args.what == action::test)) {
    refuse("-o cannot be combined with -t, -l or --analyze");
  }
  if (names_output && args.files.size() > 1) refuse("-o takes one input; use -c to join several");
}

}  // namespace

arguments parse_arguments(int count, char** words) {
  const getopt_tables tables = make_getopt_tables();
  arguments args;
  const char* word_after_digit = nullptr;
  while (optind < count) {
    const char* const word = words[optind];
    const int code =
        getopt_long(count, words, tables.letters.c_str(), tables.names.data(), nullptr);
    if (code == -1) break;
    if (code == '?' || code == ':') refuse_word(code, word);

    const bool digit = code >= '0' && code <= '9';
    if (code == file_code) {
      args.files.emplace_back(optarg);
    } else if (digit) {
      // gzip would read -12 as -1 -2.
      if (code == '0' || word == word_after_digit) {
        refuse("the level must be from -1 to -9, not '" + std::string(word) + "'");
      }
      args.encoding.level = code - '0';
    } else {
      find_flag(code).apply({args, long_name(code), optarg != nullptr ? optarg : ""});
      if (args.what == action::help || args.what == action::version) return args;
    }
    word_after_digit = digit ? word : nullptr;
  }
  args.files.insert(args.files.end(), words + std::min(optind, count), words + count);
  if (args.files.empty()) args.files.emplace_back(standard_stream);
  check_combination(args);
  return args;
}

std::string help_text() {
  constexpr std::size_t help_column = 29;
  std::string text =
      "Usage: entz [OPTION]... [FILE]...\n"
      "Compress each FILE to FILE.entz, or decompress it, keeping the input.\n"
      "With no FILE, or when FILE is -, filter standard input to standard output.\n\n";
  for (const flag& row : flags) {
    if (row.help == nullptr) continue;
    std::string line = row.letter != 0 ? std::string("  -") + row.letter + ", --" : "      --";
    line += row.name;
    if (row.value != nullptr) line.append("=").append(row.value);
    line.resize(help_column, ' ');
    text += line + row.help + "\n";
  }
  return text +
         "\nSizes take K, M or G. The exit status is 0, 1 after an error, or 2 after a\n"
         "warning. See `man entz` for more.\n";
}

}  // namespace entz::program
