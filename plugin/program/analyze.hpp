// entz --analyze: what a file can give, before it is compressed.
#pragma once

#include "arguments.hpp"
#include "input.hpp"

namespace entz::program {

void analyze(const operand& path, const arguments& args);

}  // namespace entz::program
