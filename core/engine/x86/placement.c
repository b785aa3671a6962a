#include "core/engine/x86/placement.h"

const uint8_t slot_registers[SLOT_COUNT] = {RDX, RBX, RSI, RDI, R8, R9, R10, R11, R12, R13, R14};

/* What compilers use most, outside loops: the registers that compressed instructions can name, and
 * sp. */
const struct placement home_placement = {
    {REG_A5, REG_A4, REG_A0, REG_A3, REG_A1, REG_A2, REG_S0, REG_S1, REG_SP, REG_S2, REG_A6},
    UINT32_MAX};

/* From xmm2 on: fa0-fa5, ft0-ft3 and fs0-fs3. */
static const uint8_t copied_floats[] = {10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 8, 9, 18, 19};

struct operand placement_float_in_hart(unsigned number, bool upper_half) {
    struct operand operand = IN_HART(f);
    operand.value += (int32_t)(number * sizeof(uint64_t)) + (upper_half ? 4 : 0);
    return operand;
}

struct operand placement_float(unsigned number) {
    const uint8_t *copied = memchr(copied_floats, (int)number, sizeof copied_floats);
    return copied ? in_register(XMM2 + (unsigned)(copied - copied_floats))
                  : placement_float_in_hart(number, false);
}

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
    if (guest == REG_ZERO || !(from->dirty >> guest & 1))
        return false;
    return !(to->dirty >> guest & 1) ||
           (to->guests[slot] != guest && placement_slot(to, guest) == SLOT_COUNT);
}

static bool needs_value(const struct placement *from, const struct placement *to, unsigned slot) {
    return to->guests[slot] != REG_ZERO && to->guests[slot] != from->guests[slot];
}

bool placement_differs(const struct placement *from, const struct placement *to) {
    for (unsigned slot = 0; from != to && slot < SLOT_COUNT; slot++) {
        if (needs_value(from, to, slot) || needs_store(from, to, slot))
            return true;
    }
    return false;
}

struct move {
    uint8_t to;
    struct operand from;
};

static bool is_read_by_any(const struct move *moves, unsigned count, unsigned reg) {
    while (count > 0 && !is_register(moves[count - 1].from, reg))
        count--;
    return count > 0;
}

/* Makes the moves as if all at once. A cycle is broken through rcx. */
static void emit_moves(struct emitter *out, struct move *moves, unsigned count) {
    while (count > 0) {
        unsigned ready = 0;
        while (ready < count && is_read_by_any(moves, count, moves[ready].to))
            ready++;
        if (ready < count) {
            emit_move(out, in_register(moves[ready].to), moves[ready].from);
            moves[ready] = moves[--count];
        } else {
            emit_move(out, in_register(RCX), moves[0].from);
            moves[0].from = in_register(RCX);
        }
    }
}

void placement_change(struct emitter *out, const struct placement *from,
                      const struct placement *to) {
    struct move moves[SLOT_COUNT];
    unsigned count = 0;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        if (needs_store(from, to, slot))
            emit(out, X86_STORE, slot_registers[slot], in_hart(from->guests[slot]));
        if (needs_value(from, to, slot))
            moves[count++] =
                (struct move){slot_registers[slot], placement_operand(from, to->guests[slot])};
    }
    emit_moves(out, moves, count);
}

void placement_load_home(struct emitter *out) {
    for (unsigned i = 0; i < COUNT(copied_floats); i++)
        emit(out, X86_LOADSD, XMM2 + i, placement_float_in_hart(copied_floats[i], false));
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        emit(out, X86_LOAD, slot_registers[slot], in_hart(home_placement.guests[slot]));
}

void placement_store_home(struct emitter *out) {
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        emit(out, X86_STORE, slot_registers[slot], in_hart(home_placement.guests[slot]));
}
