// entz --analyze: what a file can give, before it is compressed.
#pragma once

#include <string>

#include "arguments.hpp"

namespace entz::program {

void analyze(const std::string& path, const arguments& args);

}  // namespace entz::program
