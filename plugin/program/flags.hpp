// One table of flags drives getopt, the parsing of values and --help.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "arguments.hpp"

namespace entz::program {

/// What flags say whose meaning depends on other flags, whatever their order.
struct mentions {
  std::optional<int> level;
  std::optional<entz::method> method;
  bool extreme = false;
  bool output_limit = false;
};

/// One use of a flag.
struct use {
  arguments& args;
  mentions& said;
  std::string name;
  std::string_view value;
  bool has_value;
};

struct flag {
  /// 0 if it has no short form.
  char letter;
  const char* name;
  /// What --help shows for its value, in brackets if that is optional; null if it takes none.
  const char* value;
  /// Null for another spelling of the flag above.
  const char* help;
  void (*apply)(const use&);
};

extern const std::span<const flag> flags;

std::string help_text();

/// Throws errc::bad_option.
[[noreturn]] void refuse(const std::string& message);

}  // namespace entz::program
