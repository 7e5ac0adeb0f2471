#include "frame/c_caller.h"

#include <entz/entz.h>

#include <string.h>

#define CHECK(condition) \
  if (!(condition)) return #condition

enum { room = 512 };
static const char message[] = "to be, or not to be, or not to be, or not to be, or not to be";

/* Feeds `in` a byte at a time, then ends it. */
static entz_status pump(entz_stream* stream, const char* in, size_t size, char* out,
                        size_t* total) {
  *total = 0;
  for (size_t done = 0, taken = 1; done <= size; done += taken) {
    entz_status status =
        done < size ? entz_stream_write(stream, in + done, 1, &taken) : entz_stream_finish(stream);
    const void* run = NULL;
    size_t count = 0;
    while (status == ENTZ_OK && (status = entz_stream_read(stream, &run, &count)) == ENTZ_OK &&
           count != 0) {
      memcpy(out + *total, run, count);
      *total += count;
    }
    if (status != ENTZ_OK) return status;
  }
  return ENTZ_OK;
}

const char* c_round_trips_in_one_call(void) {
  char packed[room];
  char out[room];
  size_t size = 0;
  uint64_t claimed = 0;
  CHECK(entz_compress(message, sizeof message, packed, entz_compress_bound(sizeof message), &size,
                      NULL) == ENTZ_OK);
  CHECK(memcmp(packed, ENTZ_MAGIC, ENTZ_MAGIC_SIZE) == 0);
  CHECK(entz_decoded_size(packed, size, &claimed) == ENTZ_OK && claimed == sizeof message);
  CHECK(entz_decompress(packed, size, out, room, &size, NULL) == ENTZ_OK);
  CHECK(size == sizeof message && strcmp(out, message) == 0);
  CHECK(strchr(entz_version(), '.') != NULL);
  return NULL;
}

const char* c_round_trips_as_a_stream(void) {
  char packed[room];
  char out[room];
  size_t packed_size = 0;
  size_t size = 0;
  entz_options options = entz_default_options();
  options.method = ENTZ_METHOD_HUFFMAN;
  options.code = ENTZ_CODE_FANO;
  entz_stream* stream = NULL;
  CHECK(entz_encoder_new(&stream, &options) == ENTZ_OK);
  CHECK(entz_stream_flush(stream) == ENTZ_OK);
  CHECK(pump(stream, message, sizeof message, packed, &packed_size) == ENTZ_OK);
  entz_stream_free(stream);

  CHECK(entz_decoder_new(&stream, &options) == ENTZ_OK);
  CHECK(pump(stream, packed, packed_size - 1, out, &size) == ENTZ_TRUNCATED);
  CHECK(entz_stream_flush(stream) == ENTZ_TRUNCATED);
  CHECK(entz_stream_reset(stream) == ENTZ_OK);
  CHECK(pump(stream, packed, packed_size, out, &size) == ENTZ_OK);
  CHECK(size == sizeof message && strcmp(out, message) == 0);
  entz_stream_free(stream);
  return NULL;
}

const char* c_reports_failures(void) {
  char packed[room];
  char out[room];
  size_t size = 1;
  CHECK(entz_decompress(message, sizeof message, out, room, &size, NULL) == ENTZ_NOT_ENTZ &&
        size == 0);
  CHECK(entz_compress(message, sizeof message, NULL, 0, &size, NULL) == ENTZ_OUTPUT_TOO_SMALL);
  entz_options options = entz_default_options();
  options.output_limit = 5;
  CHECK(entz_compress(message, sizeof message, packed, room, &size, &options) == ENTZ_OK);
  CHECK(entz_decompress(packed, size, out, room, &size, &options) == ENTZ_OVER_LIMIT);
  options.level = 12;
  entz_stream* stream = NULL;
  CHECK(entz_encoder_new(&stream, &options) == ENTZ_BAD_OPTION && stream == NULL);
  CHECK(strstr(entz_error_message(), "not 12") != NULL);
  entz_stream_free(stream);
  return NULL;
}
