/* The codec for C and foreign-function callers. No exception crosses it. */
#ifndef ENTZ_ENTZ_H
#define ENTZ_ENTZ_H

#include <entz/export.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The bytes that every entz file starts with. */
#define ENTZ_MAGIC "\216NTZ"
#define ENTZ_MAGIC_SIZE 4

typedef enum entz_status {
  ENTZ_OK = 0,
  ENTZ_NOT_ENTZ,
  ENTZ_UNSUPPORTED,
  ENTZ_CORRUPT,
  ENTZ_TRUNCATED,
  ENTZ_OVER_LIMIT,
  ENTZ_OUTPUT_TOO_SMALL,
  ENTZ_BAD_OPTION,
  /* The system refused memory or another resource. */
  ENTZ_NO_MEMORY,
  /* Any other failure; the message describes it. */
  ENTZ_FAILED
} entz_status;

typedef enum entz_limit { ENTZ_LIMIT_NONE, ENTZ_LIMIT_MEMORY, ENTZ_LIMIT_OUTPUT } entz_limit;

enum {
  ENTZ_METHOD_AUTOMATIC,
  ENTZ_METHOD_STORED,
  ENTZ_METHOD_HUFFMAN,
  ENTZ_METHOD_ARITHMETIC,
  ENTZ_METHOD_LZ,
  ENTZ_METHOD_MIXING
};
enum { ENTZ_CODE_HUFFMAN, ENTZ_CODE_FANO, ENTZ_CODE_SHANNON };

/* As in <entz/options.hpp>. Start from entz_default_options(); a null pointer stands for those.
   Decoding uses only threads and the two limits. This struct never grows: the calls that end in
   _with take every option. */
typedef struct entz_options {
  int level;
  int method;
  int order;
  unsigned threads;
  int code;
  size_t block_size;
  uint64_t memory_limit;
  uint64_t output_limit;
} entz_options;

ENTZ_API entz_options entz_default_options(void);

/* Such as "1.0.0". */
ENTZ_API const char* entz_version(void);
/* The message of this thread's last failed call, valid until the next one fails. */
ENTZ_API const char* entz_error_message(void);
/* The limit that it ran into, if its status was ENTZ_OVER_LIMIT. */
ENTZ_API entz_limit entz_error_limit(void);

/* The most that entz_compress writes for `size` bytes, unless blocks are set below 128 KiB. */
ENTZ_API size_t entz_compress_bound(size_t size);
/* What the headers of `in` claim. Nothing is decoded, so limit it before you allocate. */
ENTZ_API entz_status entz_decoded_size(const void* in, size_t in_size, uint64_t* size);

ENTZ_API entz_status entz_compress(const void* in, size_t in_size, void* out, size_t out_size,
                                   size_t* written, const entz_options* options);
ENTZ_API entz_status entz_decompress(const void* in, size_t in_size, void* out, size_t out_size,
                                     size_t* written, const entz_options* options);

/* An encoder or a decoder. After each write, flush or finish, read until the size is 0. A failure
   stays until reset. */
typedef struct entz_stream entz_stream;

/* On failure, *stream is null. */
ENTZ_API entz_status entz_encoder_new(entz_stream** stream, const entz_options* options);
ENTZ_API entz_status entz_decoder_new(entz_stream** stream, const entz_options* options);

/* The same four with options as text, such as "level=9,threads=2", or null for the defaults.
     Encoding: level, threads, method, order, code, block-size, memory, long.
     Decoding: threads, memory, max-output.
   A key that this library does not know is ENTZ_BAD_OPTION. */
ENTZ_API entz_status entz_compress_with(const void* in, size_t in_size, void* out, size_t out_size,
                                        size_t* written, const char* options);
ENTZ_API entz_status entz_decompress_with(const void* in, size_t in_size, void* out,
                                          size_t out_size, size_t* written, const char* options);
ENTZ_API entz_status entz_encoder_new_with(entz_stream** stream, const char* options);
ENTZ_API entz_status entz_decoder_new_with(entz_stream** stream, const char* options);

/* Accepts null. */
ENTZ_API void entz_stream_free(entz_stream* stream);

/* Takes the start of `in`, and sets *taken to how much. */
ENTZ_API entz_status entz_stream_write(entz_stream* stream, const void* in, size_t size,
                                       size_t* taken);
/* Points *out at the next run of output, which is valid until the next call on this stream. */
ENTZ_API entz_status entz_stream_read(entz_stream* stream, const void** out, size_t* size);
/* Makes the output for all input so far available. */
ENTZ_API entz_status entz_stream_flush(entz_stream* stream);
/* Declares the end of the input. The stream is sound only if the reads after this succeed. */
ENTZ_API entz_status entz_stream_finish(entz_stream* stream);
/* Starts again with the same options. */
ENTZ_API entz_status entz_stream_reset(entz_stream* stream);

#ifdef __cplusplus
}
#endif

#endif
