/* The monitor commands. Each writes to the console, and a refusal says why there. */
#ifndef GDBSTUB_MONITOR_MONITOR_H
#define GDBSTUB_MONITOR_MONITOR_H

#include "gdbstub/state.h"

/* `line` is what follows the command's name. ANSWER_MALFORMED makes the caller show the usage. */
typedef enum answer monitor_command(struct gdb_stub *stub, char *line);

/* control.c */
monitor_command monitor_halt, monitor_reset, monitor_rebuild, monitor_catch_traps,
    monitor_stop_at_exit, monitor_check, monitor_input, monitor_end_input;

/* history.c */
monitor_command monitor_icount, monitor_history, monitor_goto, monitor_mark, monitor_marks,
    monitor_last_write;

/* explain.c */
monitor_command monitor_explain, monitor_trail, monitor_explain_trap;

/* monitor.c */

/* Sets the machine going; `on_arrival` finishes the command when it gets there. */
enum answer monitor_travel(struct gdb_stub *stub, struct resume resume,
                           enum answer (*on_arrival)(struct gdb_stub *stub));
enum answer monitor_arrive(struct gdb_stub *stub, struct stop stop);

/* To be called when a command has changed the machine behind the debugger's back. */
void monitor_moved(struct gdb_stub *stub);

/* words.c */

/* Cuts the next word off the line; "" at its end. */
const char *take_word(char **line);
/* Decimal, or hex after 0x. */
bool parse_integer(const char *word, uint64_t *count);
/* Takes the whole line, which must be "on" or "off". */
bool parse_switch(char *line, bool *on);

struct place {
    uint32_t address;
    uint32_t size; /* a symbol's, else 0 */
};

/* A number, symbol or $register, with an optional offset. A failure is explained. */
bool parse_place(struct gdb_stub *stub, const char *word, struct place *place);

#endif
