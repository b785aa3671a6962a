/* The public face of core/isa. */
#include "core/library/rv32dbg.h"

#include <stdio.h>
#include <string.h>

#include "core/isa/codec.h"
#include "core/isa/disassemble.h"

unsigned rv32dbg_decode(uint32_t word, struct rv32dbg_instruction *instruction) {
    struct insn insn = isa_decode(word);
    if (insn.op == OP_ILLEGAL)
        return 0;
    *instruction = (struct rv32dbg_instruction){
        isa_rows[insn.op].mnemonic, insn.rd, insn.rs1, insn.rs2, insn.rs3, insn.rm,
        (int32_t)insn.imm};
    return insn.length;
}

static bool same_operands(const struct rv32dbg_instruction *a,
                          const struct rv32dbg_instruction *b) {
    return a->rd == b->rd && a->rs1 == b->rs1 && a->rs2 == b->rs2 && a->rs3 == b->rs3 &&
           a->rounding_mode == b->rounding_mode && a->immediate == b->immediate;
}

uint32_t rv32dbg_encode(const struct rv32dbg_instruction *instruction) {
    for (unsigned op = OP_ILLEGAL + 1; op < OP_COUNT; op++) {
        if (strcmp(isa_rows[op].mnemonic, instruction->mnemonic) != 0)
            continue;
        uint32_t word = isa_encode((struct insn){.op = (uint8_t)op,
                                                 .rd = (uint8_t)instruction->rd,
                                                 .rs1 = (uint8_t)instruction->rs1,
                                                 .rs2 = (uint8_t)instruction->rs2,
                                                 .rs3 = (uint8_t)instruction->rs3,
                                                 .rm = (uint8_t)instruction->rounding_mode,
                                                 .imm = (uint32_t)instruction->immediate});
        /* The encoder cuts operands to their fields, so one that fits is one that comes back. */
        struct rv32dbg_instruction decoded;
        return rv32dbg_decode(word, &decoded) && same_operands(&decoded, instruction) ? word : 0;
    }
    return 0;
}

unsigned rv32dbg_disassemble(uint32_t word, uint32_t pc, char *text, size_t size) {
    snprintf(text, size, "%s", isa_disassemble(isa_decode(word), pc).text);
    return isa_length(word);
}
