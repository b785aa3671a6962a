#include "core/isa/disassemble.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/isa/compressed.h"
#include "core/isa/fields.h"
#include "core/isa/names.h"
#include "core/support/macros.h"

enum { FENCE_TSO = 0x833 };

PRINTF_LIKE(2) static void append(struct disassembly *out, const char *format, ...) {
    size_t used = strlen(out->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out->text + used, sizeof out->text - used, format, arguments);
    va_end(arguments);
}

static void append_register(struct disassembly *out, uint8_t field, uint8_t number) {
    if (field == FIELD_LITERAL)
        append(out, "%u", number);
    else
        append(out, "%s", field == FIELD_F ? isa_f_names[number] : isa_x_names[number]);
}

static void append_fence_set(struct disassembly *out, uint32_t set) {
    append(out, "%s%s%s%s%s", set & 8 ? "i" : "", set & 4 ? "o" : "", set & 2 ? "r" : "",
           set & 1 ? "w" : "", set ? "" : "0");
}

static void append_operand(struct disassembly *out, char letter, struct insn insn,
                           const char *target) {
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    switch (letter) {
    case 'd':
        append_register(out, shape.rd, insn.rd);
        break;
    case 's':
        append_register(out, shape.rs1, insn.rs1);
        break;
    case 't':
        append_register(out, shape.rs2, insn.rs2);
        break;
    case 'r':
        append_register(out, shape.rs3, insn.rs3);
        break;
    case 'i':
        append(out, "%d", (int32_t)insn.imm);
        break;
    case 'h':
        append(out, "0x%x", insn.imm);
        break;
    case 'u':
        append(out, "0x%x", insn.imm >> 12);
        break;
    case 'p':
        append(out, "%s", target);
        break;
    case 'c':
        append(out, "%s", isa_csr_name(insn.imm).text);
        break;
    case 'f':
        append_fence_set(out, bits(insn.imm, 7, 4));
        append(out, ", ");
        append_fence_set(out, bits(insn.imm, 3, 0));
        break;
    case 'm':
    case 'e':
        if (insn.rm != (letter == 'm' ? RM_DYNAMIC : RM_RNE))
            append(out, ", %s", isa_rounding_names[insn.rm]);
        break;
    case ',':
        append(out, ", ");
        break;
    default:
        append(out, "%c", letter);
    }
}

struct disassembly isa_disassemble_to(struct insn insn, const char *target) {
    static const char *const orderings[] = {"", ".rl", ".aq", ".aqrl"};
    struct disassembly out = {""};
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    const char *syntax = shape.syntax;
    if (insn.op == OP_ILLEGAL) {
        append(&out, insn.length == 2 ? ".half 0x%04x" : ".word 0x%08x", insn.bits);
    } else if (insn.length == 2) {
        const struct compressed_row *row =
            &compressed_rows[compressed_identify((uint16_t)insn.bits)];
        append(&out, "%s", row->mnemonic);
        syntax = row->syntax;
    } else if (insn.op == OP_FENCE && insn.imm == FENCE_TSO) {
        append(&out, "fence.tso");
        syntax = "";
    } else {
        append(&out, "%s%s", isa_rows[insn.op].mnemonic,
               shape.immediate == IMM_ORDER ? orderings[insn.imm] : "");
    }
    if (*syntax)
        append(&out, " ");
    for (; *syntax; syntax++)
        append_operand(&out, *syntax, insn, target);
    return out;
}

struct disassembly isa_disassemble(struct insn insn, uint32_t pc) {
    char target[16];
    snprintf(target, sizeof target, "0x%x", pc + insn.imm);
    return isa_disassemble_to(insn, target);
}
