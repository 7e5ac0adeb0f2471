// Compresses, decompresses or tests one file, by gzip's conventions.
#pragma once

#include "arguments.hpp"
#include "input.hpp"
#include "report.hpp"

namespace entz::program {

void convert(const operand& file, const arguments& args, report& log);

}  // namespace entz::program
