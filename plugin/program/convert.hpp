// Compresses, decompresses or tests one file, by gzip's conventions.
#pragma once

#include <string>

#include "arguments.hpp"
#include "report.hpp"

namespace entz::program {

void convert(const std::string& path, const arguments& args, report& log);

}  // namespace entz::program
