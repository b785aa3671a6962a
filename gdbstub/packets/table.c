/* Which packets the stub knows. Any other gets the empty reply. */
#include "gdbstub/packets/packets.h"

enum {
    BARE = 1 << 0,       /* takes no arguments */
    PROCESS = 1 << 1,    /* needs a program that has not ended or been detached */
    IN_FILE_IO = 1 << 2, /* may come while GDB reads the console for the guest */
};

static const struct packet {
    const char *name;
    unsigned flags;
    packet_handler *handle;
    const char *reply; /* in place of a handler, where it never changes */
} packets[] = {
    /* The most frequent come first. */
    {"m", IN_FILE_IO, packet_read_hex, NULL},
    {"vCont", PROCESS, packet_resume_actions, NULL},
    {"Z", PROCESS, packet_insert_point, NULL},
    {"z", 0, packet_remove_point, NULL},
    {"x", IN_FILE_IO, packet_read_binary, NULL},
    {"M", PROCESS | IN_FILE_IO, packet_write_hex, NULL},
    {"X", PROCESS | IN_FILE_IO, packet_write_binary, NULL},
    {"g", BARE, packet_read_registers, NULL},
    {"G", PROCESS, packet_write_registers, NULL},
    {"p", 0, packet_read_register, NULL},
    {"P", PROCESS, packet_write_register, NULL},
    {"bs", BARE | PROCESS, packet_reverse_step, NULL},
    {"bc", BARE | PROCESS, packet_reverse_continue, NULL},
    {"c", PROCESS, packet_continue, NULL},
    {"C", PROCESS, packet_continue_with_signal, NULL},
    {"s", PROCESS, packet_step, NULL},
    {"S", PROCESS, packet_step_with_signal, NULL},
    {"vCont?", BARE, NULL, "vCont;c;C;s;S;r"},
    {"?", BARE, packet_stop_reason, NULL},
    {"F", IN_FILE_IO, packet_file_io_reply, NULL},
    {"H", IN_FILE_IO, packet_select_thread, NULL},
    {"T", PROCESS, packet_thread_alive, NULL},
    {"qfThreadInfo", BARE, packet_first_thread, NULL},
    {"qsThreadInfo", BARE, NULL, "l"},
    {"qC", BARE | PROCESS, NULL, "QC1"},
    {"qThreadExtraInfo", 0, packet_thread_name, NULL},
    {"qCRC", 0, packet_checksum, NULL},
    {"qSearch:memory", 0, packet_search, NULL},
    {"qRcmd", 0, packet_monitor, NULL},
    {"qSupported", 0, packet_supported, NULL},
    {"QStartNoAckMode", BARE, packet_start_no_ack, NULL},
    {"qXfer:features:read", 0, packet_read_features, NULL},
    {"qXfer:exec-file:read", 0, packet_read_program_name, NULL},
    {"qHostInfo", BARE, packet_host_info, NULL},
    {"QThreadSuffixSupported", BARE, packet_thread_suffix, NULL},
    {"QListThreadsInStopReply", BARE, packet_list_threads_in_stops, NULL},
    {"!", BARE, packet_extended_mode, NULL},
    {"qAttached", 0, packet_attached, NULL},
    {"vAttach", 0, packet_attach, NULL},
    {"vRun", 0, packet_run, NULL},
    {"R", 0, packet_restart, NULL},
    {"D", PROCESS | IN_FILE_IO, packet_detach, NULL},
    {"k", BARE | IN_FILE_IO, packet_kill, NULL},
    {"vKill", IN_FILE_IO, packet_kill_process, NULL},
};

/* Arguments follow a one-letter name directly, and a longer one after punctuation. */
static bool accept_name(struct scan *packet, const char *name) {
    struct scan rest = *packet;
    if (*rest.next != (uint8_t)name[0] || !scan_accept(&rest, name))
        return false;
    if (name[1] && scan_has_more(&rest) && *rest.next != ':' && *rest.next != ';' &&
        *rest.next != ',')
        return false;
    *packet = rest;
    return true;
}

enum answer packets_dispatch(struct gdb_stub *stub, struct scan *args) {
    for (size_t i = 0; i < COUNT(packets) && scan_has_more(args); i++) {
        const struct packet *packet = &packets[i];
        if (!accept_name(args, packet->name))
            continue;
        if ((packet->flags & BARE) && !scan_finished(args))
            return ANSWER_MALFORMED;
        if ((packet->flags & PROCESS) && !stub->client.has_process)
            return ANSWER_NO_PROCESS;
        if (stub->relay.reading && !(packet->flags & IN_FILE_IO))
            return ANSWER_REFUSED;
        return packet->handle ? packet->handle(stub, args) : stub_reply(stub, packet->reply);
    }
    return ANSWER_UNSUPPORTED;
}
