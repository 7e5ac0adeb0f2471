// entz -l: what compressed files hold, from their headers alone.
#pragma once

#include <entz/reader.hpp>

#include "arguments.hpp"
#include "input.hpp"

namespace entz::program {

/// The sum of some frames.
struct frame_tally {
  std::uint64_t frames = 0;
  frame_info sum;
  /// The largest of any frame.
  std::uint64_t long_window = 0;

  void add(const frame_tally& more);
};

class listing {
 public:
  explicit listing(const arguments& args) : args_(args) {}

  void add(const operand& path);
  /// Prints nothing unless the table has several files.
  void print_total() const;

 private:
  const arguments& args_;
  std::size_t files_ = 0;
  frame_tally total_;
};

}  // namespace entz::program
