/* What a server serves: a guest, the stub in front of it, and the services between the two. */
#ifndef NET_SERVER_TARGET_H
#define NET_SERVER_TARGET_H

#include "gdbstub/stub.h"
#include "net/guest.h"
#include "net/server/memory_file.h"

/* What it points to must outlive the target. */
struct target_setup {
    const struct guest_options *guest;
    const struct program_files *program;
    struct word_list arguments;
    struct gdb_options stub;
    /* If set, the debugger runs the file `after_monitor`, which holds these after a move. */
    const char *refresh_commands;
    bool offers_symbols;  /* of a source program, to a debugger that has none */
    bool shares_terminal; /* with the debugger */
    bool quiet;           /* the debugger draws on all of it, so nothing is logged */
};

struct target {
    struct target_setup setup;
    struct guest guest;
    struct gdb_stub *stub;
    struct memory_file symbols; /* the ELF file of a program that was given as source */
    struct memory_file after_monitor;
};

/* Says why if it fails. A zeroed `target` must not move until target_close, which is due anyway. */
bool target_open(struct target *target, uv_loop_t *loop, const struct target_setup *setup);
void target_close(struct target *target);

#endif
