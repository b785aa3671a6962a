/* The host files that a guest or a client may reach: those under the --allow-dir directories. */
#ifndef NET_FILES_H
#define NET_FILES_H

#include "core/platform/host.h"
#include "core/support/buffer.h"
#include "core/support/error.h"

/* Limits on what one run of a guest may do to the disk. */
enum { FILES_MAX_CREATED = 1024, FILES_MAX_WRITTEN = 256 << 20 };

struct files;

/* With no directories, every path is refused. NULL if one of them cannot be opened. */
struct files *files_create(const char *const *directories, size_t count, struct error *error);

/* Accepts NULL. */
void files_destroy(struct files *files);

/* For a new run of the guest: closes its files and starts the limits afresh. */
void files_reset(struct files *files);

/* Serves any request but the two for the console, and never waits. The first path that lies outside
 * the directories is explained on stderr. */
int64_t files_call(struct files *files, const struct host_request *request);

/* Which limit the last HOST_REFUSED met, in a sentence; NULL if there was none. */
const char *files_refusal(const struct files *files);

/* Appends the whole of a regular file of at most `limit` bytes, under the same rules. */
bool files_read_whole(struct files *files, const char *path, size_t limit, struct buffer *contents,
                      struct error *error);

#endif
