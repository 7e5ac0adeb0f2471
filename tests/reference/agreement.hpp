// Puts the same input to the codec and to the second decoder.
#pragma once

#include <optional>

#include "api/stream.hpp"
#include "methods/method.hpp"
#include "reference/decoder.hpp"

namespace entz::reference {

/// The data, or nothing if the input is refused.
using verdict = std::optional<bytes>;

template <class Refusal, class Decode>
verdict verdict_of(Decode decode) {
  try {
    return decode();
  } catch (const Refusal&) {
    return std::nullopt;
  }
}

/// The codec's decode_payload(), with no checksum to hide behind. Each buffer is on the heap and of
/// the exact size, and starts out full of `litter`.
inline bytes decode_by_codec(unsigned kind, std::span<const std::byte> payload, std::size_t size,
                             std::uint8_t litter = 0xA5) {
  const block_method& unit = *find_method(kind / 16)->unit;
  const bytes exact(payload.begin(), payload.end());
  bytes out(size, std::byte{litter});
  bytes scratch(unit.decode_memory(size, kind % 16), std::byte{litter});
  unit.decode(as_numbers(exact), as_writable_numbers(out), kind % 16,
              arena(as_writable_numbers(scratch)));
  return out;
}

struct verdicts {
  verdict codec, reference;
};

inline verdicts payload_verdicts(unsigned kind, std::span<const std::byte> payload,
                                 std::size_t size, std::uint8_t litter = 0xA5) {
  return {verdict_of<error>([&] { return decode_by_codec(kind, payload, size, litter); }),
          verdict_of<refusal>([&] { return decode_payload(kind, payload, size); })};
}

}  // namespace entz::reference
