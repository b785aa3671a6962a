/* A temporary folder that only this user can enter, for what `debug` hands to GDB. Its paths go
 * into GDB commands, so they have only plain characters. */
#ifndef NET_CLI_PRIVATE_FOLDER_H
#define NET_CLI_PRIVATE_FOLDER_H

#include "core/support/error.h"

enum { PRIVATE_FOLDER_SIZE = 80, PRIVATE_NAME_LIMIT = 64 };

/* A path is "" while there is no such thing. */
struct private_folder {
    char path[PRIVATE_FOLDER_SIZE];
    char socket[PRIVATE_FOLDER_SIZE + sizeof "/gdb"]; /* for a listener to make and remove */
    char link[PRIVATE_FOLDER_SIZE + PRIVATE_NAME_LIMIT + sizeof "/.elf"];
};

bool private_folder_open(struct private_folder *folder, struct error *error);

/* Makes `link`, which leads to `program` and is named after its source: sum.elf for sum.s. */
bool private_folder_link(struct private_folder *folder, const char *program, const char *source,
                         struct error *error);

void private_folder_remove_if_empty(struct private_folder *folder);

/* Accepts a zeroed one. */
void private_folder_close(struct private_folder *folder);

#endif
