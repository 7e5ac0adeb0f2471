// Distributions, and what they and their codes are worth in bits.
#include <entz/codes.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include "codes/arguments.hpp"
#include "codes/canonical.hpp"

namespace entz {
namespace {

/// Kahan's sum of `term(symbol)` over the symbols that have weight.
template <class Term>
double sum_over(std::span<const double> weights, const Term& term) {
  double sum = 0;
  double lost = 0;
  for (std::size_t symbol = 0; symbol < weights.size(); ++symbol) {
    if (weights[symbol] == 0) continue;
    const double next = term(symbol) - lost;
    lost = (sum + next) - sum - next;
    sum += next;
  }
  return sum;
}

template <class Term>
double mean(const distribution& source, const Term& term) {
  return sum_over(source.weights(),
                  [&](std::size_t symbol) { return source.probability(symbol) * term(symbol); });
}

double information(const distribution& source, std::size_t symbol) {
  const double probability = source.probability(symbol);
  if (std::isnormal(probability)) return -std::log2(probability);
  return std::log2(source.total()) - std::log2(source.weights()[symbol]);
}

void check_alphabet(const distribution& source, std::size_t size) {
  if (source.size() == size) return;
  codes::refuse("the alphabets differ: " + std::to_string(source.size()) + " symbols against " +
                std::to_string(size));
}

}  // namespace

distribution::distribution(std::vector<double> weights) : weights_(std::move(weights)) {
  if (size() > INT32_MAX) codes::refuse("an alphabet has at most 2^31 - 1 symbols");
  double largest = 0;
  for (std::size_t symbol = 0; symbol < size(); ++symbol) {
    const double weight = weights_[symbol];
    if (!std::isfinite(weight) || weight < 0) {
      const char* const fault = std::isnan(weight) ? "NaN" : weight < 0 ? "negative" : "infinite";
      codes::refuse("the weight of symbol " + std::to_string(symbol) + " is " + fault);
    }
    largest = std::max(largest, weight);
  }
  if (largest == 0 && size() > 0) codes::refuse("all weights are zero");
  // The builders' sums reach the total times the longest length.
  if (largest > 0x1p960) {
    for (double& weight : weights_) {
      if (weight > 0)
        weight = std::max(weight * 0x1p-64, std::numeric_limits<double>::denorm_min());
    }
  }
  total_ = sum_over(weights_, [this](std::size_t symbol) { return weights_[symbol]; });
}

double entropy(const distribution& source) {
  return mean(source, [&](std::size_t symbol) { return information(source, symbol); });
}

double relative_entropy(const distribution& source, const distribution& model) {
  check_alphabet(source, model.size());
  for (std::size_t symbol = 0; symbol < source.size(); ++symbol) {
    if (source.weights()[symbol] > 0 && model.weights()[symbol] == 0) {
      return std::numeric_limits<double>::infinity();
    }
  }
  return std::max(0.0, mean(source, [&](std::size_t symbol) {
                    return information(model, symbol) - information(source, symbol);
                  }));
}

double expected_length(const distribution& source, const code_lengths& lengths) {
  check_alphabet(source, lengths.size());
  return mean(source, [&](std::size_t symbol) {
    if (lengths[symbol] == 0) {
      codes::refuse("symbol " + std::to_string(symbol) + " has weight but no codeword");
    }
    return lengths[symbol];
  });
}

double length_variance(const distribution& source, const code_lengths& lengths) {
  const double expected = expected_length(source, lengths);
  return mean(source, [&](std::size_t symbol) { return std::pow(lengths[symbol] - expected, 2); });
}

code_redundancy redundancy(const distribution& source, const code_lengths& lengths) {
  const double total = std::max(0.0, expected_length(source, lengths) - entropy(source));
  if (lengths.empty()) return {};
  const codes::code_shape shape = codes::prefix_shape(lengths);
  // Counted from the shortest length, since the Kraft sum itself may be too small for a double.
  const auto shortest = std::find_if(shape.begin(), shape.end(), [](auto count) { return count; });
  double scaled = 0;
  for (auto count = shape.end(); count != shortest;) scaled = scaled / 2 + *--count;
  const double unused = static_cast<double>(shortest - shape.begin()) - std::log2(scaled);
  return {.total = total, .mismatch = std::max(0.0, total - unused), .unused_budget = unused};
}

}  // namespace entz
