// The entry points through which 7-Zip discovers the codec.
#include <entz/export.h>

#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <span>
#include <string_view>

#include "abi.hpp"
#include "coders.hpp"

using namespace entz::sevenzip;

namespace {

/// 3F marks a self-assigned id, five random bytes name the project, and 0001 the method.
/// Archives store it, so it never changes: a frame states its own format version.
constexpr std::uint64_t method_id = 0x3F'8C44B427F7'0001;
constexpr std::wstring_view method_name = L"entz";

constexpr guid class_id(std::uint16_t role) {
  guid id{0x23170F69, 0x40C1, role, {}};
  for (unsigned i = 0; i < 8; ++i) id.rest[i] = static_cast<std::uint8_t>(method_id >> (8 * i));
  return id;
}

constexpr guid decoder_class = class_id(0x2790);
constexpr guid encoder_class = class_id(0x2791);

/// A length, the bytes and a wide zero, in a block that 7-Zip gives to free().
result set_string(variant& out, std::span<const std::byte> bytes) {
  const auto size = static_cast<std::uint32_t>(bytes.size());
  auto* const block = static_cast<std::byte*>(std::calloc(sizeof size + size + sizeof(wchar_t), 1));
  if (block == nullptr) return result::out_of_memory;
  std::memcpy(block, &size, sizeof size);
  std::memcpy(block + sizeof size, bytes.data(), size);
  out.type = variant::kind::string;
  out.string = block + sizeof size;
  return result::ok;
}

}  // namespace

extern "C" {

ENTZ_API result GetModuleProp(module_property id, variant* out) {
  *out = {};
  if (id != module_property::interface_type && id != module_property::version) return result::ok;
  out->type = variant::kind::u32;
  // Interface type 0 has no virtual destructor.
  out->u32 = id == module_property::version ? ENTZ_7Z_VERSION : 0;
  return result::ok;
}

ENTZ_API result GetNumberOfMethods(std::uint32_t* count) {
  *count = 1;
  return result::ok;
}

ENTZ_API result GetMethodProperty(std::uint32_t index, method_property id, variant* out) {
  *out = {};
  if (index != 0) return result::invalid_argument;
  switch (id) {
    case method_property::id:
      out->type = variant::kind::u64;
      out->u64 = method_id;
      break;
    case method_property::name:
      return set_string(*out, std::as_bytes(std::span(method_name)));
    case method_property::decoder_class:
      return set_string(*out, std::as_bytes(std::span(&decoder_class, 1)));
    case method_property::encoder_class:
      return set_string(*out, std::as_bytes(std::span(&encoder_class, 1)));
    case method_property::has_decoder:
    case method_property::has_encoder:
    case method_property::is_filter:
      out->type = variant::kind::boolean;
      out->boolean = id == method_property::is_filter ? 0 : -1;
      break;
    default:
      break;
  }
  return result::ok;
}

ENTZ_API result CreateEncoder(std::uint32_t index, const guid* wanted, void** out) {
  *out = nullptr;
  return index == 0 ? create_encoder(wanted, out) : result::no_such_class;
}

ENTZ_API result CreateDecoder(std::uint32_t index, const guid* wanted, void** out) {
  *out = nullptr;
  return index == 0 ? create_decoder(wanted, out) : result::no_such_class;
}

}  // extern "C"
