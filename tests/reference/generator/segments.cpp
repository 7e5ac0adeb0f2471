// Pieces and segments of any kind that can hold their data, with codes of any shape.
#include <algorithm>
#include <bit>
#include <bitset>
#include <optional>
#include <utility>

#include "reference/decoder/huffman.hpp"
#include "reference/generator/writers.hpp"

namespace entz::reference {
namespace {

unsigned value_of(std::byte byte) { return std::to_integer<unsigned>(byte); }

std::array<std::size_t, 256> counts_of(const bytes& data) {
  std::array<std::size_t, 256> counts{};
  for (const std::byte byte : data) ++counts[value_of(byte)];
  return counts;
}

/// The depths of a full binary tree's leaves, in rising order: a bush, a vine or anything between.
std::vector<int> odd_depths(dice& random, std::size_t leaves) {
  const std::size_t deep_share = random.up_to(8);
  const std::size_t shallow_share = random.up_to(8);
  std::vector<int> depths = {0};
  while (depths.size() < leaves) {
    const auto open = std::ranges::lower_bound(depths, 15) - depths.begin();
    auto split = static_cast<std::ptrdiff_t>(random.below(static_cast<std::size_t>(open)));
    if (random.below(8) < shallow_share) split = 0;
    if (random.below(8) < deep_share) split = open - 1;
    const int depth = *(depths.begin() + split) + 1;
    depths.erase(depths.begin() + split);
    depths.insert(std::ranges::lower_bound(depths, depth), 2, depth);
  }
  return depths;
}

/// Values that never occur may get codes too, even the shortest.
code_lengths odd_lengths(dice& random, const bytes& data) {
  const auto counts = counts_of(data);
  const std::size_t spare_share = random.up_to(256);
  const bool sensible = !random.one_in(3);
  std::set<std::pair<std::size_t, unsigned>> ranking;
  for (unsigned symbol = 0; symbol < 256; ++symbol) {
    if (counts[symbol] != 0 || random.below(256) < spare_share)
      ranking.emplace(sensible ? data.size() - counts[symbol] : random.below(256), symbol);
  }
  if (ranking.size() == 1) ranking.emplace(random.below(2), 255 - ranking.begin()->second);
  const std::vector<int> depths = odd_depths(random, ranking.size());
  code_lengths lengths{};
  auto depth = depths.begin();
  for (const auto& ranked : ranking) lengths[ranked.second] = *depth++;
  return lengths;
}

void write_unary(output& out, unsigned value) { out.field(std::uint64_t{1} << value, value + 1); }

void write_span(output& out, unsigned value) {
  const auto width = static_cast<unsigned>(std::bit_width(value / 2));
  write_unary(out, width);
  out.field(value, width);
}

void write_table(generator& maker, output& out, const code_lengths& lengths) {
  const std::size_t flags = maker.random.below(4);
  maker.used.table_flags.insert(flags);
  out.field(flags, 2);
  length_guesser guesser{.by_rows = flags % 2 == 1};
  const unsigned rice = flags >= 2 ? 1 : 0;
  for (unsigned symbol = 0, end = -1U; symbol < 256; ++symbol) {
    if (lengths[symbol] == 0) continue;
    if (symbol == 0 || lengths[symbol - 1] == 0) {
      write_span(out, symbol - end);
      for (end = symbol; end < 256 && lengths[end] != 0;) ++end;
      write_span(out, end - symbol);
    }
    const int excess = lengths[symbol] - guesser.guess(lengths, symbol);
    const auto miss = static_cast<unsigned>(excess > 0 ? 2 * excess - 1 : -2 * excess);
    write_unary(out, miss >> rice);
    out.field(miss, rice);
    guesser.learn(lengths[symbol]);
    maker.used.code_lengths.insert(static_cast<std::size_t>(lengths[symbol]));
  }
  out.padding();
}

std::bitset<256> symbols_under(const std::vector<node>& tree, std::size_t index) {
  const node& here = tree[index];
  if (here.symbols.empty())
    return symbols_under(tree, here.left) | symbols_under(tree, here.left + 1);
  std::bitset<256> found;
  for (const std::byte symbol : here.symbols) found.set(value_of(symbol));
  return found;
}

void write_run(generator& maker, output& out, const std::vector<node>& tree, std::size_t index,
               std::span<const std::byte> run) {
  if (run.empty()) return;
  const node& here = tree[index];
  if (!here.symbols.empty()) {
    for (const std::byte symbol : run) {
      const auto place = std::ranges::lower_bound(here.symbols, symbol) - here.symbols.begin();
      out.field(static_cast<std::uint64_t>(place), here.width);
    }
    maker.used.leaf_widths.insert(here.width);
    return out.padding();
  }
  const std::bitset<256> right = symbols_under(tree, here.left + 1);
  std::array<bytes, 2> sides;
  for (const std::byte symbol : run) {
    const unsigned side = right[value_of(symbol)] ? 1 : 0;
    out.field(side, 1);
    sides[side].push_back(symbol);
  }
  out.padding();
  for (unsigned side = 0; side < 2; ++side)
    write_run(maker, out, tree, here.left + side, sides[side]);
}

void write_coded(generator& maker, output& out, const bytes& data) {
  const code_lengths lengths = odd_lengths(maker.random, data);
  write_table(maker, out, lengths);
  const std::vector<node> tree = make_tree(lengths);
  for (std::size_t done = 0; done < data.size(); done += 32768) {
    const std::size_t count = std::min<std::size_t>(32768, data.size() - done);
    write_run(maker, out, tree, 0, {&data[done], count});
  }
}

struct sparse_form {
  std::byte common{};
  bytes gaps{}, values{};
};

/// It may list common bytes among the values.
std::optional<sparse_form> odd_sparse_form(dice& random, const bytes& data) {
  const auto counts = counts_of(data);
  sparse_form form{static_cast<std::byte>(std::ranges::max_element(counts) - counts.begin())};
  const std::size_t longest_gap = 3 + random.up_to(252);
  const auto needed = [&](std::byte byte) { return byte != form.common; };
  const auto end =
      random.one_in(2) ? data.end() : std::find_if(data.rbegin(), data.rend(), needed).base();
  std::size_t gap = 0;
  for (const std::byte byte : std::span(data.begin(), end)) {
    if (!needed(byte) && gap < longest_gap) {
      ++gap;
      continue;
    }
    form.gaps.push_back(static_cast<std::byte>(std::exchange(gap, 0)));
    form.values.push_back(byte);
  }
  if (form.values.size() > data.size() / 4) return std::nullopt;
  return form;
}

bytes differences_of(bytes data) {
  for (std::size_t i = data.size() - 1; i > 0; --i)
    data[i] = static_cast<std::byte>(value_of(data[i]) - value_of(data[i - 1]));
  return data;
}

}  // namespace

bytes odd_data(dice& random, std::size_t size) {
  const std::size_t lowest = random.below(256);
  const std::size_t spread = random.up_to(255);
  const std::size_t rarity = random.one_in(2) ? 1 : 1 + random.up_to(600);
  const bool skewed = random.one_in(2);
  const bool summed = random.one_in(3);
  bytes data(size);
  std::size_t last = 0;
  for (std::byte& byte : data) {
    last = lowest + (summed ? last : 0);
    if (random.one_in(rarity)) last += skewed ? random.up_to(spread) : random.below(spread + 1);
    byte = static_cast<std::byte>(last);
  }
  return data;
}

void write_segment(generator& maker, output& out, const bytes& data, bool may_be_sparse) {
  if (data.empty()) return;
  dice& random = maker.random;
  const bool differences = random.one_in(3);
  const bytes held = differences ? differences_of(data) : data;
  const auto open = [&](unsigned kind) {
    out.u8(kind + (differences ? 4 : 0));
    maker.used.segment_openings.insert(value_of(out.written.back()));
  };
  if (counts_of(held)[value_of(held[0])] == held.size() && !random.one_in(3)) {
    open(1);
    out.written.push_back(held[0]);
  } else if (const auto sparse = odd_sparse_form(random, held);
             sparse && may_be_sparse && !random.one_in(3)) {
    open(3);
    out.written.push_back(sparse->common);
    out.varint(sparse->gaps.size());
    write_segment(maker, out, sparse->gaps, false);
    write_segment(maker, out, sparse->values, false);
  } else if (random.one_in(held.size() < 100 ? 2 : 6)) {
    open(0);
    append(out.written, held);
  } else {
    open(2);
    write_coded(maker, out, held);
  }
}

bytes write_piece(generator& maker, output& out, std::size_t size) {
  bytes data(size);
  if (size == 0) return data;
  const std::size_t stride = maker.random.one_in(2) ? 1 : 2U << maker.random.below(3);
  maker.used.strides.insert(stride);
  if (stride > 1) out.u8(0x80 + stride);
  for (std::size_t p = 0; p < std::min(stride, size); ++p) {
    const bytes plane = odd_data(maker.random, (size - p - 1) / stride + 1);
    write_segment(maker, out, plane);
    for (std::size_t i = p; i < size; i += stride) data[i] = plane[i / stride];
  }
  return data;
}

bytes write_huffman(generator& maker, output& out, std::size_t size) {
  bytes data;
  while (data.size() < size)
    append(data, write_piece(maker, out, std::min<std::size_t>(131072, size - data.size())));
  return data;
}

}  // namespace entz::reference
