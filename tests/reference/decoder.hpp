// A slow, plain decoder that follows docs/format.md page by page and shares no code with the codec.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace entz::reference {

using bytes = std::vector<std::byte>;

/// Its message is the rule of the format that the input breaks.
struct refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The data of a whole file.
bytes decode(std::span<const std::byte> file);

/// The `size` bytes of one block, whose `kind` is 16 * method + variant, plus 0x80 if it is
/// transformed. Only then does its `check` matter.
bytes decode_payload(unsigned kind, std::span<const std::byte> payload, std::size_t size,
                     std::uint64_t check = 0);

}  // namespace entz::reference
