/* Setting the machine going, and Ctrl-C. A hart has no signals, so one that comes with a resume is
 * dropped: GDB sends back that of the last fault. */
#include "core/hart/step.h"
#include "gdbstub/packets/packets.h"

/* A GDB that takes the program for Linux never asks for a step. It decodes the instruction, twice,
 * and continues to a breakpoint where it expects pc to go: which is wrong for ecall and mret. */
static bool is_mispredicted_step(const struct gdb_stub *stub) {
    if (stub->client.fetches_at_pc < 2)
        return false;
    const struct hart *hart = machine_hart(stub->machine);
    struct insn insn = hart_fetch(hart);
    return (insn.op == OP_ECALL || insn.op == OP_MRET) &&
           address_map_get(&stub->client.breakpoints.positions, hart->pc + insn.length);
}

static enum answer start(struct gdb_stub *stub, struct resume resume) {
    struct client *client = &stub->client;
    if (resume.kind == RESUME_CONTINUE && is_mispredicted_step(stub))
        resume.kind = RESUME_STEP;
    client->fetches_at_pc = 0;
    machine_resume(stub->machine, resume);
    stub_start_task(stub, TASK_RESUME);
    if (client->interrupt_queued)
        stub_interrupt(stub);
    client->interrupt_queued = false;
    client->has_resumed = true;
    return ANSWER_NONE;
}

void resume_interrupt(struct gdb_stub *stub) {
    struct client *client = &stub->client;
    if (stub->task == TASK_RESUME || stub->task == TASK_MONITOR) {
        stub_interrupt(stub);
        /* GDB still answers a console read that crossed its Ctrl-C. While it waits for that answer
         * to be acknowledged it would discard a stop reply, so with acks on the stop must wait. */
        stub->relay.reading &= !client->no_acks;
    } else {
        /* It crossed a stop reply that GDB may keep to itself, as in the middle of `stepi 1000`.
         * The protocol has it wait for the next resume; LLDB takes any stop as its answer. */
        client->interrupt_queued =
            client->has_resumed && !client->is_lldb && client->last_stop.reason != STOP_INTERRUPTED;
    }
}

static void scan_signal(struct scan *args) {
    uint64_t signal = scan_number(args);
    args->failed |= signal > UINT8_MAX;
}

/* c[address], Csignal[;address], and the same for s and S. */
static enum answer start_at(struct gdb_stub *stub, struct scan *args, enum resume_kind kind,
                            bool has_signal) {
    if (has_signal)
        scan_signal(args);
    bool moves = has_signal ? scan_accept(args, ";") : scan_has_more(args);
    uint64_t address = moves ? scan_number(args) : 0;
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    if (moves &&
        (address > UINT32_MAX || !machine_write_register(stub->machine, MACHINE_REG_PC, address)))
        return ANSWER_BAD_ADDRESS;
    return start(stub, (struct resume){.kind = kind});
}

enum answer packet_continue(struct gdb_stub *stub, struct scan *args) {
    return start_at(stub, args, RESUME_CONTINUE, false);
}

enum answer packet_continue_with_signal(struct gdb_stub *stub, struct scan *args) {
    return start_at(stub, args, RESUME_CONTINUE, true);
}

enum answer packet_step(struct gdb_stub *stub, struct scan *args) {
    return start_at(stub, args, RESUME_STEP, false);
}

enum answer packet_step_with_signal(struct gdb_stub *stub, struct scan *args) {
    return start_at(stub, args, RESUME_STEP, true);
}

static struct resume scan_step_range(struct scan *args) {
    uint64_t begin = scan_number(args);
    scan_expect(args, ",");
    uint64_t end = scan_number(args);
    args->failed |= begin > end || begin > UINT32_MAX || end > HART_MEMORY_SIZE;
    return (struct resume){.kind = begin == end ? RESUME_STEP : RESUME_RANGE,
                           .address = (uint32_t)begin,
                           .length = (uint32_t)MIN(end - begin, UINT32_MAX)};
}

static struct resume scan_action(struct scan *args) {
    uint8_t letter = scan_byte(args);
    if (letter == 'r')
        return scan_step_range(args);
    if (letter == 'C' || letter == 'S')
        scan_signal(args);
    else
        args->failed |= letter != 'c' && letter != 's';
    return (struct resume){.kind = letter == 'c' || letter == 'C' ? RESUME_CONTINUE : RESUME_STEP};
}

/* vCont;action[:thread]... The first action for our thread is the one to run. */
enum answer packet_resume_actions(struct gdb_stub *stub, struct scan *args) {
    struct resume chosen = {0};
    bool found = false;
    while (scan_accept(args, ";")) {
        struct resume action = scan_action(args);
        bool ours = !scan_accept(args, ":") || scan_thread(args);
        if (ours && !found)
            chosen = action;
        found |= ours;
    }
    return scan_finished(args) && found ? start(stub, chosen) : ANSWER_MALFORMED;
}

static enum answer start_reverse(struct gdb_stub *stub, enum resume_kind kind) {
    if (!machine_options(stub->machine)->history_limit)
        return ANSWER_REFUSED;
    return start(stub, (struct resume){.kind = kind});
}

enum answer packet_reverse_continue(struct gdb_stub *stub, UNUSED struct scan *args) {
    return start_reverse(stub, RESUME_REVERSE_CONTINUE);
}

enum answer packet_reverse_step(struct gdb_stub *stub, UNUSED struct scan *args) {
    return start_reverse(stub, RESUME_REVERSE_STEP);
}
