/* A user's program for <entz/entz.h>. */
#include <entz/entz.h>
#include <string.h>

#include "check.h"

enum { room = 20000 };

static size_t streamed(entz_stream* stream, const char* in, size_t size, char* out) {
  size_t total = 0;
  for (int ended = 0; !ended;) {
    size_t count = 0;
    ended = size == 0;
    CHECK((ended ? entz_stream_finish(stream) : entz_stream_write(stream, in, size, &count)) ==
          ENTZ_OK);
    in += count;
    size -= count;
    do {
      const void* run = NULL;
      CHECK(entz_stream_read(stream, &run, &count) == ENTZ_OK && count <= room - total);
      if (count != 0) memcpy(out + total, run, count);
      total += count;
    } while (count != 0);
  }
  entz_stream_free(stream);
  return total;
}

int main(void) {
  static char data[10000], packed[room], out[room];
  for (size_t i = 0; i < sizeof data; ++i) data[i] = (char)(i * i % 23);

  /* The library writes the struct straight into its place here. */
  struct {
    entz_options options;
    long fence;
  } held = {.fence = 42};
  held.options = entz_default_options();
  entz_options* const options = &held.options;
  CHECK(held.fence == 42 && options->level == 3 && options->output_limit == UINT64_MAX);
  options->method = ENTZ_METHOD_ARITHMETIC;
  options->block_size = 4096;

  entz_stream* stream = NULL;
  CHECK(entz_encoder_new(&stream, options) == ENTZ_OK);
  const size_t size = streamed(stream, data, sizeof data, packed);
  size_t written = 0;
  CHECK(entz_compress(data, sizeof data, out, room, &written, options) == ENTZ_OK);
  CHECK(written == size && memcmp(out, packed, size) == 0);
  CHECK(entz_decoder_new(&stream, options) == ENTZ_OK);
  CHECK(streamed(stream, packed, size, out) == sizeof data && memcmp(out, data, sizeof data) == 0);

  CHECK(entz_decompress(packed, size - 1, out, room, &written, NULL) == ENTZ_TRUNCATED);
  CHECK(entz_decompress(packed, size, out, 10, &written, NULL) == ENTZ_OUTPUT_TOO_SMALL);
  options->output_limit = 10;
  CHECK(entz_decompress(packed, size, out, room, &written, options) == ENTZ_OVER_LIMIT);
  options->memory_limit = 10;
  CHECK(entz_encoder_new(&stream, options) == ENTZ_OVER_LIMIT && *entz_error_message() != '\0');
  return 0;
}
