/* entz for libarchive. Each call stands in for libarchive's call of much the same name, and gives
   its results and messages in the same way.

   `options` is NULL or a list such as "level=9,threads=2".
     Writing: level, threads, method, order, code, block-size, memory, long.
     Reading: threads, memory, max-output. */
#pragma once

#include <archive.h>
#include <entz/export.h>

#include <stddef.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reading. Input that is not entz passes through. The end of the stream is checked on closing, so
   look at the result of archive_read_close. */

ENTZ_API int entz_archive_read_open_filename(struct archive*, const char* path, size_t block_size);
ENTZ_API int entz_archive_read_open_fd(struct archive*, int fd, size_t block_size);
ENTZ_API int entz_archive_read_open_FILE(struct archive*, FILE* file);
ENTZ_API int entz_archive_read_open_memory(struct archive*, const void* buffer, size_t size);

/* The same with options. */

ENTZ_API int entz_archive_read_open_filename_with(struct archive*, const char* path,
                                                  size_t block_size, const char* options);
ENTZ_API int entz_archive_read_open_fd_with(struct archive*, int fd, size_t block_size,
                                            const char* options);
ENTZ_API int entz_archive_read_open_FILE_with(struct archive*, FILE* file, const char* options);
ENTZ_API int entz_archive_read_open_memory_with(struct archive*, const void* buffer, size_t size,
                                                const char* options);

/* Only the read callback is required; zip and 7z also need seek. Unless the handle is already open,
   close is called exactly once, even when this fails. */
ENTZ_API int entz_archive_read_open_callbacks(struct archive*, void* client_data,
                                              archive_open_callback*, archive_read_callback*,
                                              archive_skip_callback*, archive_seek_callback*,
                                              archive_close_callback*, const char* options);

/* Writing. The output is not padded. */

ENTZ_API int entz_archive_write_open_filename(struct archive*, const char* path,
                                              const char* options);
ENTZ_API int entz_archive_write_open_fd(struct archive*, int fd, const char* options);
ENTZ_API int entz_archive_write_open_FILE(struct archive*, FILE* file, const char* options);
ENTZ_API int entz_archive_write_open_memory(struct archive*, void* buffer, size_t size,
                                            size_t* used, const char* options);

/* Only the write callback is required. Unless the handle is already open, free is called exactly
   once, even when this fails. */
ENTZ_API int entz_archive_write_open_callbacks(struct archive*, void* client_data,
                                               archive_open_callback*, archive_write_callback*,
                                               archive_close_callback*, archive_free_callback*,
                                               const char* options);

/* Call this in place of archive_write_close, which drops errors from the very end of the output. */
ENTZ_API int entz_archive_write_close(struct archive*);

/* Filters that run the entz command, for use with libarchive's own open calls. They stack with
   other filters in any order, and cannot seek. */

ENTZ_API int entz_archive_read_support_filter(struct archive*);
ENTZ_API int entz_archive_read_support_filter_with(struct archive*, const char* options);
ENTZ_API int entz_archive_write_add_filter(struct archive*, const char* options);

#ifdef __cplusplus
}
#endif
