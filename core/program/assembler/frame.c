#include "core/program/assembler/frame.h"

enum { RARS_EXIT = 10, LINUX_EXIT = 93 };

const uint8_t frame_registers[FRAME_SLOTS] = {REG_RA, REG_S0,  REG_S1, REG_S2, REG_S3,
                                              REG_S4, REG_S5,  REG_S6, REG_S7, REG_S8,
                                              REG_S9, REG_S10, REG_S11};

struct frame frame_on_entry(uint8_t link) {
    struct frame frame = {.fp = FRAME_UNKNOWN};
    frame.holders = link ? 1U << link : 0;
    for (unsigned i = 0; i < FRAME_SLOTS; i++) {
        frame.slots[i] = FRAME_UNKNOWN;
        /* Following other registers too would make a new frame at nearly every instruction. */
        frame.intact |= link && i > 0 ? 1U << frame_registers[i] : 0;
    }
    return frame;
}

/* Where in the frame a register plus an offset points. */
static int32_t position(const struct frame *frame, uint8_t base, uint32_t offset) {
    int32_t start = base == REG_SP ? frame->sp : frame->fp;
    if ((base != REG_SP && base != REG_S0) || start == FRAME_UNKNOWN)
        return FRAME_UNKNOWN;
    return (int32_t)((uint32_t)start + offset);
}

static bool is_constant(const struct recent *recent, uint8_t number) {
    return number != REG_ZERO && number == recent->constant_register;
}

static int32_t result_position(const struct frame *frame, const struct recent *recent,
                               struct insn insn) {
    if (insn.op == OP_ADDI)
        return position(frame, insn.rs1, insn.imm);
    if (insn.op == OP_ADD && is_constant(recent, insn.rs1))
        return position(frame, insn.rs2, recent->constant);
    if ((insn.op == OP_ADD || insn.op == OP_SUB) && is_constant(recent, insn.rs2))
        return position(frame, insn.rs1, insn.op == OP_ADD ? recent->constant : -recent->constant);
    return FRAME_UNKNOWN;
}

static void note_store(struct frame *frame, struct insn insn) {
    int32_t where = position(frame, insn.rs1, insn.imm);
    for (unsigned i = 0; i < FRAME_SLOTS; i++) {
        bool is_callers = i == 0
                              ? frame->holders >> insn.rs2 & 1
                              : insn.rs2 == frame_registers[i] && (frame->intact >> insn.rs2 & 1);
        if (is_callers && frame->slots[i] == FRAME_UNKNOWN)
            frame->slots[i] = where;
    }
}

/* Whether it brings back one of the caller's values. */
static bool note_load(struct frame *frame, uint8_t target, int32_t where) {
    for (unsigned i = 0; i < FRAME_SLOTS && where != FRAME_UNKNOWN; i++) {
        if (frame->slots[i] == where && (i == 0 || target == frame_registers[i])) {
            *(i == 0 ? &frame->holders : &frame->intact) |= 1U << target;
            return true;
        }
    }
    return false;
}

/* A slot is given up once it is off the stack and its register is restored, in either order. */
static void release_slots(struct frame *frame) {
    for (unsigned i = 0; i < FRAME_SLOTS; i++) {
        bool restored = i == 0 ? frame->holders : frame->intact >> frame_registers[i] & 1;
        if (restored && frame->slots[i] < frame->sp)
            frame->slots[i] = FRAME_UNKNOWN;
    }
}

static void note_constant(struct recent *recent, struct insn insn) {
    bool adds = insn.op == OP_ADDI && (insn.rs1 == REG_ZERO || is_constant(recent, insn.rs1));
    if (adds || insn.op == OP_LUI) {
        recent->constant = insn.imm + (adds && insn.rs1 != REG_ZERO ? recent->constant : 0);
        recent->constant_register = insn.rd;
    } else if (insn.rd == recent->constant_register) {
        recent->constant_register = 0;
    }
    if (insn.rd == REG_A7 || isa_rows[insn.op].role == ROLE_JUMP)
        recent->about_to_exit =
            adds && (recent->constant == RARS_EXIT || recent->constant == LINUX_EXIT);
}

void frame_step(struct frame *frame, struct recent *recent, struct insn insn) {
    if (insn.op == OP_SW)
        note_store(frame, insn);
    if (insn.rd == REG_ZERO || isa_op_shape((enum isa_op)insn.op).rd != FIELD_X)
        return;
    if (insn.op == OP_ADD && (insn.rs1 == REG_ZERO || insn.rs2 == REG_ZERO))
        insn = (struct insn){.op = OP_ADDI, .rd = insn.rd, .rs1 = insn.rs1 | insn.rs2};
    int32_t result = result_position(frame, recent, insn);
    bool copies_return = insn.op == OP_ADDI && insn.imm == 0 && (frame->holders >> insn.rs1 & 1);
    frame->holders = (frame->holders & ~(1U << insn.rd)) | (uint32_t)copies_return << insn.rd;
    frame->intact &= ~(1U << insn.rd);
    bool restores =
        insn.op == OP_LW && note_load(frame, insn.rd, position(frame, insn.rs1, insn.imm));
    bool pops = insn.rd == REG_SP && result > frame->sp;
    if (insn.rd == REG_SP)
        frame->sp = result;
    if (restores || pops)
        release_slots(frame);
    if (insn.rd == REG_S0)
        frame->fp = result;
    note_constant(recent, insn);
}

static int32_t agreed(int32_t a, int32_t b) {
    return a == b ? a : FRAME_UNKNOWN;
}

struct frame frame_join(const struct frame *a, const struct frame *b) {
    struct frame frame = {.sp = agreed(a->sp, b->sp),
                          .fp = agreed(a->fp, b->fp),
                          .holders = a->holders & b->holders,
                          .intact = a->intact & b->intact};
    for (unsigned i = 0; i < FRAME_SLOTS; i++)
        frame.slots[i] = agreed(a->slots[i], b->slots[i]);
    return frame;
}
