/* Relays the guest's console, and the stub's own remarks, to and from the debugger. */
#ifndef GDBSTUB_RELAY_H
#define GDBSTUB_RELAY_H

#include "gdbstub/encoding.h"

struct gdb_stub;

struct relay {
    struct buffer output; /* waits until the protocol allows an O packet */
    bool mid_line;
    struct buffer prompt; /* the end of the guest's unfinished line, even if a stop cut it off */
    struct buffer input;  /* waits for the guest */
    bool input_ends;      /* after that, the guest reads an end of file */
    /* How much of those two was queued since the guest last ran, and so is for the next run too. */
    size_t fresh_input;
    bool fresh_end;
    bool reading;        /* GDB has been asked to read its terminal, and has not replied */
    struct buffer line;  /* what it has sent of that so far */
    struct buffer typed; /* from a raw terminal, and not yet ended by Enter */
};

void relay_forget_client(struct relay *relay);
void relay_free(struct relay *relay);

/* The program starts again: what the last run left unread goes. */
void relay_restart(struct relay *relay);

void relay_end_line(struct relay *relay);

/* Queues a line of the stub's own, on a line of its own. */
PRINTF_LIKE(2) void relay_say(struct gdb_stub *stub, const char *format, ...);

/* Tells the user something at a time when the protocol has no room for it. */
void relay_announce(struct gdb_stub *stub, const char *sentence);
void relay_pass_on_notice(struct gdb_stub *stub);

/* Sends what is queued. Only valid before a stop reply or the end of a monitor command. */
void relay_flush(struct gdb_stub *stub);

/* The guest waits for input: gets it from the client, if that is where it comes from. */
void relay_ask_for_input(struct gdb_stub *stub);

/* Edits the line being typed, and hands it to the guest at Enter. */
void relay_take_keys(struct gdb_stub *stub, struct bytes keys);

/* Takes a memory write that is part of GDB's answer, in place of the guest's memory. */
bool relay_take_write(struct relay *relay, uint64_t address, struct bytes data);

#endif
