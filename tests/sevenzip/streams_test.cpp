// What 7-Zip's streams are allowed to do, but cannot be made to do from its command line.
#include <entz/codec.hpp>

#include <dlfcn.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "faults/allocation/starve.hpp"
#include "hosts/stock.hpp"
#include "sevenzip/abi.hpp"
#include "support/data.hpp"

namespace entz::test {
namespace {

using namespace sevenzip;

constexpr auto writing_was_cut = static_cast<result>(0x20000010);

template <class Interface>
struct on_stack : Interface {
  result query(const guid*, void**) noexcept override { return result::no_interface; }
  std::uint32_t add_reference() noexcept override { return 1; }
  std::uint32_t release() noexcept override { return 1; }
};

/// Moves little at a time, and fails call number `fault` of any kind.
struct host final : on_stack<in_stream>, on_stack<out_stream>, on_stack<progress> {
  explicit host(std::span<const std::byte> data, int failing_call = -1)
      : rest(data), fault(failing_call) {
    written.reserve(64 << 10);  // So that write() allocates nothing.
  }

  result read(void* buffer, std::uint32_t size, std::uint32_t* done) noexcept override {
    *done = std::min({size, 3001U, static_cast<std::uint32_t>(rest.size())});
    std::copy_n(rest.begin(), *done, static_cast<std::byte*>(buffer));
    rest = rest.subspan(*done);
    return next_result();
  }

  result write(const void* buffer, std::uint32_t size, std::uint32_t* done) noexcept override {
    *done = std::min(size, 2003U);
    std::copy_n(static_cast<const std::byte*>(buffer), *done, std::back_inserter(written));
    return next_result();
  }

  result report(const std::uint64_t*, const std::uint64_t*) noexcept override {
    return next_result();
  }

  result next_result() { return calls++ == fault ? writing_was_cut : result::ok; }

  result run(coder& codec, const std::uint64_t* out_size = nullptr) {
    return codec.code(this, this, nullptr, out_size, this);
  }

  std::span<const std::byte> rest;
  bytes written;
  int fault;
  int calls = 0;
};

struct releaser {
  void operator()(unknown* object) const { object->release(); }
};

result create(const char* factory, const guid& wanted, void** out) {
  static void* const module = ::dlopen(ENTZ_LIB_DIR "/entz-7z.so", RTLD_NOW);
  if (module == nullptr) throw std::runtime_error(::dlerror());
  using function = result(std::uint32_t, const guid*, void**);
  return reinterpret_cast<function*>(::dlsym(module, factory))(0, &wanted, out);
}

std::unique_ptr<coder, releaser> create(const char* factory) {
  void* object = nullptr;
  const result code = create(factory, coder::id, &object);
  if (code == result::out_of_memory) throw std::bad_alloc();
  if (code != result::ok) throw std::runtime_error(factory);
  return std::unique_ptr<coder, releaser>(static_cast<coder*>(object));
}

template <class Interface>
std::unique_ptr<Interface, releaser> as(coder& codec) {
  void* object = nullptr;
  if (codec.query(&Interface::id, &object) != result::ok) throw std::runtime_error("no interface");
  return std::unique_ptr<Interface, releaser>(static_cast<Interface*>(object));
}

const bytes plain = text(30'000);

void expect_faults_pass_through(const char* factory, const bytes& in, const bytes& out) {
  const auto codec = create(factory);
  for (int fault = 0;; ++fault) {
    host streams(in, fault);
    const result code = streams.run(*codec);
    if (streams.calls > fault) {
      ASSERT_EQ(code, writing_was_cut) << fault;
      continue;
    }
    EXPECT_EQ(code, result::ok);
    EXPECT_EQ(streams.written, out);
    EXPECT_GT(fault, 10);
    break;
  }
}

TEST(SevenZipStreams, AnyCallsResultComesBackUnchangedAndTheObjectIsReusable) {
  expect_faults_pass_through("CreateEncoder", plain, compress(plain));
  expect_faults_pass_through("CreateDecoder", compress(plain), plain);
}

TEST(SevenZipStreams, TheDeclaredSizeBoundsTheOutput) {
  const bytes data = compress(plain);
  const auto codec = create("CreateDecoder");
  const std::uint64_t less = 100;
  const std::uint64_t more = plain.size() + 1;
  host partial(data);
  EXPECT_EQ(partial.run(*codec, &less), result::ok);
  EXPECT_EQ(partial.written, bytes(plain.begin(), plain.begin() + less));

  as<takes_finish_mode>(*codec)->set_finish_mode(1);
  host whole(data);
  EXPECT_EQ(whole.run(*codec, &less), result::data_error);
  EXPECT_EQ(whole.written.size(), less);
  EXPECT_EQ(host(data).run(*codec, &more), result::data_error);
  EXPECT_EQ(host(std::span(data).first(data.size() - 1)).run(*codec), result::data_error);
}

// BCJ2 asks for the declared size and never again, so the last read has to check the frame's end.
TEST(SevenZipStreams, ReadingFromTheDecoderChecksTheEndWithTheLastByte) {
  const bytes data = compress(plain);
  const auto codec = create("CreateDecoder");
  as<takes_finish_mode>(*codec)->set_finish_mode(1);
  const auto read = [&](std::span<const std::byte> packed, std::uint64_t size) {
    host streams(packed);
    as<takes_input>(*codec)->set_input(&streams);
    as<takes_output_size>(*codec)->set_output_size(&size);
    bytes out(size);
    result code = result::ok;
    for (std::uint32_t at = 0, done = 0; at < size && code == result::ok; at += done) {
      code = as<in_stream>(*codec)->read(
          &out[at], std::min<std::uint32_t>(777, static_cast<std::uint32_t>(size - at)), &done);
    }
    as<takes_input>(*codec)->release_input();
    EXPECT_TRUE(code != result::ok || out == plain);
    return code;
  };
  EXPECT_EQ(read(std::span(data).first(data.size() - 1), plain.size()), result::data_error);
  EXPECT_EQ(read(data, plain.size() - 1), result::data_error);
  EXPECT_EQ(read(data, plain.size() + 1), result::data_error);
  EXPECT_EQ(read(data, plain.size()), result::ok);
}

TEST(SevenZipStreams, AnUnknownInterfaceIsRefused) {
  void* object = &object;
  EXPECT_EQ(create("CreateEncoder", interface_id(4, 0x35), &object), result::no_interface);
  EXPECT_EQ(object, nullptr);
}

void expect_starving_is_reported(const char* factory, const bytes& in, const bytes& out) {
  starve([&] {
    host streams(in);
    const result code = streams.run(*create(factory));
    if (code == result::out_of_memory) return ending::out_of_memory;
    return code == result::ok && streams.written == out ? ending::right : ending::wrong;
  });
}

TEST(SevenZipStreams, AFailureOfAnyAllocationIsReported) {
  expect_starving_is_reported("CreateEncoder", plain, compress(plain));
  expect_starving_is_reported("CreateDecoder", compress(plain), plain);
}

TEST(SevenZipStreams, ANewerFormatIsAnUnsupportedMethod) {
  EXPECT_EQ(host(from_the_future()).run(*create("CreateDecoder")), result::unsupported);
}

}  // namespace
}  // namespace entz::test
