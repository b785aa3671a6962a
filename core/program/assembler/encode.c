#include "core/program/assembler/encode.h"

#include <inttypes.h>

#include "core/isa/codec.h"
#include "core/isa/fields.h"
#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/symbols.h"

static const struct {
    const char *what;
    int32_t low, high;
    const char *advice;
} ranges[] = {
    [IMM_NONE] = {"", 0, 0, ""},
    [IMM_I] = {"a 12-bit immediate", -2048, 2047, "; put the value in a register with li or la"},
    [IMM_S] = {"a 12-bit offset", -2048, 2047,
               "; put the address in a register with la, or name one after it: sw t0, label, t1"},
    [IMM_B] = {"a branch", -4096, 4094, ""},
    [IMM_U] = {"a 20-bit immediate", -524288, 1048575, "; li and la load a whole word"},
    [IMM_J] = {"a jump", -1048576, 1048574, "; call and tail reach any address"},
    [IMM_SHAMT] = {"a shift", 0, 31, ""},
    [IMM_UNSIGNED] = {"a CSR number", 0, 4095, ""},
    [IMM_ORDER] = {"an ordering", 0, 3, ""},
};

bool encode_check_data(struct assembly *as, const char *where, int64_t value, unsigned width) {
    static const char *const names[] = {"", "a byte", "16 bits", "24 bits", "32 bits"};
    return width >= COUNT(names) ||
           as_check_range(as, where, names[width], value, -((int64_t)1 << (8 * width - 1)),
                          ((int64_t)1 << (8 * width)) - 1);
}

static const char *advice_for_label(enum isa_op op) {
    if (op == OP_FLW || op == OP_FLD)
        return "name a temporary register after it: flw ft0, label, t0";
    return "put it in a register with la, add any index, and use that register";
}

static bool check_immediate(struct assembly *as, const struct draft *draft, enum isa_immediate kind,
                            int64_t value) {
    const char *where = draft->where;
    bool is_distance = kind == IMM_B || kind == IMM_J;
    bool fits = value >= ranges[kind].low && value <= ranges[kind].high;
    if (!fits && kind == IMM_I && value_label(draft->value))
        return ERROR(as, where,
                     "the address 0x%08" PRIx64 " is out of range for %s: it must be %d to %d; %s",
                     (uint64_t)value, ranges[kind].what, ranges[kind].low, ranges[kind].high,
                     advice_for_label((enum isa_op)draft->insn.op));
    if (!fits)
        return ERROR(as, where, "%s%" PRId64 " is out of range for %s: it must be %d to %d%s",
                     is_distance ? "the distance " : "", value, ranges[kind].what, ranges[kind].low,
                     ranges[kind].high, ranges[kind].advice);
    return !is_distance || value % 2 == 0 ||
           ERROR(as, where,
                 "the target is an odd number of bytes away, where no instruction can be");
}

bool encode_instruction(struct assembly *as, const struct draft *draft, int64_t value,
                        uint32_t *bits) {
    struct insn insn = draft->insn;
    enum isa_immediate kind = (enum isa_immediate)isa_op_shape((enum isa_op)insn.op).immediate;
    if (draft->modifier != MODIFIER_NONE) {
        if (!encode_check_data(as, draft->where, value, 4))
            return false;
        uint32_t low = sign_extend((uint32_t)value, 12);
        insn.imm = draft->modifier >= MODIFIER_LO ? low : (uint32_t)value - low;
    } else {
        /* In 32 bits, 0xffffffff is -1. */
        if ((kind == IMM_I || kind == IMM_S) && value >= 0xfffff800 && value <= UINT32_MAX)
            value -= (int64_t)1 << 32;
        if (!check_immediate(as, draft, kind, value))
            return false;
        insn.imm = (uint32_t)value << (kind == IMM_U ? 12 : 0);
    }
    enum compressed_op op = (enum compressed_op)draft->compressed;
    uint32_t word = op == COMPRESSED_COUNT ? isa_encode(insn) : isa_compress(op, isa_encode(insn));
    *bits = word ^ insn.bits;
    return word || ERROR(as, draft->where, "%s", compress_requirements(as, op));
}
