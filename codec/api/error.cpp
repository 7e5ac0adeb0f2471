// <entz/error.hpp>. This is not inline, so that a caller needs no run-time type information.
#include <entz/error.hpp>

namespace entz {

limit_kind error::limit() const noexcept {
  const auto* const over = dynamic_cast<const limit_error*>(this);
  return over != nullptr ? over->kind_ : limit_kind::none;
}

}  // namespace entz
