/* What the parts of the stub share. */
#ifndef GDBSTUB_STATE_H
#define GDBSTUB_STATE_H

#include "gdbstub/breakpoints.h"
#include "gdbstub/encoding.h"
#include "gdbstub/framing.h"
#include "gdbstub/monitor/marks.h"
#include "gdbstub/relay.h"
#include "gdbstub/stub.h"

/* How a packet is answered. */
enum answer {
    ANSWER_OK,
    ANSWER_REPLY, /* with what is in `reply` */
    ANSWER_NONE,  /* later, by a task, or never */
    ANSWER_UNSUPPORTED,
    ANSWER_MALFORMED,
    ANSWER_BAD_ADDRESS,
    ANSWER_REFUSED,
    ANSWER_NO_PROCESS,
    ANSWER_NO_MEMORY,
};

/* Work that takes more than a moment. There is one at most, and it runs in slices. */
enum task {
    TASK_NONE,
    TASK_RESUME,   /* the client awaits a stop reply */
    TASK_MONITOR,  /* the machine moves for a monitor command, which `on_arrival` finishes */
    TASK_SURVEY,   /* a checksum or a search over memory */
    TASK_DETACHED, /* the program runs on its own */
    TASK_HALTING,  /* the machine comes to rest, and nobody is told */
};

struct survey {
    uint64_t address, end;
    uint32_t crc;
    struct bytes pattern; /* in the packet, which stays put meanwhile; empty for a checksum */
};

/* What is forgotten when a client goes. */
struct client {
    enum gdb_link link;
    struct framer framer;
    struct buffer output;
    struct buffer last_packet; /* to send again, while acknowledgements are on */
    bool no_acks;
    bool extended;
    bool is_lldb;
    bool lists_threads_in_stops;
    bool bare_binary_reads; /* x replies have no leading b */
    bool takes_error_text;
    bool has_description;
    bool has_process;
    bool stops_at_exit;
    bool has_resumed;
    bool interrupt_queued;
    bool told_of_wait;      /* during this resume */
    unsigned fetches_at_pc; /* two-byte reads of the next instruction, since the last resume */
    struct stop last_stop;
    struct breakpoints breakpoints;
};

struct gdb_stub {
    struct machine *machine;
    struct gdb_options options;
    struct gdb_services services;
    struct client client;
    struct relay relay;
    struct marks marks;
    struct buffer reply;
    struct buffer scratch;
    struct buffer description; /* made when first asked for */
    bool program_ended;        /* it exited or was killed: the next client gets it afresh */
    enum task task;
    bool task_is_new; /* it has not had a slice yet */
    bool task_is_interrupted;
    enum answer (*on_arrival)(struct gdb_stub *stub);
    struct survey survey;
};

/* Frames a packet into the output. */
void stub_send(struct gdb_stub *stub, const struct buffer *payload);
void stub_answer(struct gdb_stub *stub, enum answer answer);

/* Puts fixed text in `reply`. */
enum answer stub_reply(struct gdb_stub *stub, const char *text);

enum answer stub_start_task(struct gdb_stub *stub, enum task task);
void stub_interrupt(struct gdb_stub *stub);

/* Stops a program that runs on its own; does nothing otherwise. */
void stub_halt_detached(struct gdb_stub *stub);

/* Takes away all that could stop a program with no debugger to stop for. */
void stub_remove_stops(struct gdb_stub *stub);

#endif
