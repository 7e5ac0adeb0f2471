// docs/format/parts.md: blocks of parts, and their model.
#pragma once

#include <array>
#include <functional>
#include <map>

#include "reference/decoder/frame.hpp"

namespace entz::reference {

/// Gives the next bit, which is 1 with the chance `p`. A writer makes it the one `wanted`.
using steered_bits = std::function<unsigned(unsigned p, unsigned wanted)>;

class part_model {
 public:
  explicit part_model(std::size_t capacity) : capacity_(capacity) {}

  /// Runs over one part, and returns its bytes. The last two arguments matter only to a writer.
  bytes part(const steered_bits& next, const bytes& wanted = {}, bool by_lines = false);

 private:
  using weights = std::array<std::array<int, 8>, 3>;

  unsigned flag(std::size_t which, bool wanted);
  unsigned mixed(weights& set, const std::array<std::size_t, 3>& places, unsigned wanted);
  unsigned next_byte(unsigned wanted);
  void follow(unsigned byte, unsigned hit);
  [[nodiscard]] std::uint64_t last(unsigned count) const;

  std::size_t capacity_;
  steered_bits next_;
  std::vector<unsigned> h_ = std::vector<unsigned>(8);
  std::vector<int> counters_ = std::vector<int>(4096);
  std::vector<std::size_t> recent_ = std::vector<std::size_t>(256, 8);
  std::size_t match_ = 0, length_ = 0, above_ = 0, line_ = 8;
  std::uint64_t misses_ = 0, field_ = 0, word_ = 0;
  std::map<std::size_t, unsigned> flags_;
  std::array<std::array<weights, 2>, 8> guess_weights_{}, literal_weights_{};
};

std::uint64_t next_chain(std::uint64_t chain, const bytes& data, std::span<const std::byte> code);
std::uint64_t closer_seal(const bytes& data, std::uint64_t opener_seal);

/// Reads the parts and the closer.
bytes read_parts(const header& opener, input& in);

}  // namespace entz::reference
