// Builds the textbook codes for the measured counts, and prints it all as tables or as JSON.
#include "analyze.hpp"

#include <entz/codes.hpp>

#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>

#include "common/values.hpp"
#include "measure.hpp"
#include "region_map.hpp"
#include "text.hpp"

namespace entz::program {
namespace {

struct code_figures {
  code_kind kind;
  std::string name;
  code_lengths lengths;
  double bits_per_symbol = 0;
  code_redundancy excess;
};

struct analysis {
  std::string name;
  measurements facts;
  double entropy = 0;
  std::vector<code_figures> codes;
  /// The bytes that occur, the most common first.
  std::vector<unsigned> symbols;
};

analysis work_out(std::string name, measurements measured) {
  analysis result = {std::move(name), std::move(measured), 0, {}, {}};
  const byte_counts& counts = result.facts.counts;
  // No distribution describes an empty input, whose figures all stay 0.
  const bool empty = result.facts.bytes == 0;
  if (!empty) result.entropy = entropy(counts);
  for (const code_kind kind : {code_kind::huffman, code_kind::fano, code_kind::shannon}) {
    code_figures& code = result.codes.emplace_back();
    code.kind = kind;
    code.name = common::name_of(kind);
    if (empty) continue;
    code.lengths = make_lengths(counts, kind);
    code.bits_per_symbol = expected_length(counts, code.lengths);
    code.excess = redundancy(counts, code.lengths);
  }
  for (unsigned symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) result.symbols.push_back(symbol);
  }
  std::stable_sort(result.symbols.begin(), result.symbols.end(),
                   [&](unsigned a, unsigned b) { return counts[a] > counts[b]; });
  return result;
}

std::string symbol_text(unsigned symbol) {
  return formatted(symbol >= ' ' && symbol <= '~' ? "'%c'" : "0x%02x", symbol);
}

void print_code_table(const analysis& file, code_kind shown) {
  constexpr double longest_bar = 24;
  const code_figures& code =
      *std::find_if(file.codes.begin(), file.codes.end(),
                    [&](const code_figures& each) { return each.kind == shown; });
  const std::vector<std::string> words = codewords(code.lengths);
  const int width =
      static_cast<int>(std::max(16U, *std::max_element(code.lengths.begin(), code.lengths.end())));
  const byte_counts& counts = file.facts.counts;
  std::printf("\n  %-6s %12s %4s  %-*s %7s\n", "symbol", "count", "bits", width,
              (code.name + " codeword").c_str(), "share");
  for (const unsigned symbol : file.symbols) {
    const double bar = std::ceil(longest_bar * ratio(counts[symbol], counts[file.symbols.front()]));
    std::printf("  %-6s %12" PRIu64 " %4u  %-*s %6.2f%% %s\n", symbol_text(symbol).c_str(),
                counts[symbol], code.lengths[symbol], width, words[symbol].c_str(),
                100 * ratio(counts[symbol], file.facts.bytes),
                std::string(static_cast<std::size_t>(bar), '#').c_str());
  }
}

void print_tables(const analysis& file, const arguments& args) {
  const measurements& facts = file.facts;
  std::printf("%s: %" PRIu64 " bytes, %zu distinct\n", escaped(file.name).c_str(), facts.bytes,
              file.symbols.size());
  std::printf("  entropy, order 0  %.4f bits a byte\n", file.entropy);
  std::printf("  entropy, order 1  %.4f bits a byte\n", facts.order1_entropy);
  if (facts.bytes == 0) return;

  std::printf("\n  %-8s %11s %11s %9s %14s\n", "code", "bits/symbol", "redundancy", "mismatch",
              "unused budget");
  for (const code_figures& code : file.codes) {
    std::printf("  %-8s %11.4f %11.4f %9.4f %14.4f\n", code.name.c_str(), code.bits_per_symbol,
                code.excess.total, code.excess.mismatch, code.excess.unused_budget);
  }
  std::printf("\n  %-5s %14s %6s %12s %12s   (one thread, from %s)\n", "level", "expected size",
              "ratio", "encode", "decode",
              rounded_size(static_cast<double>(facts.sample_bytes)).c_str());
  for (const level_trial& trial : facts.trials) {
    std::printf("  %-5d %14s %6s %10s/s %10s/s\n", trial.level,
                rounded_size(static_cast<double>(trial.expected_bytes)).c_str(),
                ratio_text(trial.expected_bytes, facts.bytes).c_str(),
                rounded_size(trial.encode_rate).c_str(), rounded_size(trial.decode_rate).c_str());
  }
  if (facts.lacks_levels)
    std::puts("  Other levels need more memory; raise it with --memory=SIZE.");
  if (facts.regions) {
    print_regions(*facts.regions, args.encoding.level, args.verbose);
  } else {
    std::puts("\n  Finding regions needs more memory; raise it with --memory=SIZE.");
  }
  if (args.verbose) print_code_table(file, args.encoding.code);
}

std::string json_symbols(const analysis& file) {
  std::vector<std::vector<std::string>> words;
  for (const code_figures& code : file.codes) words.push_back(codewords(code.lengths));
  json_list symbols;
  for (const unsigned symbol : file.symbols) {
    json_object row;
    row.add("byte", std::uint64_t{symbol}).add("count", file.facts.counts[symbol]);
    for (std::size_t i = 0; i < words.size(); ++i) {
      row.add(file.codes[i].name, json_string(words[i][symbol]));
    }
    symbols.add(row.text());
  }
  return symbols.text();
}

void print_json(const analysis& file, const arguments& args) {
  const measurements& facts = file.facts;
  json_object codes;
  for (const code_figures& code : file.codes) {
    codes.add(code.name, json_object()
                             .add("bits_per_symbol", code.bits_per_symbol)
                             .add("redundancy", code.excess.total)
                             .add("mismatch", code.excess.mismatch)
                             .add("unused_budget", code.excess.unused_budget)
                             .text());
  }
  json_list levels;
  for (const level_trial& trial : facts.trials) {
    levels.add(json_object()
                   .add("level", std::to_string(trial.level))
                   .add("compressed_bytes", trial.expected_bytes)
                   .add("ratio", ratio(trial.expected_bytes, facts.bytes))
                   .add("encode_bytes_per_second", std::round(trial.encode_rate))
                   .add("decode_bytes_per_second", std::round(trial.decode_rate))
                   .text());
  }
  json_object whole;
  whole.add("file", json_string(file.name))
      .add("bytes", facts.bytes)
      .add("entropy", file.entropy)
      .add("order1_entropy", facts.order1_entropy)
      .add("codes", codes.text())
      .add("sample_bytes", facts.sample_bytes)
      .add("levels", levels.text())
      .add("regions", facts.regions ? regions_json(*facts.regions) : "null");
  if (args.verbose) whole.add("symbols", json_symbols(file));
  std::puts(whole.text().c_str());
}

measurements measure_with_progress(input& in, const arguments& args) {
  progress meter(!args.quiet && !in.is_terminal(), in.name(), [&] { return in.size(); });
  return measure(in, meter, args.encoding);
}

}  // namespace

void analyze(const operand& path, const arguments& args) {
  input in(path);
  const analysis file = work_out(in.name(), measure_with_progress(in, args));
  if (args.json) return print_json(file, args);
  print_tables(file, args);
  if (args.files.size() > 1 || path.found) std::putchar('\n');
}

}  // namespace entz::program
