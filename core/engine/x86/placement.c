#include "core/engine/x86/placement.h"

const uint8_t slot_registers[SLOT_COUNT] = {RDX, RBX, RSI, RDI, R8, R9, R10, R11, R12, R13, R14};

/* What compilers use most, outside loops: the registers that compressed instructions can name, and
 * sp. */
const struct placement home_placement = {
    {REG_A5, REG_A4, REG_A0, REG_A3, REG_A1, REG_A2, REG_S0, REG_S1, REG_SP, REG_S2, REG_A6},
    UINT32_MAX};

static struct operand in_hart(unsigned guest) {
    struct operand operand = IN_HART(x);
    operand.value += (int32_t)(guest * sizeof(uint32_t));
    return operand;
}

unsigned placement_slot(const struct placement *placement, unsigned guest) {
    unsigned slot = 0;
    while (slot < SLOT_COUNT && placement->guests[slot] != guest)
        slot++;
    return slot;
}

struct operand placement_operand(const struct placement *placement, unsigned guest) {
    if (guest == REG_ZERO)
        return immediate(0);
    unsigned slot = placement_slot(placement, guest);
    return slot < SLOT_COUNT ? in_register(slot_registers[slot]) : in_hart(guest);
}

static bool needs_store(const struct placement *from, const struct placement *to, unsigned slot) {
    unsigned guest = from->guests[slot];
    bool stays_dirty = to->guests[slot] == guest && (to->dirty >> guest & 1);
    return (from->dirty >> guest & 1) && !stays_dirty;
}

bool placement_differs(const struct placement *from, const struct placement *to) {
    for (unsigned slot = 0; from != to && slot < SLOT_COUNT; slot++) {
        if (from->guests[slot] != to->guests[slot] || needs_store(from, to, slot))
            return true;
    }
    return false;
}

void placement_change(struct emitter *out, const struct placement *from,
                      const struct placement *to) {
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        if (needs_store(from, to, slot))
            emit(out, X86_STORE, slot_registers[slot], in_hart(from->guests[slot]));
    }
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        if (from->guests[slot] != to->guests[slot])
            emit(out, X86_LOAD, slot_registers[slot], in_hart(to->guests[slot]));
    }
}

void placement_load_home(struct emitter *out) {
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        emit(out, X86_LOAD, slot_registers[slot], in_hart(home_placement.guests[slot]));
}

void placement_store_home(struct emitter *out) {
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        emit(out, X86_STORE, slot_registers[slot], in_hart(home_placement.guests[slot]));
}
