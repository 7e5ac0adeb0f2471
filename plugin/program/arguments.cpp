// Runs getopt over the table of flags, and settles what depends on more than one of them.
#include "arguments.hpp"

#include <getopt.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <limits>
#include <string_view>

#include "common/option_text.hpp"
#include "common/values.hpp"
#include "flags.hpp"

namespace entz::program {
namespace {

/// Abbreviations that several flags start with, but that scripts rely on, with their meanings.
constexpr std::pair<const char*, std::string_view> abbreviations[] = {
    {"l", "list"}, {"s", "stdout"}, {"re", "recover"}, {"rec", "recover"}};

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
    if (row.apply != nullptr) code = first_row_code + static_cast<int>(&row - flags.data());
    const int takes = row.value == nullptr  ? no_argument
                      : row.value[0] == '[' ? optional_argument
                                            : required_argument;
    tables.names.push_back({row.name, takes, nullptr, code});
    for (const auto& [abbreviation, meaning] : abbreviations) {
      if (meaning == row.name) tables.names.push_back({abbreviation, takes, nullptr, code});
    }
  }
  tables.names.push_back({});
  return tables;
}

const flag& find_flag(int code) {
  if (code >= first_row_code) return flags[static_cast<std::size_t>(code - first_row_code)];
  return *std::find_if(flags.begin(), flags.end(),
                       [&](const flag& row) { return row.letter == code; });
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

void apply_name(std::string_view path, arguments& args) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  if (name == "unentz" || name == "entzcat") args.what = action::decompress;
  if (name == "entzcat") {
    args.output = standard_stream;
    args.force = true;
  }
}

/// Options for the other direction are accepted and have no effect, so one value serves both.
void apply_environment(arguments& args) {
  const char* const text = std::getenv("ENTZ_OPTIONS");
  if (text == nullptr) return;
  try {
    common::parse_options(text, args.encoding, args.decoding);
    // The codec would check these ranges only when it encodes, and could not name their source.
    mentions unused;
    for (const auto& [key, value] : common::split_settings(text)) {
      if (key != "long" && (key != "block-size" || args.encoding.block_size == 0)) continue;
      const use given = {args, unused, std::string(key), value.value_or(""), value.has_value()};
      for (const flag& row : flags) {
        if (key == row.name) row.apply(given);
      }
    }
  } catch (const error& failure) {
    refuse(std::string("ENTZ_OPTIONS: ") + failure.what());
  }
}

/// Stands for a memory limit that neither a flag nor the environment has set.
constexpr std::uint64_t unset_limit = std::numeric_limits<std::uint64_t>::max() - 1;

void settle_encoding(const mentions& said, options& settings) {
  settings.level = said.level.value_or(settings.level);
  settings.method = said.method.value_or(settings.method);
  if (said.extreme) {
    if (said.method.value_or(method::lz) != method::lz) refuse("-e is an effort of --method=lz");
    settings.method = method::lz;
    settings.level = std::max(said.level.value_or(9), 7);
  }
  // To ask for a window is to allow its memory, which is a quarter more for its index.
  if (settings.memory_limit == unset_limit) {
    settings.memory_limit = default_memory_limit + settings.long_window + settings.long_window / 4;
  }
}

void check_combination(const arguments& args, const mentions& said) {
  const bool decodes = args.what == action::decompress || args.what == action::test;
  const bool reports = args.what == action::list || args.what == action::analyze;
  const bool names_output = args.output.value_or(standard_stream) != standard_stream;
  if (args.range && !decodes) refuse("--range needs -d");
  if (args.recover && !decodes) refuse("--recover needs -d");
  if (args.range && args.recover) refuse("--range and --recover cannot be combined");
  if (args.json && !reports) refuse("--json needs -l or --analyze");
  if (said.output_limit && args.what == action::compress) {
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
  args.encoding.memory_limit = unset_limit;
  if (count > 0) apply_name(words[0], args);
  // A bad variable must not stand in the way of the help that explains it.
  std::exception_ptr bad_environment;
  try {
    apply_environment(args);
  } catch (const error&) {
    bad_environment = std::current_exception();
  }

  mentions said;
  const char* word_after_digit = nullptr;
  while (optind < count) {
    const char* const word = words[optind];
    const int code =
        getopt_long(count, words, tables.letters.c_str(), tables.names.data(), nullptr);
    if (code == -1 && std::string_view(word) == standard_stream) {
      // musl stops at a lone dash.
      args.files.emplace_back(words[optind++]);
      continue;
    }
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
      said.level = code - '0';
    } else {
      const bool has_value = optarg != nullptr;
      find_flag(code).apply({args, said, long_name(code), has_value ? optarg : "", has_value});
      if (args.what == action::help || args.what == action::version) return args;
    }
    word_after_digit = digit ? word : nullptr;
  }
  if (bad_environment) std::rethrow_exception(bad_environment);
  settle_encoding(said, args.encoding);
  args.files.insert(args.files.end(), words + std::min(optind, count), words + count);
  if (args.files.empty()) args.files.emplace_back(standard_stream);
  check_combination(args, said);
  return args;
}

}  // namespace entz::program
