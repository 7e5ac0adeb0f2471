// Turns exceptions into 7-Zip's results, so that none leaves a method.
#pragma once

#include <entz/error.hpp>

#include <new>

#include "abi.hpp"

namespace entz::sevenzip {

/// Thrown to leave the work with this result.
struct stop {
  result code;
};

inline void check(result code) {
  if (code != result::ok) throw stop{code};
}

inline result result_for(errc code) {
  switch (code) {
    case errc::unsupported:
      return result::unsupported;
    case errc::over_limit:
      return result::out_of_memory;
    case errc::bad_option:
      return result::invalid_argument;
    default:
      return result::data_error;
  }
}

template <class Action>
result at_boundary(const Action& action) noexcept {
  try {
    action();
    return result::ok;
  } catch (const stop& caught) {
    return caught.code;
  } catch (const error& caught) {
    return result_for(caught.code());
  } catch (const std::bad_alloc&) {
    return result::out_of_memory;
  } catch (...) {
    return result::failed;
  }
}

}  // namespace entz::sevenzip
