// Maps each key of an option string to its field.
#include "settings.hpp"

#include <entz/error.hpp>

#include <algorithm>
#include <string>

#include "common/values.hpp"

namespace entz::libarchive {
namespace {

constexpr unsigned most_threads = 1024;

[[noreturn]] void throw_unknown(std::string_view key, const char* known) {
  throw error(errc::bad_option, "unknown option '" + std::string(key) + "'; " + known);
}

}  // namespace

std::vector<setting> split_settings(const char* text) {
  std::vector<setting> result;
  for (std::string_view rest = text != nullptr ? text : ""; !rest.empty();) {
    const std::string_view item = rest.substr(0, rest.find(','));
    rest.remove_prefix(std::min(rest.size(), item.size() + 1));
    if (item.empty()) continue;
    const std::size_t equals = item.find('=');
    if (equals == std::string_view::npos) {
      throw error(errc::bad_option, "option '" + std::string(item) + "' is not KEY=VALUE");
    }
    result.push_back({item.substr(0, equals), item.substr(equals + 1)});
  }
  return result;
}

options parse_write_options(const char* text) {
  options result;
  for (const auto& [key, value] : split_settings(text)) {
    if (key == "level") {
      result.level = static_cast<int>(common::parse_number(key, value, 1, 9));
    } else if (key == "threads") {
      result.threads = common::parse_number(key, value, 0, most_threads);
    } else if (key == "method") {
      result.method = common::parse_method(key, value);
    } else if (key == "order") {
      result.order = static_cast<int>(common::parse_number(key, value, 0, 2));
    } else if (key == "code") {
      result.code = common::parse_code(key, value);
    } else if (key == "block-size") {
      result.block_size = common::parse_size(key, value);
    } else if (key == "memory") {
      result.memory_limit = common::parse_size(key, value);
    } else {
      throw_unknown(key, "writing takes level, threads, method, order, code, block-size, memory");
    }
  }
  return result;
}

decode_options parse_read_options(const char* text) {
  decode_options result;
  for (const auto& [key, value] : split_settings(text)) {
    if (key == "threads") {
      result.threads = common::parse_number(key, value, 0, most_threads);
    } else if (key == "memory") {
      result.memory_limit = common::parse_size(key, value);
    } else if (key == "max-output") {
      result.output_limit = common::parse_size(key, value);
    } else {
      throw_unknown(key, "reading takes threads, memory, max-output");
    }
  }
  return result;
}

}  // namespace entz::libarchive
