// Prefix codes for any alphabet: their lengths, cost, codewords and use. Symbols are numbered from
// 0, logarithms are to base 2, and a bad argument is thrown as entz::error with errc::bad_option.
#pragma once

#include <entz/export.h>
#include <entz/error.hpp>
#include <entz/options.hpp>

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace entz {

/// A weight for each symbol: counts or probabilities, which are normalised by their sum.
class ENTZ_API distribution {
 public:
  /// Refuses weights that are negative, not finite or all zero. Having none at all is allowed.
  distribution(std::vector<double> weights);
  distribution(std::initializer_list<double> weights)
      : distribution(std::vector<double>(weights)) {}
  template <class Range, class = decltype(double(*std::begin(std::declval<const Range&>())))>
  distribution(const Range& weights)
      : distribution(std::vector<double>(std::begin(weights), std::end(weights))) {}

  [[nodiscard]] std::size_t size() const { return weights_.size(); }
  [[nodiscard]] double probability(std::size_t symbol) const {
    return weights_.at(symbol) / total_;
  }
  /// As given, but scaled down if their sum could overflow.
  [[nodiscard]] std::span<const double> weights() const { return weights_; }
  [[nodiscard]] double total() const { return total_; }

 private:
  std::vector<double> weights_;
  double total_ = 0;
};

/// The bits in each symbol's codeword; 0 for a symbol that has none.
using code_lengths = std::vector<unsigned>;

/// Longer than any distribution calls for.
inline constexpr unsigned max_code_length = 4096;

// A symbol of weight 0 gets no codeword, and a lone symbol gets one bit.

/// The least expected length under the limit. Where the limit does not bind, the least variance
/// too.
ENTZ_API code_lengths huffman_lengths(const distribution& source,
                                      unsigned max_length = max_code_length);
/// Sorts by falling weight and cuts where the two sides are closest, at the first such place.
ENTZ_API code_lengths fano_lengths(const distribution& source);
/// log(1 / probability), rounded up.
ENTZ_API code_lengths shannon_lengths(const distribution& source);
/// One of the three above, with no limit.
ENTZ_API code_lengths make_lengths(const distribution& source, code_kind kind);

// These are in bits a symbol. Lengths must give a codeword to each symbol that has weight.

ENTZ_API double entropy(const distribution& source);
/// D(source || model): infinite if the model gives no weight to a symbol that occurs.
ENTZ_API double relative_entropy(const distribution& source, const distribution& model);
ENTZ_API double expected_length(const distribution& source, const code_lengths& lengths);
ENTZ_API double length_variance(const distribution& source, const code_lengths& lengths);

/// With Kraft sum c, a code is ideal for the distribution q = 2^-length / c.
struct code_redundancy {
  double total = 0;          ///< Expected length less entropy, which is the sum of the other two.
  double mismatch = 0;       ///< D(source || q)
  double unused_budget = 0;  ///< log(1 / c)
};

ENTZ_API code_redundancy redundancy(const distribution& source, const code_lengths& lengths);

/// The sum of 2^-length over a code. Only `value` is rounded.
struct kraft_total {
  double value = 0;
  std::string fraction;    ///< In lowest terms: "15/16", "1", "3/2".
  bool satisfied = false;  ///< At most 1, so a prefix code with these lengths exists.
  bool complete = false;   ///< Exactly 1, so no codeword can be added or shortened.
};

ENTZ_API kraft_total kraft_sum(const code_lengths& lengths);
/// Shortens codewords, the shortest first, until the Kraft sum is 1. A lone codeword gets one bit.
ENTZ_API code_lengths complete_lengths(const code_lengths& lengths);
/// The canonical code, in '0' and '1': counting up by length, then by symbol. Empty for length 0.
ENTZ_API std::vector<std::string> codewords(const code_lengths& lengths);

/// A text that is two different sequences of codewords, each given by its index.
struct ambiguity {
  std::string text;
  std::vector<std::size_t> first;
  std::vector<std::size_t> second;
};

// These take codewords of any characters. An empty or repeated one makes a code ambiguous.

ENTZ_API bool is_prefix_free(const std::vector<std::string>& words);
ENTZ_API bool is_uniquely_decodable(const std::vector<std::string>& words);
/// Empty if and only if the code is uniquely decodable.
ENTZ_API std::optional<ambiguity> find_ambiguity(const std::vector<std::string>& words);

/// Encodes and decodes messages. Copies share one table, which never changes. Bad input is thrown
/// as errc::truncated or errc::corrupt, but there is no checksum: damage may read as other symbols.
class ENTZ_API prefix_code {
 public:
  /// The canonical code with these lengths.
  explicit prefix_code(const code_lengths& lengths);
  /// Fits the sample, and adds an escape, so that any symbol can be sent, and an end symbol.
  static prefix_code from_sample(std::span<const std::uint32_t> sample,
                                 code_kind kind = code_kind::huffman);

  [[nodiscard]] std::vector<std::byte> encode(std::span<const std::uint32_t> message) const;
  [[nodiscard]] std::vector<std::byte> serialize() const;

  // With `used`, these read the start of `in` and store how many bytes that took. Without it,
  // bytes left over are an error. What they allocate is in proportion to the input.

  [[nodiscard]] std::vector<std::uint32_t> decode(std::span<const std::byte> in,
                                                  std::size_t* used = nullptr) const;
  static prefix_code deserialize(std::span<const std::byte> in, std::size_t* used = nullptr);

 private:
  struct table;
  prefix_code(std::vector<std::uint32_t> symbols, code_lengths lengths);
  std::shared_ptr<const table> table_;
};

}  // namespace entz
