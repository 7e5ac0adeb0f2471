#include "common/option_text.hpp"

#include <entz/error.hpp>

#include <array>
#include <string>

#include "common/values.hpp"

namespace entz::common {
namespace {

constexpr unsigned most_threads = 1024;

enum sides : unsigned { writing = 1, reading = 2, both = writing | reading };

/// One KEY=VALUE, and the options that it changes.
struct item {
  std::string_view key;
  std::string_view value;
  options& encoding;
  decode_options& decoding;

  [[nodiscard]] int number(unsigned low, unsigned high) const {
    return static_cast<int>(parse_number(key, value, low, high));
  }
  [[nodiscard]] std::uint64_t size() const { return parse_size(key, value); }
};

struct key_row {
  std::string_view key;
  sides side;
  void (*apply)(const item&);
  /// For a key that may stand without a value.
  void (*apply_bare)(options&) = nullptr;
};

constexpr auto keys = std::to_array<key_row>({
    {"level", writing, [](const item& i) { i.encoding.level = i.number(1, 9); }},
    {"threads", both,
     [](const item& i) {
       i.encoding.threads = i.decoding.threads = static_cast<unsigned>(i.number(0, most_threads));
     }},
    {"method", writing, [](const item& i) { i.encoding.method = parse_method(i.key, i.value); }},
    {"order", writing, [](const item& i) { i.encoding.order = i.number(0, 2); }},
    {"code", writing, [](const item& i) { i.encoding.code = parse_code(i.key, i.value); }},
    {"block-size", writing, [](const item& i) { i.encoding.block_size = i.size(); }},
    {"memory", both,
     [](const item& i) { i.encoding.memory_limit = i.decoding.memory_limit = i.size(); }},
    {"long", writing, [](const item& i) { i.encoding.long_window = i.size(); },
     [](options& encoding) { encoding.long_window = default_long_window; }},
    {"max-output", reading, [](const item& i) { i.decoding.output_limit = i.size(); }},
});

const key_row* find_key(std::string_view key, sides side) {
  for (const key_row& row : keys) {
    if (row.key == key && (row.side & side) != 0) return &row;
  }
  return nullptr;
}

[[noreturn]] void throw_unknown(std::string_view key, sides side) {
  std::string message = "unknown option '" + std::string(key) + "'; ";
  message += side == writing ? "writing takes" : side == reading ? "reading takes" : "entz takes";
  for (const key_row& row : keys) {
    if ((row.side & side) != 0) message.append(" ").append(row.key).append(",");
  }
  message.pop_back();
  throw error(errc::bad_option, message);
}

void apply_text(std::string_view text, sides side, options& encoding, decode_options& decoding) {
  options new_encoding = encoding;
  decode_options new_decoding = decoding;
  for (const setting& given : split_settings(text)) {
    const key_row* const row = find_key(given.key, side);
    if (given.value) {
      if (row == nullptr) throw_unknown(given.key, side);
      row->apply({given.key, *given.value, new_encoding, new_decoding});
    } else if (row != nullptr && row->apply_bare != nullptr) {
      row->apply_bare(new_encoding);
    } else {
      throw error(errc::bad_option, "option '" + std::string(given.key) + "' is not KEY=VALUE");
    }
  }
  encoding = new_encoding;
  decoding = new_decoding;
}

}  // namespace

void parse_options(std::string_view text, options& settings) {
  decode_options unused;
  apply_text(text, writing, settings, unused);
}

void parse_options(std::string_view text, decode_options& settings) {
  options unused;
  apply_text(text, reading, unused, settings);
}

void parse_options(std::string_view text, options& encoding, decode_options& decoding) {
  apply_text(text, both, encoding, decoding);
}

}  // namespace entz::common
