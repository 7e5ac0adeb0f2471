// Code lengths for a distribution: sorts its symbols and hands them to the builders.
#include <entz/codes.hpp>

#include "codes/arguments.hpp"
#include "codes/builders.hpp"

namespace entz {
namespace {

/// The symbols that have weight, lightest first. Among equals, the first symbol counts as heaviest.
class ranking {
 public:
  explicit ranking(const distribution& source) : lengths_(source.size()) {
    for (std::size_t symbol = source.size(); symbol-- > 0;) {
      const double weight = source.weights()[symbol];
      if (weight > 0) entries_.push_back({weight, symbol});
    }
    std::stable_sort(entries_.begin(), entries_.end(),
                     [](const entry& a, const entry& b) { return a.weight < b.weight; });
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }

  /// Calls `builder(weights, scratch, found)`, which passes each rank and length to `found`.
  template <class Builder>
  code_lengths build(std::size_t scratch_size, const Builder& builder) {
    const auto found = [this](std::size_t rank, std::size_t length) {
      lengths_[entries_[rank].symbol] = static_cast<unsigned>(length);
    };
    if (size() == 1) found(0, 1);
    if (size() <= 1) return lengths_;

    std::vector<std::uint8_t> memory(codes::queue_memory<double>(size()) + scratch_size);
    arena scratch(memory);
    const std::span<double> weights = codes::take_queue<double>(scratch, size());
    for (std::size_t rank = 0; rank < size(); ++rank) weights[rank] = entries_[rank].weight;
    builder(std::span<const double>(weights), scratch, found);
    return lengths_;
  }

 private:
  struct entry {
    double weight;
    std::size_t symbol;
  };
  std::vector<entry> entries_;
  code_lengths lengths_;
};

}  // namespace

code_lengths huffman_lengths(const distribution& source, unsigned max_length) {
  ranking ranked(source);
  const std::size_t symbols = ranked.size();
  if (symbols > 0 && (max_length == 0 || (max_length < 32 && (symbols - 1) >> max_length != 0))) {
    codes::refuse(std::to_string(symbols) + " symbols do not fit in codewords of " +
                  std::to_string(max_length) + " bits");
  }
  const std::size_t limit = std::min<std::size_t>({max_length, max_code_length, symbols});
  const auto builder = [=](std::span<const double> weights, arena scratch, const auto& found) {
    std::vector<std::uint32_t> shape(limit + 1);
    if (!codes::huffman_counts(weights, shape, scratch)) {
      std::vector<std::uint8_t> more(codes::limited_memory<double>(symbols, limit));
      codes::limited_counts(weights, shape, arena(more));
    }
    for (std::size_t length = limit, rank = 0; length > 0; --length) {
      for (std::uint32_t i = 0; i < shape[length]; ++i) found(rank++, length);
    }
  };
  return ranked.build(codes::huffman_memory<double>(symbols), builder);
}

code_lengths fano_lengths(const distribution& source) {
  ranking ranked(source);
  return ranked.build(codes::queue_memory<double>(ranked.size() + 1),
                      [](std::span<const double> weights, arena scratch, const auto& found) {
                        codes::fano_lengths(weights, scratch, found);
                      });
}

code_lengths shannon_lengths(const distribution& source) {
  ranking ranked(source);
  const auto for_total = [&ranked](double total) {
    return ranked.build(0, [total](std::span<const double> weights, arena, const auto& found) {
      codes::shannon_lengths(weights, total, found);
    });
  };
  // In {1, 1, 1e-20}, rounding hides that the halves are just short of a half, and so need 2 bits.
  const code_lengths lengths = for_total(source.total());
  return kraft_sum(lengths).satisfied ? lengths
                                      : for_total(source.total() * (1 + 4 * codes::rounding));
}

code_lengths make_lengths(const distribution& source, code_kind kind) {
  switch (kind) {
    case code_kind::huffman:
      return huffman_lengths(source);
    case code_kind::fano:
      return fano_lengths(source);
    case code_kind::shannon:
      return shannon_lengths(source);
  }
  codes::refuse("the code must be huffman, fano or shannon");
}

}  // namespace entz
