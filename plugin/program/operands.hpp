// The inputs that a name on the command line stands for: itself, or with -r the files below it.
#pragma once

#include <functional>
#include <string>

#include "arguments.hpp"
#include "input.hpp"
#include "report.hpp"

namespace entz::program {

inline constexpr std::string_view suffix = ".entz";

bool has_suffix(const std::string& path);

/// Visits files in the order of their names. A folder that cannot be read is reported to `log`.
void for_each_operand(const std::string& path, const arguments& args, report& log,
                      const std::function<void(const operand&)>& visit);

}  // namespace entz::program
