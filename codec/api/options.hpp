// The check that each public call makes on the options it is given.
#pragma once

#include <entz/error.hpp>
#include <entz/options.hpp>

namespace entz {

static_assert(sizeof(std::size_t) != 8 || (sizeof(options) == 128 && sizeof(decode_options) == 96),
              "built programs fix these sizes: an option replaces a reserved word");

/// Returns `settings`, or throws if a program built for a later library has set a reserved word.
template <class Options>
Options known(const Options& settings) {
  if (settings.reserved == decltype(settings.reserved){}) return settings;
  throw error(errc::bad_option, "the program uses an option that needs a newer entz library");
}

}  // namespace entz
