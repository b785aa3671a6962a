/* Reading and writing the files that the user named, whole and with waiting. */
#ifndef NET_WHOLE_FILE_H
#define NET_WHOLE_FILE_H

#include "core/support/buffer.h"
#include "core/support/error.h"

/* Appends a file, or all that comes from a pipe, of at most `limit` bytes. */
bool read_whole_file(const char *path, size_t limit, struct buffer *contents, struct error *error);

/* Replaces a file in one step, so that a failure leaves the old one. A new file gets `mode`, less
 * the umask. What is not a regular file, such as /dev/stdout, is written to instead. */
bool replace_file(const char *path, const void *data, size_t length, unsigned mode,
                  struct error *error);

/* Whether replace_file can be expected to work, for asking before long work. */
bool can_replace_file(const char *path, struct error *error);

/* An emptied file, or stdout or stderr where they stand if `path` names one. -1 with errno set. */
int open_for_writing(const char *path);

/* False with errno set. */
bool write_fully(int descriptor, const void *data, size_t length);

bool is_same_file(const char *one, const char *other);

#endif
