/* The packet handlers, by family. Each reads all its arguments before it changes anything. */
#ifndef GDBSTUB_PACKETS_PACKETS_H
#define GDBSTUB_PACKETS_PACKETS_H

#include "gdbstub/state.h"

typedef enum answer packet_handler(struct gdb_stub *stub, struct scan *args);

/* table.c */
packet_handler packets_dispatch;

/* features.c */
packet_handler packet_supported, packet_start_no_ack, packet_extended_mode, packet_host_info,
    packet_thread_suffix, packet_list_threads_in_stops;

/* description.c */
packet_handler packet_read_features, packet_read_program_name;

/* threads.c */
packet_handler packet_select_thread, packet_thread_alive, packet_thread_name, packet_first_thread;
/* Reads a thread id, and says whether it takes in the one thread there is. */
bool scan_thread(struct scan *args);

/* registers.c */
packet_handler packet_read_registers, packet_write_registers, packet_read_register,
    packet_write_register;
void put_register(struct gdb_stub *stub, uint32_t number);

/* memory.c */
packet_handler packet_read_hex, packet_read_binary, packet_write_hex, packet_write_binary;
struct range {
    uint64_t address, length;
};
struct range scan_range(struct scan *args, const char *separator);
bool range_is_in_memory(struct range range);

/* survey.c */
packet_handler packet_checksum, packet_search;
enum answer survey_continue(struct gdb_stub *stub);

/* points.c */
packet_handler packet_insert_point, packet_remove_point;

/* resume.c */
packet_handler packet_continue, packet_continue_with_signal, packet_step, packet_step_with_signal,
    packet_resume_actions, packet_reverse_continue, packet_reverse_step;
void resume_interrupt(struct gdb_stub *stub);

/* stop_reply.c */
packet_handler packet_stop_reason;
/* Ends a resume. */
enum answer stop_report(struct gdb_stub *stub, struct stop stop);
/* From now on the machine counts as halted for no reason of its own. */
void stop_forget(struct gdb_stub *stub);
/* The last stop again. */
enum answer stop_reply(struct gdb_stub *stub);

/* process.c */
packet_handler packet_attached, packet_attach, packet_detach, packet_kill, packet_kill_process,
    packet_run, packet_restart;
void process_attach(struct gdb_stub *stub);
void process_end(struct gdb_stub *stub);

/* ../relay.c */
packet_handler packet_file_io_reply;

/* ../monitor/monitor.c */
packet_handler packet_monitor;

#endif
