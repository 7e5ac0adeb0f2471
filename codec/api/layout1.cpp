// The calls of programs that were built when the two option structs had no reserved words.
//
// Their symbols name `options` and `decode_options` directly in namespace entz. Declaring those
// again makes both names ambiguous, so this file uses aliases, and no header can do it. For the
// same reason the public classes cannot declare these constructors: the three are set aside, and
// declared below with only what the constructors need.
#define encoder public_encoder
#define decoder public_decoder
#define reader public_reader
#include <entz/codec.hpp>
#include <entz/reader.hpp>
#undef encoder
#undef decoder
#undef reader

#include <utility>

namespace entz {

using wide_options = layout2::options;
using wide_decode_options = layout2::decode_options;

// NOLINTBEGIN(modernize-use-using): only a typedef can both define a struct and give it an alias.
typedef struct options {
  int level;
  entz::method method;
  int order;
  unsigned threads;
  code_kind code;
  std::size_t block_size;
  std::uint64_t memory_limit;
} narrow_options;

typedef struct decode_options {
  unsigned threads;
  std::uint64_t memory_limit;
  std::optional<std::uint64_t> output_limit;
} narrow_decode_options;
// NOLINTEND(modernize-use-using)

namespace {

wide_options widen(const narrow_options& given) {
  return {given.level, given.method,     given.order,       given.threads,
          given.code,  given.block_size, given.memory_limit};
}

wide_decode_options widen(const narrow_decode_options& given) {
  return {given.threads, given.memory_limit, given.output_limit};
}

using bytes = std::span<const std::byte>;

}  // namespace

ENTZ_API std::size_t compress_bound(std::size_t size, const narrow_options& settings) {
  return compress_bound(size, widen(settings));
}
ENTZ_API std::size_t compress(bytes in, std::span<std::byte> out, const narrow_options& settings) {
  return compress(in, out, widen(settings));
}
ENTZ_API std::vector<std::byte> compress(bytes in, const narrow_options& settings) {
  return compress(in, widen(settings));
}
ENTZ_API std::size_t decompress(bytes in, std::span<std::byte> out,
                                const narrow_decode_options& settings) {
  return decompress(in, out, widen(settings));
}
ENTZ_API std::vector<std::byte> decompress(bytes in, const narrow_decode_options& settings) {
  return decompress(in, widen(settings));
}
ENTZ_API recovery recover(const source& input,
                          const std::function<void(std::uint64_t, bytes)>& write,
                          const narrow_decode_options& settings) {
  return recover(input, write, widen(settings));
}

class ENTZ_API encoder {
 public:
  explicit encoder(const wide_options& settings);
  explicit encoder(const narrow_options& settings);
  ~encoder();

 private:
  struct state;
  std::unique_ptr<state> state_;
};

class ENTZ_API decoder {
 public:
  explicit decoder(const wide_decode_options& settings);
  explicit decoder(const narrow_decode_options& settings);
  ~decoder();

 private:
  struct state;
  std::unique_ptr<state> state_;
};

class ENTZ_API reader {
 public:
  reader(source input, const wide_decode_options& settings);
  reader(source input, const narrow_decode_options& settings);
  ~reader();

 private:
  struct state;
  std::unique_ptr<state> state_;
};

encoder::encoder(const narrow_options& settings) : encoder(widen(settings)) {}
decoder::decoder(const narrow_decode_options& settings) : decoder(widen(settings)) {}
reader::reader(source input, const narrow_decode_options& settings)
    : reader(std::move(input), widen(settings)) {}

}  // namespace entz
