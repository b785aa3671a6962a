/* A file that other processes of the same user can open by its path, and that lives in memory: it
 * is gone when this process is, however that ends. */
#ifndef NET_SERVER_MEMORY_FILE_H
#define NET_SERVER_MEMORY_FILE_H

#include "core/support/buffer.h"
#include "core/support/error.h"

/* A zeroed one has no contents yet. */
struct memory_file {
    char path[48];
    int descriptor;
    struct buffer contents;
};

/* Takes the contents. If they are new, the file is replaced and gets a later time. */
bool memory_file_set(struct memory_file *file, struct buffer contents, struct error *error);

void memory_file_close(struct memory_file *file);

#endif
