/* Z and z: breakpoints and watchpoints. */
#include "gdbstub/packets/packets.h"

enum { FIRST_WATCH_TYPE = BREAKPOINT_KINDS };

static const unsigned watch_kinds[] = {ACCESS_WRITE, ACCESS_READ, ACCESS_READ | ACCESS_WRITE};

struct point {
    uint64_t type;
    /* A breakpoint's "length" is its kind, which GDB and LLDB choose differently: it is ignored. */
    struct range range;
};

static struct point scan_point(struct scan *args) {
    struct point point = {.type = scan_number(args)};
    scan_expect(args, ",");
    point.range = scan_range(args, ",");
    return point;
}

static enum answer check_point(struct point point, const struct scan *args) {
    if (point.type >= FIRST_WATCH_TYPE + COUNT(watch_kinds))
        return ANSWER_UNSUPPORTED;
    if (point.type < FIRST_WATCH_TYPE)
        point.range.length = 1;
    if (!scan_finished(args) || point.range.length == 0)
        return ANSWER_MALFORMED;
    bool fits = range_is_in_memory(point.range) && point.range.length <= UINT32_MAX;
    return fits ? ANSWER_OK : ANSWER_BAD_ADDRESS;
}

static struct access watched_by(struct point point) {
    return (struct access){.address = (uint32_t)point.range.address,
                           .size = (uint32_t)point.range.length,
                           .kind = watch_kinds[point.type - FIRST_WATCH_TYPE]};
}

/* One or more of Xlength,code, with nothing between them. */
static void scan_expressions(struct scan *args, struct buffer *list) {
    do {
        uint64_t length = scan_number(args);
        scan_expect(args, ",");
        breakpoint_script_add(list, scan_hex_bytes(args, length));
    } while (scan_accept(args, "X"));
}

static struct breakpoint_script scan_script(struct scan *args) {
    struct breakpoint_script script = {0};
    if (scan_accept(args, ";X"))
        scan_expressions(args, &script.conditions);
    if (scan_accept(args, ";cmds:")) {
        scan_number(args); /* whether they outlast the connection, which no breakpoint does */
        scan_expect(args, ",X");
        scan_expressions(args, &script.commands);
    }
    return script;
}

/* Ztype,address,length[;conditions][;cmds:persist,commands] */
enum answer packet_insert_point(struct gdb_stub *stub, struct scan *args) {
    struct point point = scan_point(args);
    if (point.type >= FIRST_WATCH_TYPE) {
        enum answer answer = check_point(point, args);
        if (answer == ANSWER_OK && !machine_add_watchpoint(stub->machine, watched_by(point)))
            return ANSWER_NO_MEMORY;
        return answer;
    }
    struct breakpoint_script script = scan_script(args);
    enum answer answer = check_point(point, args);
    if (answer == ANSWER_OK && !breakpoints_insert(stub, (enum breakpoint_kind)point.type,
                                                   (uint32_t)point.range.address, script))
        answer = ANSWER_NO_MEMORY;
    if (answer != ANSWER_OK)
        breakpoint_script_free(&script);
    return answer;
}

enum answer packet_remove_point(struct gdb_stub *stub, struct scan *args) {
    struct point point = scan_point(args);
    enum answer answer = check_point(point, args);
    if (answer != ANSWER_OK)
        return answer;
    if (point.type < FIRST_WATCH_TYPE)
        breakpoints_remove(stub, (enum breakpoint_kind)point.type, (uint32_t)point.range.address);
    else
        machine_remove_watchpoint(stub->machine, watched_by(point));
    return ANSWER_OK;
}
