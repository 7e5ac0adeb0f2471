// Arithmetic coding with the caller's own model. A message takes less than two bits more than its
// information content, rounded up to bytes. Failures are thrown as entz::error.
#pragma once

#include <entz/export.h>
#include <entz/error.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace entz {

/// A symbol owns `size` of its model's total() points, from `start` on.
struct share {
  std::uint32_t start = 0;
  std::uint32_t size = 0;
};

template <class Model>
using model_symbol = std::remove_cvref_t<decltype(std::declval<Model&>().end_symbol())>;

/// Predicts the next symbol, which may be of any type that compares equal. An adaptive model also
/// has update(symbol), which is called after each one.
template <class Model>
concept arithmetic_model = requires(Model& model, const model_symbol<Model>& symbol,
                                    std::uint32_t point) {
  { symbol == model.end_symbol() } -> std::convertible_to<bool>;
  { model.total() } -> std::convertible_to<std::uint32_t>;
  { model.share_of(symbol) } -> std::convertible_to<share>;
  { model.symbol_at(point) } -> std::convertible_to<model_symbol<Model>>;
};

namespace detail {

template <class Model>
void teach(Model& model, const model_symbol<Model>& symbol) {
  if constexpr (requires { model.update(symbol); }) model.update(symbol);
}

}  // namespace detail

/// Takes a symbol at a time, each under any model. A symbol with no share, or with one that lies
/// outside the total, is errc::bad_option.
class ENTZ_API arithmetic_encoder {
 public:
  template <arithmetic_model Model>
  void put(Model& model, const model_symbol<Model>& symbol) {
    narrow(model.share_of(symbol), static_cast<std::uint64_t>(model.total()));
    detail::teach(model, symbol);
  }

  /// The shortest bit string that reads the same whatever follows it, padded with zeros. The
  /// encoder then starts a new message.
  [[nodiscard]] std::vector<std::byte> finish();

 private:
  void narrow(share part, std::uint64_t total);
  void raise(std::uint64_t amount);
  void shift();

  std::vector<std::byte> out_;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = UINT64_MAX;
};

/// Give it the encoder's models, in the same states and order. Input that ends before it settles a
/// symbol is errc::truncated. There is no checksum: damage may read as other symbols.
class ENTZ_API arithmetic_decoder {
 public:
  /// `in` must outlive the decoder.
  explicit arithmetic_decoder(std::span<const std::byte> in);

  template <arithmetic_model Model>
  model_symbol<Model> get(Model& model) {
    const auto total = static_cast<std::uint64_t>(model.total());
    model_symbol<Model> symbol = model.symbol_at(point(total));
    narrow(model.share_of(symbol), total);
    detail::teach(model, symbol);
    return symbol;
  }

  /// How many bytes the encoder wrote, if it finished after the symbols read so far.
  [[nodiscard]] std::size_t used() const;

 private:
  [[nodiscard]] std::uint32_t point(std::uint64_t total) const;
  void narrow(share part, std::uint64_t total);
  void shift();

  std::span<const std::byte> in_;
  std::size_t position_ = 0;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = UINT64_MAX;
  std::uint64_t offset_ = 0;   ///< The input less low_, with zeros past its end.
  std::uint64_t unknown_ = 0;  ///< What bytes past the end could add to offset_.
};

/// Encodes `message` and then the end symbol, which `message` must not contain.
template <arithmetic_model Model, class Range = std::vector<model_symbol<Model>>>
std::vector<std::byte> arithmetic_encode(Model model, const Range& message) {
  arithmetic_encoder coder;
  for (const auto& item : message) {
    const auto symbol = static_cast<model_symbol<Model>>(item);
    if (symbol == model.end_symbol()) {
      throw error(errc::bad_option, "the message contains the end symbol");
    }
    coder.put(model, symbol);
  }
  coder.put(model, model.end_symbol());
  return coder.finish();
}

/// Decodes all of `in`, and leaves out the end symbol. A few bytes can stand for billions of likely
/// symbols, so more than `max_symbols` is errc::over_limit.
template <arithmetic_model Model>
std::vector<model_symbol<Model>> arithmetic_decode(Model model, std::span<const std::byte> in,
                                                   std::size_t max_symbols = 1 << 26) {
  arithmetic_decoder coder(in);
  std::vector<model_symbol<Model>> message;
  for (auto symbol = coder.get(model); symbol != model.end_symbol(); symbol = coder.get(model)) {
    if (message.size() == max_symbols) {
      throw error(errc::over_limit, "the message has more than " + std::to_string(max_symbols) +
                                        " symbols; raise max_symbols to read it");
    }
    message.push_back(std::move(symbol));
  }
  if (coder.used() != in.size()) throw error(errc::corrupt, "bytes follow the end of the message");
  return message;
}

}  // namespace entz
