/* A machine joined to the outside: its console, its files, and where its program comes from. */
#ifndef NET_GUEST_H
#define NET_GUEST_H

#include "core/debug/machine.h"
#include "net/console.h"
#include "net/files.h"
#include "net/loader.h"

struct word_list {
    const char **items;
    size_t count;
};

struct guest_options {
    struct machine_options machine;
    bool check;
    uint64_t output_limit;
    struct word_list allowed_directories;
};

struct guest {
    struct machine *machine;
    struct console *console;
    struct files *files;
};

/* The machine starts with empty memory. `guest` must not move until it is closed. */
bool guest_open(struct guest *guest, uv_loop_t *loop, const struct guest_options *options,
                struct error *error);

/* Also after a failed guest_open. The loop must run once more to finish the release. */
void guest_close(struct guest *guest);

/* Reads the program and starts afresh; with no paths, memory is empty. `arguments` are those after
 * argv[0]. Appends lines for the user to `messages`. A failure leaves the guest as it was. */
bool guest_load(struct guest *guest, const struct program_files *files, struct word_list arguments,
                struct buffer *messages);

/* The sentence that explains a STOP_HOST_REFUSED. */
const char *guest_refusal(const struct guest *guest);

#endif
