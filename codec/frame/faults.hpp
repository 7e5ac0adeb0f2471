// The errors that the frame raises. Offsets count compressed bytes from the start of the input.
#pragma once

#include <entz/options.hpp>

#include <string_view>

#include "base/bytes.hpp"

namespace entz {

[[noreturn]] void throw_damaged(std::uint64_t offset, std::string_view cause);
[[noreturn]] void throw_truncated(std::uint64_t offset);
[[noreturn]] void throw_newer(std::uint64_t offset, std::string_view feature);
/// Names the format that `start` belongs to, if it is a well-known one.
[[noreturn]] void throw_foreign(byte_view start);

/// Runs code that knows nothing of the input's offsets, and adds `offset` to what it throws.
template <class Action>
auto located(std::uint64_t offset, Action action) {
  try {
    return action();
  } catch (const error& failure) {
    if (failure.code() == errc::unsupported) throw_newer(offset, failure.what());
    throw_damaged(offset, failure.what());
  }
}

/// `task` is what needs the memory.
void require_memory(std::string_view task, std::uint64_t needed, std::uint64_t limit);
void require_output(std::uint64_t needed, std::optional<std::uint64_t> limit);

[[noreturn]] void throw_too_small(std::size_t room);

}  // namespace entz
