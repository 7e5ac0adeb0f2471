#include "frame/faults.hpp"

#include <array>
#include <string>

namespace entz {
namespace {

std::string joined(std::initializer_list<std::string_view> parts) {
  std::string message;
  for (const std::string_view part : parts) message += part;
  return message;
}

[[noreturn]] void raise(errc code, std::initializer_list<std::string_view> parts) {
  throw error(code, joined(parts));
}

[[noreturn]] void raise(limit_kind limit, std::initializer_list<std::string_view> parts) {
  throw limit_error(limit, joined(parts));
}

struct signature {
  std::string_view start;
  std::string_view name;
};

constexpr std::array<signature, 7> signatures = {{
    {"\x1F\x8B", "gzip"},
    {"\xFD\x37\x7A\x58\x5A", "xz"},
    {"\x28\xB5\x2F\xFD", "zstd"},
    {"BZh", "bzip2"},
    {"\x04\x22\x4D\x18", "lz4"},
    {"PK\x03\x04", "zip"},
    {"7z\xBC\xAF", "7z"},
}};

}  // namespace

void throw_damaged(std::uint64_t offset, std::string_view cause) {
  raise(errc::corrupt, {"damaged at offset ", std::to_string(offset), ": ", cause});
}

void throw_truncated(std::uint64_t offset) {
  raise(errc::truncated, {"truncated at offset ", std::to_string(offset), ": ",
                          offset == 0 ? "the input is empty" : "the input ends inside a frame"});
}

void throw_newer(std::uint64_t offset, std::string_view feature) {
  raise(errc::unsupported,
        {"made by a newer entz: ", feature, " at offset ", std::to_string(offset)});
}

void throw_foreign(byte_view start) {
  const std::string_view text(reinterpret_cast<const char*>(start.data()), start.size());
  constexpr std::string_view lead = "not in entz format: ";
  for (const signature& known : signatures) {
    if (text.starts_with(known.start))
      raise(errc::not_entz, {lead, known.name, " data at offset 0"});
  }
  raise(errc::not_entz, {lead, "no entz signature at offset 0"});
}

void require_memory(std::string_view task, std::uint64_t needed, std::uint64_t limit) {
  if (needed <= limit) return;
  raise(limit_kind::memory, {task, " needs ", std::to_string(needed), " bytes of memory (",
                             std::to_string(divide_up(needed, 1 << 20)),
                             " MiB), over the memory limit of ", std::to_string(limit)});
}

void require_output(std::uint64_t needed, std::optional<std::uint64_t> limit) {
  if (!limit || needed <= *limit) return;
  raise(limit_kind::output, {"the data decodes to at least ", std::to_string(needed),
                             " bytes, over the output limit of ", std::to_string(*limit)});
}

void throw_too_small(std::size_t room) {
  raise(errc::output_too_small, {"the output does not fit in ", std::to_string(room), " bytes"});
}

}  // namespace entz
