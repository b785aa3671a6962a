/* The hart is thread 1, and the only one. */
#include "gdbstub/packets/packets.h"

bool scan_thread(struct scan *args) {
    return scan_accept(args, "-1") || scan_number(args) <= 1; /* all, any, or itself */
}

enum answer packet_thread_alive(UNUSED struct gdb_stub *stub, struct scan *args) {
    bool ours = scan_thread(args);
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    return ours ? ANSWER_OK : ANSWER_REFUSED;
}

enum answer packet_select_thread(struct gdb_stub *stub, struct scan *args) {
    if (!scan_accept(args, "g") && !scan_accept(args, "c"))
        return ANSWER_MALFORMED;
    return packet_thread_alive(stub, args);
}

enum answer packet_thread_name(struct gdb_stub *stub, struct scan *args) {
    static const char name[] = "hart 0";
    scan_expect(args, ",");
    enum answer answer = packet_thread_alive(stub, args);
    put_hex_bytes(&stub->reply, name, strlen(name));
    return answer == ANSWER_OK ? ANSWER_REPLY : answer;
}

/* If a thread is listed after the program has ended, GDB invents a process for it. */
enum answer packet_first_thread(struct gdb_stub *stub, UNUSED struct scan *args) {
    return stub_reply(stub, stub->client.has_process ? "m1" : "l");
}
