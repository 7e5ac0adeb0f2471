// The part of 7-Zip's plugin interface that a codec needs, as version 23 and later lay it out.
#pragma once

#include <array>
#include <cstdint>

namespace entz::sevenzip {

/// Any value but `ok` is passed back unchanged, since some that end the work are positive.
enum class result : std::uint32_t {
  ok = 0,
  data_error = 1,
  unsupported = 0x80004001,
  no_interface = 0x80004002,
  cancelled = 0x80004004,
  failed = 0x80004005,
  no_such_class = 0x80040111,
  out_of_memory = 0x8007000E,
  invalid_argument = 0x80070057,
};

struct guid {
  std::uint32_t first;
  std::uint16_t second;
  std::uint16_t third;
  std::array<std::uint8_t, 8> rest;
  bool operator==(const guid&) const = default;
};

constexpr guid interface_id(std::uint8_t group, std::uint8_t number) {
  return {0x23170F69, 0x40C1, 0x278A, {0, 0, 0, group, 0, number, 0, 0}};
}

struct variant {
  enum class kind : std::uint16_t { empty = 0, string = 8, boolean = 11, u32 = 19, u64 = 21 };
  kind type = kind::empty;
  std::array<std::uint16_t, 3> reserved{};
  union {
    std::uint64_t u64 = 0;
    std::uint32_t u32;
    std::int16_t boolean;
    void* string;
  };
};
static_assert(sizeof(variant) == 16 && sizeof(guid) == 16);

enum class module_property : std::uint32_t { interface_type = 0, version = 1 };

enum class method_property : std::uint32_t {
  id = 0,
  name = 1,
  decoder_class = 2,
  encoder_class = 3,
  has_decoder = 7,
  has_encoder = 8,
  is_filter = 10,
};

enum class coder_property : std::uint32_t {
  dictionary_size = 1,
  memory_size = 2,
  block_size = 4,
  threads = 13,
  level = 15,
  filter = 20,
  memory_limit = 21,
};

// The order of the virtual functions is the interface. A virtual destructor would shift it.

struct unknown {
  static constexpr guid id{0, 0, 0, {0xC0, 0, 0, 0, 0, 0, 0, 0x46}};
  virtual result query(const guid* wanted, void** out) noexcept = 0;
  virtual std::uint32_t add_reference() noexcept = 0;
  virtual std::uint32_t release() noexcept = 0;
};

struct in_stream : unknown {
  static constexpr guid id = interface_id(3, 0x01);
  virtual result read(void* buffer, std::uint32_t size, std::uint32_t* done) noexcept = 0;
};

struct out_stream : unknown {
  virtual result write(const void* buffer, std::uint32_t size, std::uint32_t* done) noexcept = 0;
};

struct progress : unknown {
  virtual result report(const std::uint64_t* in_total, const std::uint64_t* out_total) noexcept = 0;
};

struct coder : unknown {
  static constexpr guid id = interface_id(4, 0x05);
  virtual result code(in_stream* in, out_stream* out, const std::uint64_t* in_size,
                      const std::uint64_t* out_size, progress* meter) noexcept = 0;
};

struct takes_properties : unknown {
  static constexpr guid id = interface_id(4, 0x20);
  virtual result set_properties(const coder_property* ids, const variant* values,
                                std::uint32_t count) noexcept = 0;
};

struct takes_threads : unknown {
  static constexpr guid id = interface_id(4, 0x25);
  virtual result set_threads(std::uint32_t count) noexcept = 0;
};

struct takes_finish_mode : unknown {
  static constexpr guid id = interface_id(4, 0x26);
  virtual result set_finish_mode(std::uint32_t must_reach_end) noexcept = 0;
};

struct takes_memory_limit : unknown {
  static constexpr guid id = interface_id(4, 0x28);
  virtual result set_memory_limit(std::uint64_t bytes) noexcept = 0;
};

// With in_stream, these two let another coder read from a decoder, in place of its code().

struct takes_input : unknown {
  static constexpr guid id = interface_id(4, 0x31);
  virtual result set_input(in_stream* in) noexcept = 0;
  virtual result release_input() noexcept = 0;
};

struct takes_output_size : unknown {
  static constexpr guid id = interface_id(4, 0x34);
  /// Also starts a new stream. `size` is null if it is not known.
  virtual result set_output_size(const std::uint64_t* size) noexcept = 0;
};

}  // namespace entz::sevenzip
