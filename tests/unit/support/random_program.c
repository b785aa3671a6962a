#include "tests/unit/support/random_program.h"

#include "core/hart/csr.h"
#include "core/isa/codec.h"
#include "core/isa/compressed.h"

enum {
    HANDLER = 0x40,
    SEGMENTS = 0x200,
    SEGMENT_SIZE = 0x400,
    SEGMENT_COUNT = 8,
    FUNCTIONS = SEGMENTS + SEGMENT_COUNT * SEGMENT_SIZE,
    FUNCTION_SIZE = 0x100,
    FUNCTION_COUNT = 4,
    LONGEST_ITEM = 40, /* bytes */
    MTIME = 0x0200bff8,
    MTIMECMP = 0x02004000,
    UART = 0x10000000,
    SEMIHOSTING_READC = 7,
};

/* Random instructions leave the two pointers and the loop counter alone. */
enum { NEAR = REG_S0, FAR = REG_SP, SCRATCH = REG_TP, OTHER_SCRATCH = REG_GP, LOOP = REG_T6 };

struct writer {
    struct random_program *program;
    struct random random;
    uint32_t offset;
    uint32_t last_addi;   /* the offset of an instruction that is safe to change, or 0 */
    unsigned float_share; /* in percent */
};

static uint32_t below(struct writer *w, uint32_t limit) {
    return random_below(&w->random, limit);
}

static void put_word(struct writer *w, uint32_t word) {
    memcpy(w->program->image + w->offset, &word, sizeof word);
    w->offset += 4;
}

static void put(struct writer *w, enum isa_op op, unsigned rd, unsigned rs1, unsigned rs2,
                uint32_t imm) {
    put_word(w, isa_encode((struct insn){.op = (uint8_t)op,
                                         .rd = (uint8_t)rd,
                                         .rs1 = (uint8_t)rs1,
                                         .rs2 = (uint8_t)rs2,
                                         .imm = imm}));
}

static void put_constant(struct writer *w, unsigned rd, uint32_t value) {
    put(w, OP_LUI, rd, 0, 0, value + 0x800);
    put(w, OP_ADDI, rd, rd, 0, value);
}

static void put_shortest(struct writer *w, struct insn insn) {
    uint32_t word = isa_encode(insn);
    for (unsigned op = 0; w->program->compressed && op < COMPRESSED_COUNT; op++) {
        uint16_t half = isa_compress((enum compressed_op)op, word);
        if (half) {
            put_word(w, half);
            w->offset -= 2;
            return;
        }
    }
    put_word(w, word);
}

static uint8_t any_source(struct writer *w) {
    return (uint8_t)(below(w, 2) ? REG_A0 + below(w, 6) : below(w, REG_COUNT));
}

static uint8_t any_target(struct writer *w) {
    uint8_t rd = any_source(w);
    return rd == NEAR || rd == FAR || rd == LOOP || rd == REG_RA ? REG_T1 : rd;
}

static struct insn any_insn(struct writer *w, bool accesses) {
    bool floating = below(w, 100) < w->float_share;
    struct insn insn = {
        .rd = any_target(w), .rs1 = any_source(w), .rs2 = any_source(w), .rs3 = any_source(w)};
    const struct isa_row *row;
    do {
        insn.op = (uint8_t)(1 + below(w, below(w, 2) || floating ? OP_COUNT - 1 : OP_AND));
        row = &isa_rows[insn.op];
    } while ((accesses ? !row->access_size : row->role != ROLE_COMPUTE) ||
             floating != !!(row->extension & (EXT_F | EXT_D)));
    insn.rs1 = below(w, 3) ? insn.rs1 : insn.rd;
    insn.rm = (uint8_t)(below(w, 4) ? RM_DYNAMIC : below(w, RM_RMM + 1));
    insn.imm = below(w, 2) ? below(w, 32) : random_word(&w->random);
    return insn;
}

static void put_access(struct writer *w) {
    struct insn insn = any_insn(w, true);
    unsigned kind = below(w, 40);
    uint8_t base = kind == 0 ? any_source(w) : kind % 2 ? NEAR : FAR;
    if (kind > 30) {
        put(w, OP_ANDI, REG_T2, any_source(w), 0, 0x7fc);
        put(w, OP_ADD, REG_T2, REG_T2, FAR, 0);
        base = REG_T2;
    }
    uint32_t offset = below(w, 2) ? below(w, 128) : below(w, 0x1000) - 0x800;
    for (unsigned count = 1 + below(w, 3); count > 0; count--) {
        insn.rs1 = base;
        insn.imm = offset & (below(w, 16) ? ~7U : ~0U);
        put_shortest(w, insn);
        insn = any_insn(w, true);
        offset = (uint32_t)MAX((int32_t)offset - (int32_t)below(w, 40), -0x800);
    }
}

static unsigned any_of_few(struct writer *w) {
    return below(w, 8) ? REG_A2 + below(w, 4) : any_target(w);
}

/* Rotations, array indexes and extensions, and near misses of them: with so few registers, what
 * lies between their parts often reads or spoils a value. */
static void put_idiom(struct writer *w) {
    static const uint32_t amounts[] = {1, 2, 3, 16, 24};
    static const enum isa_op users[] = {OP_ADD, OP_ADD, OP_OR, OP_XOR, OP_SRLI, OP_SRAI};
    unsigned source = any_of_few(w), left = any_of_few(w), right = any_of_few(w);
    uint32_t amount = amounts[below(w, COUNT(amounts))];
    put(w, OP_SLLI, left, source, 0, amount);
    if (below(w, 3) == 0)
        put(w, below(w, 4) ? OP_SUB : OP_LW, any_of_few(w), below(w, 2) ? NEAR : any_of_few(w),
            any_source(w), 0);
    if (below(w, 2))
        put(w, OP_SRLI, right, source, 0, 32 - amount);
    if (below(w, 3) == 0)
        put(w, OP_XORI, any_of_few(w), any_source(w), 0, 5);
    put(w, users[below(w, COUNT(users))], below(w, 2) ? left : any_of_few(w), left, right, amount);
    put(w, OP_ADD, right, any_source(w), any_source(w), 0);
}

/* A branch over a few instructions that all write one register. */
static void put_skip(struct writer *w) {
    unsigned rd = any_target(w), count = 1 + below(w, 3);
    put(w, OP_ANDI, REG_T2, below(w, 2) ? LOOP : any_source(w), 0, 1);
    put(w, (enum isa_op)(OP_BEQ + below(w, 6)), 0, REG_T2, below(w, 2) ? 0 : rd, 4 + 4 * count);
    while (count-- > 0)
        put(w, (enum isa_op)(OP_ADDI + below(w, OP_AND - OP_ADDI + 1)), rd,
            below(w, 2) ? rd : any_source(w), below(w, 4) ? any_source(w) : rd,
            random_word(&w->random));
}

static void put_rarity(struct writer *w) {
    static const uint32_t csrs[] = {CSR_INSTRET, CSR_TIME, CSR_FFLAGS, CSR_MCYCLE};
    switch (below(w, 8)) {
    case 0:
        put(w, OP_CSRRS, any_target(w), 0, 0, csrs[below(w, COUNT(csrs))]);
        break;
    case 1:
        put(w, OP_CSRRWI, any_target(w), below(w, 5), 0, CSR_FRM);
        break;
    case 2:
        put(w, OP_CSRRWI, any_target(w), 0, 0, CSR_FFLAGS);
        break;
    case 3:
        put(w, OP_ADDI, REG_A0, 0, 0, SEMIHOSTING_READC);
        put(w, OP_SLLI, 0, 0, 0, 0x1f);
        put(w, OP_EBREAK, 0, 0, 0, 0);
        put(w, OP_SRAI, 0, 0, 0, 7);
        break;
    case 4:
        put(w, OP_LUI, REG_T2, 0, 0, UART);
        put(w, OP_SB, 0, REG_T2, any_source(w), 0);
        break;
    case 5:
        put(w, below(w, 4) ? OP_ECALL : OP_WFI, 0, 0, 0, 0);
        break;
    default:
        put_constant(w, REG_T2,
                     w->program->base + (w->last_addi ? w->last_addi + 3 : RANDOM_CODE_SIZE));
        put(w, OP_SB, 0, REG_T2, any_source(w), 0);
    }
}

static void put_operation(struct writer *w) {
    unsigned kind = below(w, 100);
    if (kind < 6) {
        put_skip(w);
    } else if (kind < 55) {
        put_shortest(w, any_insn(w, false));
    } else if (kind < 80) {
        put_access(w);
    } else if (kind < 82) {
        put(w, OP_ADDI, FAR, FAR, 0, 8 * below(w, 5) - 16);
    } else if (kind < 86) {
        w->last_addi = w->offset + 4;
        put_constant(w, any_target(w), random_word(&w->random));
    } else if (kind < 94) {
        put_idiom(w);
    } else if (kind < 98) {
        put(w, below(w, 2) ? OP_FCVT_S_W : OP_FCVT_D_W, any_source(w), any_source(w), 0, 0);
    } else {
        put_rarity(w);
    }
}

static void put_call(struct writer *w) {
    uint32_t function = FUNCTIONS + FUNCTION_SIZE * below(w, FUNCTION_COUNT);
    if (below(w, 2)) {
        put_shortest(w, (struct insn){.op = OP_JAL, .rd = REG_RA, .imm = function - w->offset});
        return;
    }
    put_constant(w, REG_T2, w->program->base + FUNCTIONS);
    if (below(w, 2)) {
        put(w, OP_ANDI, REG_T1, any_source(w), 0, FUNCTION_SIZE * (FUNCTION_COUNT - 1));
        put(w, OP_ADD, REG_T2, REG_T2, REG_T1, 0);
    }
    put(w, OP_JALR, REG_RA, REG_T2, 0, below(w, 8) == 0);
}

/* Fills up to `end` with operations, calls, branches over some of them, and loops. */
/* NOLINTNEXTLINE(misc-no-recursion): each level has less room */
static void put_body(struct writer *w, uint32_t end, bool may_call) {
    while (w->offset + LONGEST_ITEM <= end) {
        unsigned kind = below(w, 24);
        uint32_t start = w->offset;
        uint32_t room = LONGEST_ITEM + below(w, 200);
        uint32_t inner_end = MIN(start + room, end - 16);
        if (kind < 3) {
            w->offset += 4;
            put_body(w, inner_end, may_call);
            uint32_t after = w->offset;
            w->offset = start;
            put(w, (enum isa_op)(OP_BEQ + below(w, 6)), 0, any_source(w), any_source(w),
                after - start);
            w->offset = after;
        } else if (kind == 3) {
            put(w, OP_ADDI, LOOP, 0, 0, 1 + below(w, 20));
            put_body(w, inner_end, may_call);
            put(w, OP_ADDI, LOOP, LOOP, 0, UINT32_MAX);
            put(w, OP_BLT, 0, REG_ZERO, LOOP, start + 4 - w->offset);
        } else if (kind == 4 && may_call) {
            put_call(w);
        } else {
            put_operation(w);
        }
    }
}

/* Sets the next timer interrupt. Then it mostly goes on where the program was, or after a fault,
 * and sometimes in another segment, so that no loop lasts. */
static void put_handler(struct writer *w) {
    uint32_t base = w->program->base;
    put_constant(w, NEAR, base + RANDOM_CODE_SIZE + 0x800);
    put_constant(w, FAR, base + RANDOM_CODE_SIZE + 0x1fc0);
    put_constant(w, SCRATCH, MTIME);
    put(w, OP_LW, OTHER_SCRATCH, SCRATCH, 0, 0);
    put(w, OP_CSRRS, SCRATCH, 0, 0, CSR_MCAUSE);
    put(w, OP_BLT, 0, SCRATCH, REG_ZERO, 28);
    put(w, OP_ANDI, SCRATCH, OTHER_SCRATCH, 0, 15);
    put(w, OP_BEQ, 0, SCRATCH, REG_ZERO, 20);
    put(w, OP_CSRRS, SCRATCH, 0, 0, CSR_MEPC);
    put(w, OP_ADDI, SCRATCH, SCRATCH, 0, 4);
    put(w, OP_CSRRW, 0, SCRATCH, 0, CSR_MEPC);
    put(w, OP_MRET, 0, 0, 0, 0);
    put(w, OP_ADDI, OTHER_SCRATCH, OTHER_SCRATCH, 0, 101 + below(w, 900));
    put_constant(w, SCRATCH, MTIMECMP);
    put(w, OP_SW, 0, SCRATCH, OTHER_SCRATCH, 0);
    put(w, OP_SW, 0, SCRATCH, REG_ZERO, 4);
    put(w, OP_ANDI, SCRATCH, OTHER_SCRATCH, 0, 8);
    put(w, OP_BEQ, 0, SCRATCH, REG_ZERO, 28);
    put(w, OP_ANDI, OTHER_SCRATCH, OTHER_SCRATCH, 0, SEGMENT_COUNT - 1);
    put(w, OP_SLLI, OTHER_SCRATCH, OTHER_SCRATCH, 0, (uint32_t)__builtin_ctz(SEGMENT_SIZE));
    put_constant(w, SCRATCH, base + SEGMENTS);
    put(w, OP_ADD, SCRATCH, SCRATCH, OTHER_SCRATCH, 0);
    put(w, OP_CSRRW, 0, SCRATCH, 0, CSR_MEPC);
    put(w, OP_MRET, 0, 0, 0, 0);
}

static void put_start(struct writer *w) {
    put_constant(w, SCRATCH, w->program->base + HANDLER);
    put(w, OP_CSRRW, 0, SCRATCH, 0, CSR_MTVEC);
    put(w, OP_ADDI, SCRATCH, 0, 0, 1 << INTERRUPT_TIMER);
    put(w, OP_CSRRW, 0, SCRATCH, 0, CSR_MIE);
    put(w, OP_CSRRSI, 0, MSTATUS_MIE, 0, CSR_MSTATUS);
    put_constant(w, SCRATCH, MTIMECMP);
    put(w, OP_SW, 0, SCRATCH, REG_ZERO, 0);
    put(w, OP_SW, 0, SCRATCH, REG_ZERO, 4);
    put(w, OP_JAL, 0, 0, 0, SEGMENTS - w->offset);
}

void random_program_generate(struct random_program *program, uint64_t seed) {
    struct writer writer = {.program = program, .random = {seed}};
    struct writer *w = &writer;
    *program = (struct random_program){.base = below(w, 2) ? 0x80000000 : 0x20000000};
    program->compressed = below(w, 4) != 0;
    w->float_share = below(w, 2) * below(w, 60);
    put_start(w);
    w->offset = HANDLER;
    put_handler(w);
    for (unsigned i = 0; i < SEGMENT_COUNT; i++) {
        w->offset = SEGMENTS + i * SEGMENT_SIZE;
        put_body(w, w->offset + 64 + below(w, SEGMENT_SIZE - 68), true);
        put(w, OP_JAL, 0, 0, 0, SEGMENTS + below(w, SEGMENT_COUNT) * SEGMENT_SIZE - w->offset);
    }
    for (unsigned i = 0; i < FUNCTION_COUNT; i++) {
        w->offset = FUNCTIONS + i * FUNCTION_SIZE;
        put_body(w, w->offset + below(w, FUNCTION_SIZE - 4), false);
        put(w, OP_JALR, 0, REG_RA, 0, 0);
    }
    program->code_end = w->offset;
    for (w->offset = RANDOM_CODE_SIZE; w->offset < RANDOM_IMAGE_SIZE;)
        put_word(w, random_word(&w->random));
}
