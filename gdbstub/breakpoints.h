/* The client's breakpoints, with the conditions and commands that the stub runs for it. */
#ifndef GDBSTUB_BREAKPOINTS_H
#define GDBSTUB_BREAKPOINTS_H

#include "core/support/address_map.h"
#include "gdbstub/encoding.h"

struct gdb_stub;

/* Z0 and Z1 work alike, but each is inserted and removed on its own. */
enum breakpoint_kind { BREAKPOINT_SOFTWARE, BREAKPOINT_HARDWARE, BREAKPOINT_KINDS };

/* Each buffer is a list of agent expressions. */
struct breakpoint_script {
    struct buffer conditions, commands;
};

struct breakpoint {
    uint32_t address;
    bool inserted[BREAKPOINT_KINDS];
    struct breakpoint_script scripts[BREAKPOINT_KINDS];
};

struct breakpoints {
    struct address_map positions; /* one more than the index in `all` */
    ARRAY(struct breakpoint) all;
    size_t script_bytes;
};

void breakpoint_script_add(struct buffer *list, struct bytes expression);
void breakpoint_script_free(struct breakpoint_script *script);

/* Replaces one of that kind at the address. It takes the script, unless there is no room. */
bool breakpoints_insert(struct gdb_stub *stub, enum breakpoint_kind kind, uint32_t address,
                        struct breakpoint_script script);
void breakpoints_remove(struct gdb_stub *stub, enum breakpoint_kind kind, uint32_t address);

/* Removes them all, and the watchpoints too. */
void breakpoints_clear(struct gdb_stub *stub);

#endif
