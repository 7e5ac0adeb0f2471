// Moves one input through the codec to one output.
#pragma once

#include <entz/options.hpp>
#include <entz/reader.hpp>

#include "arguments.hpp"
#include "input.hpp"
#include "output.hpp"
#include "progress.hpp"

namespace entz::program {

struct transfer {
  input& in;
  output& out;
  progress& meter;

  void copy() const;
  void encode(const options& settings, const flush_rule& rule) const;
  void decode(const decode_options& settings) const;
  /// Gives as much of the range as exists. Its end must not pass 2^64 - 1.
  void decode_range(byte_range range, decode_options settings) const;
  /// Writes zeros for what is lost.
  [[nodiscard]] recovery recover(const decode_options& settings) const;
};

/// Throws errc::not_entz if that is what the start of `in` shows. Consumes nothing.
void check_signature(input& in);

}  // namespace entz::program
