// Messages and serialised tables of a prefix code. docs/codes.md gives both layouts.
#include <entz/codes.hpp>

#include <algorithm>

#include "codes/arguments.hpp"
#include "codes/bit_stream.hpp"

namespace entz {

/// Only symbols that have codewords are listed, so their numbers may be far apart.
struct prefix_code::table {
  /// In rising order. The code is over their positions here.
  std::vector<std::uint32_t> symbols;
  codes::canonical_code code;

  /// A code from a sample has these two entries after its symbols.
  [[nodiscard]] bool sampled() const { return code.lengths().size() > symbols.size(); }
  [[nodiscard]] std::size_t escape() const { return symbols.size(); }
  [[nodiscard]] std::size_t end() const { return symbols.size() + 1; }

  [[nodiscard]] std::size_t entry_of(std::uint32_t symbol) const;
};

namespace {

using codes::bit_reader;
using codes::bit_writer;

constexpr std::uint64_t symbol_count = std::uint64_t{1} << 32;
constexpr std::size_t width_bits = 5;

std::vector<std::uint32_t> coded_symbols(const code_lengths& lengths) {
  std::vector<std::uint32_t> symbols;
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    if (lengths[symbol] > 0) symbols.push_back(static_cast<std::uint32_t>(symbol));
  }
  return symbols;
}

code_lengths without_zeros(code_lengths lengths) {
  std::erase(lengths, 0U);
  return lengths;
}

void put_escaped(bit_writer& out, std::uint32_t symbol) {
  const auto width = static_cast<std::size_t>(std::bit_width(symbol | 1));
  out.put_bits(width - 1, width_bits);
  out.put_bits(symbol, width);
}

std::uint32_t take_escaped(bit_reader& in) {
  return static_cast<std::uint32_t>(in.take_bits(in.take_bits(width_bits) + 1));
}

/// The lengths are sent in a Huffman code of their own.
void put_lengths(bit_writer& out, const code_lengths& lengths) {
  out.put_number(lengths.size());
  if (lengths.empty()) return;
  const auto [shortest, longest] = std::ranges::minmax(lengths);
  std::vector<double> counts(longest - shortest + 1);
  for (const unsigned length : lengths) ++counts[length - shortest];
  const codes::canonical_code code(huffman_lengths(counts));
  out.put_number(shortest - 1);
  out.put_number(longest - shortest);
  for (const unsigned length : code.lengths()) out.put_number(length);
  for (const unsigned length : lengths) out.put_symbol(code, length - shortest);
}

void check_kraft(const code_lengths& lengths) {
  if (!kraft_sum(lengths).satisfied) throw_corrupt("the table's lengths break Kraft's inequality");
}

code_lengths take_lengths(bit_reader& in) {
  const auto take = [&in](unsigned most) { return static_cast<unsigned>(in.take_number(most)); };
  const unsigned count = take(UINT32_MAX);
  if (count == 0) return {};
  const unsigned shortest = take(max_code_length - 1) + 1;
  code_lengths own_lengths(take(max_code_length - shortest) + 1);
  for (unsigned& length : own_lengths) length = take(max_code_length);
  check_kraft(own_lengths);
  const codes::canonical_code code(std::move(own_lengths));
  // The count is not trusted: memory grows only as bits are found for it.
  code_lengths lengths;
  while (lengths.size() < count) lengths.push_back(shortest + in.take_symbol(code));
  check_kraft(lengths);
  return lengths;
}

/// Each run of neighbouring symbols is the gap before it and its length.
void put_runs(bit_writer& out, const std::vector<std::uint32_t>& symbols) {
  std::uint64_t next = 0;
  for (std::size_t begin = 0, end = 0; begin < symbols.size(); begin = end) {
    while (++end < symbols.size() && symbols[end] == symbols[end - 1] + 1) continue;
    out.put_number(symbols[begin] - next);
    out.put_number(end - begin - 1);
    next = std::uint64_t{symbols[end - 1]} + 2;
  }
}

std::vector<std::uint32_t> take_runs(bit_reader& in, std::size_t count) {
  std::vector<std::uint32_t> symbols;
  for (std::uint64_t next = 0; symbols.size() < count; ++next) {
    next += in.take_number(symbol_count);
    const std::uint64_t end = next + in.take_number(count - symbols.size() - 1) + 1;
    if (end > symbol_count) throw_corrupt("the table has a symbol of more than 32 bits");
    while (next < end) symbols.push_back(static_cast<std::uint32_t>(next++));
  }
  return symbols;
}

}  // namespace

inline std::size_t prefix_code::table::entry_of(std::uint32_t symbol) const {
  if (symbol < symbols.size() && symbols[symbol] == symbol) return symbol;
  const auto found = std::lower_bound(symbols.begin(), symbols.end(), symbol);
  if (found != symbols.end() && *found == symbol) {
    return static_cast<std::size_t>(found - symbols.begin());
  }
  if (!sampled()) codes::refuse("symbol " + std::to_string(symbol) + " has no codeword");
  return escape();
}

prefix_code::prefix_code(std::vector<std::uint32_t> symbols, code_lengths lengths)
    : table_(std::make_shared<table>(
          table{std::move(symbols), codes::canonical_code(std::move(lengths))})) {}

prefix_code::prefix_code(const code_lengths& lengths)
    : prefix_code(coded_symbols(lengths), without_zeros(lengths)) {}

prefix_code prefix_code::from_sample(std::span<const std::uint32_t> sample, code_kind kind) {
  std::vector<std::uint32_t> sorted(sample.begin(), sample.end());
  std::sort(sorted.begin(), sorted.end());
  std::vector<std::uint32_t> symbols;
  std::vector<double> counts;
  for (const std::uint32_t symbol : sorted) {
    if (symbols.empty() || symbols.back() != symbol) {
      symbols.push_back(symbol);
      counts.push_back(0);
    }
    ++counts.back();
  }
  // Good and Turing: new symbols will come about as often as those seen only once.
  counts.push_back(static_cast<double>(std::count(counts.begin(), counts.end(), 1.0) + 1));
  counts.push_back(1);
  return {std::move(symbols), make_lengths(counts, kind)};
}

std::vector<std::byte> prefix_code::encode(std::span<const std::uint32_t> message) const {
  bit_writer out;
  if (!table_->sampled()) out.put_number(message.size());
  for (const std::uint32_t symbol : message) {
    const std::size_t entry = table_->entry_of(symbol);
    out.put_symbol(table_->code, entry);
    if (entry == table_->escape()) put_escaped(out, symbol);
  }
  if (table_->sampled()) out.put_symbol(table_->code, table_->end());
  return std::move(out).finish();
}

std::vector<std::uint32_t> prefix_code::decode(std::span<const std::byte> in,
                                               std::size_t* used) const {
  bit_reader bits(in);
  std::vector<std::uint32_t> message;
  const std::uint64_t count = table_->sampled() ? UINT64_MAX : bits.take_number(UINT64_MAX);
  while (message.size() < count) {
    const std::size_t entry = bits.take_symbol(table_->code);
    if (entry == table_->end()) break;
    message.push_back(entry == table_->escape() ? take_escaped(bits) : table_->symbols[entry]);
  }
  bits.finish(used);
  return message;
}

std::vector<std::byte> prefix_code::serialize() const {
  bit_writer out;
  out.put_bits(table_->sampled(), 1);
  put_lengths(out, table_->code.lengths());
  put_runs(out, table_->symbols);
  return std::move(out).finish();
}

prefix_code prefix_code::deserialize(std::span<const std::byte> in, std::size_t* used) {
  bit_reader bits(in);
  const std::size_t special = bits.take_bit() != 0 ? 2 : 0;
  code_lengths lengths = take_lengths(bits);
  if (lengths.size() < special) throw_corrupt("the table lacks its escape or end symbol");
  std::vector<std::uint32_t> symbols = take_runs(bits, lengths.size() - special);
  bits.finish(used);
  return {std::move(symbols), std::move(lengths)};
}

}  // namespace entz
