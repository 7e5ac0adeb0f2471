#include "transforms/samples.hpp"

#include <cstdio>

#include "base/checksum.hpp"
#include "reference/generator/writers.hpp"

namespace entz::test {

bytes x86_program(std::size_t size, std::uint64_t seed, bool linked) {
  reference::dice random(seed);
  reference::output out;
  while (out.written.size() < size) {
    for (std::size_t moves = 1 + random.below(6); moves > 0; --moves)
      out.number(0xC08948 + (random.below(64) << 16), 3);
    if (random.one_in(3)) {
      out.number(0x058B48, 3);
    } else {
      out.u8(0xE8);
    }
    const std::size_t target = size + 4096 + 40 * random.up_to(60);
    out.number(linked ? target - out.written.size() : 0, 4);
  }
  return slice(out.written, 0, size);
}

bytes arm64_program(std::size_t size, std::uint64_t seed) {
  reference::dice random(seed);
  reference::output out;
  while (out.written.size() < size) {
    for (std::size_t moves = 1 + random.below(6); moves > 0; --moves)
      out.number(0xAA0003E0 + (random.below(16) << 16) + random.below(4), 4);
    const std::size_t pages = (size + 50'000) / 4096 - out.written.size() / 4096;
    out.number(0x90000000 + (pages % 4 << 29) + (pages / 4 << 5), 4);
    out.number(0x94000000 + (size + 40 * random.up_to(60) - out.written.size()) / 4, 4);
  }
  return slice(out.written, 0, size);
}

bytes tar_header(std::string_view name, std::size_t size, char type) {
  std::string header(512, '\0');
  name.copy(header.data(), 100);
  std::snprintf(&header[100], 49, "0000644 0000000 0000000 %011o 14000000000 ",
                static_cast<unsigned>(size));
  header.replace(148, 9, std::string(8, ' ') + type);
  header.replace(257, 5, "ustar").replace(263, 2, "00");
  unsigned sum = 0;
  for (const char each : header) sum += static_cast<unsigned char>(each);
  std::snprintf(&header[148], 7, "%06o", sum % (1U << 18));
  return to_bytes(header);
}

bytes tar_member(std::string_view name, const bytes& data, char type) {
  return join({tar_header(name, data.size(), type), data, bytes(-data.size() % 512)});
}

reference::coded_block block_of(const bytes& data, const options& settings) {
  bytes out(data.size());
  bytes scratch(payload_encode_memory(data.size(), settings), std::byte{0xA5});
  const std::uint64_t check = checksum(as_numbers(data));
  const coded_payload coded = encode_payload(as_numbers(data), check, as_writable_numbers(out),
                                             settings, arena(as_writable_numbers(scratch)));
  return {coded.kind, check, slice(out, 0, coded.size), data.size()};
}

}  // namespace entz::test
