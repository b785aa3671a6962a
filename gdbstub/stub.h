/* The GDB Remote Serial Protocol for one machine: bytes in, bytes out. The stub does no I/O and
 * never waits. It serves one client at a time, and outlives them. */
#ifndef GDBSTUB_STUB_H
#define GDBSTUB_STUB_H

#include "core/debug/machine.h"
#include "core/support/buffer.h"

enum {
    GDB_PACKET_SIZE = 0x20000, /* the longest payload, in either direction */
    /* Once this much output waits, the stub makes no more until it has been taken. */
    GDB_OUTPUT_MARK = 0x4000,
};

/* What the stub needs from the outside. */
struct gdb_services {
    void *context;
    /* Loads `path`, or the server's own program if it is "", into the machine again. With no
     * arguments, the program gets the server's. A failure, which it logs, changes nothing. */
    bool (*restart)(void *context, const char *path, int argc, const char *const *argv,
                    struct error *error);
    /* Resets the machine and what the host keeps for it. */
    void (*reset)(void *context);
    /* Brings the symbol file up to date with the program's source. Appends lines for the user. */
    bool (*rebuild)(void *context, struct buffer *messages);
    /* Why the host last refused a request. */
    const char *(*refusal)(void *context);
    /* Whether the terminal that the debugger reads is known to neither echo nor edit lines. */
    bool (*terminal_is_raw)(void *context);
    /* Notes whether the present monitor command has moved the machine, which no packet can tell a
     * debugger. True if it will find out by other means. */
    bool (*note_move)(void *context, bool moved);
    /* Shows a sentence to whoever watches the server. */
    void (*log)(void *context, const char *sentence);
};

struct gdb_options {
    bool outlives_client;     /* so a debugger that quits should detach rather than kill */
    bool input_from_client;   /* the guest's console has no other keyboard */
    bool log_reaches_client;  /* the debugger's user sees the log, at once */
    bool ends_lines_at_stops; /* for a person, since GDB prints over or after an unfinished one */
    const char *symbol_file;  /* to offer a debugger that came without one, or NULL */
};

struct gdb_stub;

/* NULL if memory ran out. The machine must outlive the stub. */
struct gdb_stub *gdb_stub_create(struct machine *machine, struct gdb_options options,
                                 struct gdb_services services);
void gdb_stub_destroy(struct gdb_stub *stub);

/* Takes bytes from the client and returns how many. Offer the rest again once the output has been
 * taken and gdb_stub_work has been called. */
size_t gdb_stub_receive(struct gdb_stub *stub, const uint8_t *bytes, size_t length);

/* Bytes for the client; the caller removes those that it has sent. Console text is batched until
 * this is called. */
struct buffer *gdb_stub_output(struct gdb_stub *stub);

enum gdb_activity {
    GDB_HALTED,      /* nothing happens until the client asks */
    GDB_WORKING,     /* call gdb_stub_work again */
    GDB_NEEDS_INPUT, /* call it again when the console or the client has sent something */
    GDB_CONGESTED,   /* call it again when the output has been taken, or the console has room */
    GDB_PARKED,      /* running, in name only, until the client interrupts */
};

/* Runs the machine, or a long command, for about `budget` instructions. While `console_full`, the
 * guest is held, though it can be interrupted. */
enum gdb_activity gdb_stub_work(struct gdb_stub *stub, uint64_t budget, bool console_full);

enum gdb_link {
    GDB_LINK_SILENT,   /* no well-formed packet has come yet */
    GDB_LINK_OPEN,     /* a debugger is there */
    GDB_LINK_FINISHED, /* send the output, then close */
    GDB_LINK_FOREIGN,  /* it opened like another protocol: close */
};

enum gdb_link gdb_stub_link(const struct gdb_stub *stub);

/* The client is gone: its breakpoints go, and the machine halts unless it was detached. Whatever
 * is received next comes from a new client. */
void gdb_stub_disconnect(struct gdb_stub *stub);

/* Mirrors guest output to the debugger, and is false if none is attached. */
bool gdb_stub_console_write(struct gdb_stub *stub, const void *bytes, size_t length);

/* Input that came through the debugger, as HOST_CONSOLE_READ gives it. */
int64_t gdb_stub_console_read(struct gdb_stub *stub, void *target, size_t length);

#endif
