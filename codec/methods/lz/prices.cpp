#include "methods/lz/prices.hpp"

#include <numeric>

namespace entz::lz {
namespace {

using byte_prices = std::array<std::int32_t, 256>;

constexpr auto bit = static_cast<std::int32_t>(cost_scale);
/// What a symbol adds to its table and to the padding of the tree's nodes, and what a segment takes
/// besides. Higher figures make longer chunks, which decode faster and adapt less.
constexpr std::size_t table_entry_cost = 5 * cost_scale;
constexpr std::size_t segment_cost = 32 * cost_scale;
/// A varint of one or two bytes.
constexpr std::int32_t long_length_price = 12 * bit;

std::int32_t raw_bits_price(unsigned code) {
  return static_cast<std::int32_t>((std::max(code, repeat_offsets) - repeat_offsets) / 8) * bit;
}

/// A codeword's length is its symbol's information, but at least a bit outside a sparse segment.
/// Whole-bit lengths would hide from the parser which symbols are about to get cheaper.
std::int32_t codeword_price(std::uint32_t count, std::uint32_t total) {
  const auto price = static_cast<std::int32_t>(log2_cost(total) - log2_cost(count));
  return dominant(count, total) ? price : std::max(price, bit);
}

/// Every symbol gets one count more, so that one not yet seen can be chosen.
byte_prices prices_of(const byte_counts& counts) {
  const std::uint32_t total = std::reduce(counts.begin(), counts.end()) + 256;
  byte_prices prices;
  for (unsigned symbol = 0; symbol < 256; ++symbol)
    prices[symbol] = codeword_price(counts[symbol] + 1, total);
  return prices;
}

}  // namespace

symbol_counts& symbol_counts::operator+=(const symbol_counts& other) {
  for (std::size_t stream = 0; stream < of.size(); ++stream) {
    for (unsigned symbol = 0; symbol < 256; ++symbol)
      of[stream][symbol] += other.of[stream][symbol];
  }
  return *this;
}

symbol_counts count_symbols(byte_view bytes, std::span<const sequence> sequences, arena scratch) {
  const chunk_streams streams = split_chunk(bytes, sequences, scratch);
  symbol_counts counts;
  for (std::size_t stream = 0; stream < counts.of.size(); ++stream)
    counts.of[stream] = count_bytes(streams.coded[stream], best_kernels());
  return counts;
}

std::size_t expected_size(const symbol_counts& counts) {
  std::uint64_t cost = 0;
  for (const byte_counts& stream : counts.of) {
    const std::uint32_t total = std::reduce(stream.begin(), stream.end());
    std::uint64_t coded = segment_cost;
    for (const std::uint32_t count : stream) {
      if (count == 0) continue;
      coded += table_entry_cost + count * static_cast<std::uint64_t>(codeword_price(count, total));
    }
    cost += std::min(coded, std::uint64_t{total} * 8 * cost_scale);
  }
  for (unsigned code = 0; code < offset_codes; ++code) {
    cost += counts.of[symbol_counts::offset_codes][code] *
            static_cast<std::uint64_t>(raw_bits_price(code));
  }
  return static_cast<std::size_t>(cost / (8 * cost_scale));
}

void price_list::fit(const symbol_counts& counts) {
  literals_ = prices_of(counts.of[symbol_counts::literals]);
  offsets_ = prices_of(counts.of[symbol_counts::offset_codes]);
  for (unsigned code = 0; code < offset_codes; ++code) offsets_[code] += raw_bits_price(code);

  const auto extra_price = [](const byte_prices& prices, std::size_t length, std::size_t escape) {
    if (length < escape) return 0;
    return length - escape < extra_escape ? prices[length - escape]
                                          : prices[extra_escape] + long_length_price;
  };
  byte_counts fields{};
  for (unsigned token = 0; token < 256; ++token)
    fields[token & literal_escape] += counts.of[symbol_counts::tokens][token];
  const byte_prices literal_fields = prices_of(fields);
  const byte_prices literal_extras = prices_of(counts.of[symbol_counts::literal_extras]);
  for (std::size_t length = 0; length < literal_extras_.size(); ++length) {
    literal_extras_[length] = extra_price(literal_extras, length, literal_escape);
    literal_lengths_[length] =
        literal_extras_[length] + literal_fields[std::min<std::size_t>(length, literal_escape)];
  }

  const byte_prices tokens = prices_of(counts.of[symbol_counts::tokens]);
  const byte_prices match_extras = prices_of(counts.of[symbol_counts::match_extras]);
  for (unsigned field = 0; field <= literal_escape; ++field) {
    std::int32_t* const row =
        std::fill_n(lengths_[field].data(), min_match + lanes - 1, unreachable);
    for (std::size_t above = 0; above <= longest - min_match; ++above) {
      row[above] = tokens[field | std::min<std::size_t>(above, match_escape) << literal_bits] +
                   extra_price(match_extras, above, match_escape);
    }
  }
}

}  // namespace entz::lz
