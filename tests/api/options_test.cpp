// Option text, options from a later release, and the codes that tell errors apart.
#include <entz/entz.h>
#include <gtest/gtest.h>

#include "common/option_text.hpp"
#include "support/errors.hpp"
#include "support/streams.hpp"

namespace entz::test {
namespace {

using common::parse_options;

TEST(OptionText, SetsEachField) {
  options encoding;
  decode_options decoding;
  parse_options(
      "level=9,threads=5,method=lz,order=2,code=fano,block-size=64K,memory=2G,long=3M,"
      "max-output=7",
      encoding, decoding);
  EXPECT_EQ(encoding.level, 9);
  EXPECT_EQ(encoding.threads, 5U);
  EXPECT_EQ(encoding.method, method::lz);
  EXPECT_EQ(encoding.order, 2);
  EXPECT_EQ(encoding.code, code_kind::fano);
  EXPECT_EQ(encoding.block_size, 65536U);
  EXPECT_EQ(encoding.memory_limit, 2ULL << 30);
  EXPECT_EQ(encoding.long_window, 3U << 20);
  EXPECT_EQ(decoding.threads, 5U);
  EXPECT_EQ(decoding.memory_limit, 2ULL << 30);
  EXPECT_EQ(decoding.output_limit, 7U);
}

TEST(OptionText, GoesOnTopOfWhatIsSetAndTheLastItemWins) {
  options settings = {.level = 7, .threads = 4};
  parse_options(",threads=2,,threads=3,long,", settings);
  EXPECT_EQ(settings.level, 7);
  EXPECT_EQ(settings.threads, 3U);
  EXPECT_EQ(settings.long_window, 256U << 20);
  parse_options("long=0", settings);
  EXPECT_EQ(settings.long_window, 0U);
}

TEST(OptionText, ABadItemIsNamedAndChangesNothing) {
  options encoding;
  decode_options decoding;
  EXPECT_FAILS(bad_option, "level must be a number from 1 to 9, not '10'",
               parse_options("threads=2,level=10", encoding, decoding));
  EXPECT_FAILS(bad_option, "long must be a size", parse_options("long=", encoding));
  EXPECT_FAILS(bad_option, "'level' is not KEY=VALUE", parse_options("level", encoding));
  EXPECT_FAILS(bad_option, "'max-output'; writing takes level, ",
               parse_options("max-output=1", encoding));
  EXPECT_FAILS(bad_option, "'long'; reading takes threads, memory, max-output",
               parse_options("long=1M", decoding));
  EXPECT_EQ(encoding.threads, 1U);
  EXPECT_EQ(decoding.threads, 1U);
}

TEST(OptionText, ReachesTheCodecFromC) {
  const bytes data = text(5000);
  bytes packed(compress_bound(data.size()));
  std::size_t size = 0;
  ASSERT_EQ(entz_compress_with(data.data(), data.size(), packed.data(), packed.size(), &size,
                               "level=1,code=fano"),
            ENTZ_OK);
  packed.resize(size);
  EXPECT_EQ(packed, compress(data, {.level = 1, .code = code_kind::fano}));

  bytes out(data.size());
  const auto unpack = [&](const char* settings) {
    return entz_decompress_with(packed.data(), packed.size(), out.data(), out.size(), &size,
                                settings);
  };
  EXPECT_EQ(unpack("max-output=4999"), ENTZ_OVER_LIMIT);
  EXPECT_EQ(entz_error_limit(), ENTZ_LIMIT_OUTPUT);
  EXPECT_EQ(unpack("memory=1K"), ENTZ_OVER_LIMIT);
  EXPECT_EQ(entz_error_limit(), ENTZ_LIMIT_MEMORY);
  EXPECT_EQ(unpack("level=1"), ENTZ_BAD_OPTION);
  EXPECT_EQ(entz_error_limit(), ENTZ_LIMIT_NONE);
  EXPECT_EQ(unpack(nullptr), ENTZ_OK);
  EXPECT_EQ(out, data);

  entz_stream* stream = nullptr;
  EXPECT_EQ(entz_encoder_new_with(&stream, "level=9,memory=1M"), ENTZ_OVER_LIMIT);
  EXPECT_EQ(entz_decoder_new_with(&stream, "speed=11"), ENTZ_BAD_OPTION);
  EXPECT_EQ(stream, nullptr);
  ASSERT_EQ(entz_decoder_new_with(&stream, "max-output=1"), ENTZ_OK);
  const void* run = nullptr;
  EXPECT_EQ(entz_stream_write(stream, packed.data(), packed.size(), &size), ENTZ_OK);
  EXPECT_EQ(entz_stream_read(stream, &run, &size), ENTZ_OVER_LIMIT);
  entz_stream_free(stream);
}

TEST(LaterOptions, AreRefusedByEveryCall) {
  const bytes packed = compress(text(100));
  bytes room(1000);
  options encoding;
  decode_options decoding;
  encoding.reserved.back() = decoding.reserved.front() = 1;
  constexpr std::string_view words = "needs a newer entz library";
  EXPECT_FAILS(bad_option, words, compress_bound(1, encoding));
  EXPECT_FAILS(bad_option, words, compress(packed, encoding));
  EXPECT_FAILS(bad_option, words, compress(packed, room, encoding));
  EXPECT_FAILS(bad_option, words, encoder(encoding));
  EXPECT_FAILS(bad_option, words, decompress(packed, decoding));
  EXPECT_FAILS(bad_option, words, decompress(packed, room, decoding));
  EXPECT_FAILS(bad_option, words, decoder(decoding));
  EXPECT_FAILS(bad_option, words, reader(source_of(packed), decoding));
  EXPECT_FAILS(bad_option, words, recovered(source_of(packed), decoding));
}

std::optional<limit_kind> limit_met(const bytes& packed, const decode_options& settings) {
  try {
    streamed(decoder(settings), packed);
  } catch (const limit_error& failure) {
    EXPECT_EQ(failure.code(), errc::over_limit);
    return failure.limit();
  } catch (const error&) {
    return std::nullopt;
  }
  throw std::logic_error("no error");
}

TEST(Errors, SayWhichLimitWasMet) {
  const bytes packed = compress(text(5000));
  EXPECT_EQ(limit_met(packed, {.memory_limit = 100}), limit_kind::memory);
  EXPECT_EQ(limit_met(packed, {.output_limit = 100}), limit_kind::output);
  EXPECT_EQ(limit_met(slice(packed, 0, 50), {}), std::nullopt);
}

}  // namespace
}  // namespace entz::test
