/* A stub on a real machine, with a client that is a pair of buffers. */
#ifndef TESTS_UNIT_SUPPORT_STUB_RIG_H
#define TESTS_UNIT_SUPPORT_STUB_RIG_H

#include "gdbstub/stub.h"

/* Where the program's scenes start. Each says what it does in stub_rig.c. */
enum {
    RIG_COUNT = 0x1000,
    RIG_STORE = 0x100c,
    RIG_ECHO = 0x1014,
    RIG_EXIT = 0x1038,
    RIG_PARK = 0x1040,
    RIG_COUNTER = 0x2000, /* a word of data */
};

struct stub_rig {
    struct machine *machine;
    struct gdb_stub *stub;
    enum gdb_activity activity;
    bool terminal_is_raw;
    uint64_t slice_steps;
    struct buffer wire;    /* what the stub has sent */
    struct buffer reply;   /* the last packet that rig_ask got, if it was not console text */
    struct buffer console; /* what that text said */
    struct buffer log;
    struct buffer arguments; /* of the last restart, each in brackets */
};

/* Both abort if memory runs out. The rig must not move. */
void stub_rig_open(struct stub_rig *rig, struct gdb_options options);
void stub_rig_close(struct stub_rig *rig);

/* Back to how stub_rig_open left it, but for the options. */
void stub_rig_restart(struct stub_rig *rig, struct gdb_options options);

/* Gives the stub bytes, and a few slices to work in. */
void rig_feed(struct stub_rig *rig, const void *bytes, size_t length);

/* Clears `wire`, feeds text as it is, and returns all that came back. */
const char *rig_send(struct stub_rig *rig, const char *text);

/* Returns the last packet in `wire`, or "(none)", and moves console text to `console`. */
const char *rig_reply(struct stub_rig *rig);

/* Sends a packet and returns rig_reply. */
PRINTF_LIKE(2) const char *rig_ask(struct stub_rig *rig, const char *format, ...);
const char *rig_monitor(struct stub_rig *rig, const char *command);

#endif
