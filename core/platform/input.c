#include "core/platform/input.h"

#include "core/hart/csr.h"

enum {
    SPIN_STEPS = 100,        /* polls at most this far apart make a spin */
    SPIN_SETTLES = 4,        /* by now a loop that only waits has repeated its registers */
    SPIN_ENDLESS = 1 << 20,  /* a loop that counts this far is taken to have no time-out */
    SPIN_HOPELESS = 1 << 16, /* a wait after the end of the input is given up */
};

static int64_t read_console(struct call *call, void *bytes, uint32_t size, unsigned flags) {
    return call_host(call,
                     (struct host_request){
                         .op = HOST_CONSOLE_READ, .flags = flags, .target = bytes, .length = size});
}

uint8_t input_take(struct platform_state *state) {
    uint8_t byte = state->receiver.byte;
    if (state->receiver.has_byte)
        state->receiver = (struct receiver){0};
    return byte;
}

int64_t input_read(struct call *call, uint8_t *bytes, uint32_t size, unsigned flags) {
    if (size == 0)
        return 0;
    if (!call->state->receiver.has_byte)
        return read_console(call, bytes, size, flags);
    bytes[0] = input_take(call->state);
    if (!(flags & HOST_READ_LINE) || bytes[0] == '\n' || size == 1)
        return 1;
    int64_t rest = read_console(call, bytes + 1, size - 1, flags);
    return rest < 0 ? rest : rest + 1;
}

int input_read_byte(struct call *call) {
    uint8_t byte = 0;
    return input_read(call, &byte, 1, 0) == 1 ? byte : -1;
}

void input_note_activity(struct platform_state *state) {
    state->receiver.spins = 0;
    state->receiver.ended = false;
}

static uint32_t hash_registers(const struct hart *hart) {
    uint32_t hash = hart->pc;
    for (unsigned i = 0; i < REG_COUNT; i++)
        hash = (hash << 7 | hash >> 25) * 0x9e3779b1U + hart->x[i];
    return hash;
}

static bool timer_can_interrupt(const struct hart *hart) {
    return hart->csr.mie >> INTERRUPT_TIMER & 1;
}

/* Counts the poll, and tells whether it repeats the last one exactly. */
static bool note_poll(struct call *call) {
    struct receiver *receiver = &call->state->receiver;
    const struct hart *hart = call->hart;
    if (hart->steps - receiver->last_poll > SPIN_STEPS || timer_can_interrupt(hart))
        input_note_activity(call->state);
    uint32_t registers = hash_registers(hart);
    bool repeats = receiver->spins > 0 && registers == receiver->registers;
    receiver->last_poll = hart->steps;
    receiver->registers = registers;
    receiver->polls += receiver->polls < UINT32_MAX;
    receiver->spins++;
    return repeats;
}

static void receive(struct call *call, unsigned flags) {
    struct receiver *receiver = &call->state->receiver;
    uint8_t byte = 0;
    receiver->has_byte = read_console(call, &byte, 1, flags) == 1;
    receiver->byte = byte;
    receiver->ended = !receiver->has_byte && !(flags & HOST_READ_POLL);
}

/* What a poll of the host finds depends on when the input arrives; what a wait finds does not. So
 * the first polls find nothing, until it is clear which of the two the guest is doing. */
void input_poll(struct call *call) {
    struct receiver *receiver = &call->state->receiver;
    if (receiver->has_byte)
        return;
    bool repeats = note_poll(call);
    if (receiver->ended) {
        if (repeats && receiver->spins >= SPIN_HOPELESS)
            call_fail(call, "the program keeps waiting for console input, but the input has ended");
    } else if (repeats || receiver->spins >= SPIN_ENDLESS) {
        receive(call, 0);
    } else if (receiver->polls > receiver->spins || receiver->spins > SPIN_SETTLES) {
        receive(call, HOST_READ_POLL);
    }
}
