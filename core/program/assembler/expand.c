/* From a form and its operands to real instructions in the present piece. */
#include "core/isa/codec.h"
#include "core/isa/fields.h"
#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/encode.h"
#include "core/program/assembler/instruction.h"
#include "core/program/assembler/symbols.h"

enum { JUMP_REACH = 1 << 20 };

static bool check_provided(struct assembly *as, const struct draft *draft) {
    uint32_t have = as->options->extensions;
    uint32_t needed = isa_rows[draft->insn.op].extension;
    struct insn insn = draft->insn;
    insn.length = 4;
    if (draft->compressed != COMPRESSED_COUNT && !(have & EXT_C))
        needed = EXT_C;
    else if (have == EXT_DEFAULT || isa_provides(have, insn))
        return true;
    if (have & needed)
        return ERROR(as, as->statement,
                     "RV32E has only the registers x0 to x15; use others, or "
                     "leave out --isa");
    return ERROR(as, as->statement, "this instruction is in the %s extension; give --isa %s",
                 isa_extension_name(needed), isa_to_string(have | needed).text);
}

static void note_call(const struct draft *draft) {
    struct as_symbol *callee = draft->value.symbol;
    if (callee && draft->value.addend == 0 && draft->insn.rd != REG_ZERO)
        callee->link = draft->insn.rd;
}

static void emit_branch(struct assembly *as, struct draft draft, bool may_compress) {
    /* GNU as reads a number as an address, and other assemblers as a distance. One that is too
     * small to be near the code can only be the latter. */
    struct piece *piece = as->section.current;
    uint64_t base =
        piece->output->has_fixed_address ? piece->output->address : as->options->text_address;
    if (!draft.value.symbol && draft.value.addend < JUMP_REACH &&
        (draft.value.addend < 0 || base / 2 >= JUMP_REACH))
        draft.value.symbol = symbol_at(as, emit_here(as));
    note_call(&draft);
    if (may_compress && draft.compressed == COMPRESSED_COUNT)
        draft.compressed = (uint8_t)compress_branch(draft.insn);
    bool is_short = draft.compressed != COMPRESSED_COUNT;
    /* A 16-bit instruction that .insn made up has no longer form to grow into. */
    if (is_short ? draft.insn.bits != 0 : draft.insn.op == OP_JAL)
        emit_fixup(as, &draft, is_short ? 2 : 4);
    else
        emit_stretch(as, (struct stretch){.draft = draft, .size = is_short ? 2 : 4});
}

/* Puts the address where a dynamic linker would have. */
static struct value offset_table_entry(struct assembly *as, const struct draft *draft) {
    struct piece *present = as->section.current;
    as->section.current = section_piece(as, ".got");
    emit_alignment(as, 4, 0, UINT32_MAX);
    struct value entry = {symbol_at(as, emit_here(as)), 0};
    emit_fixup(as, &(struct draft){.value = draft->value, .where = draft->where}, 4);
    as->section.current = present;
    return entry;
}

static bool emit_one(struct assembly *as, struct draft draft, bool may_compress) {
    if (!check_provided(as, &draft))
        return false;
    may_compress &= as->mode.compress && draft.modifier == MODIFIER_NONE;
    bool is_short = draft.compressed != COMPRESSED_COUNT;
    as->any_compressed |= is_short || as->mode.compress;
    if (draft.modifier == MODIFIER_GOT_HI) {
        draft.value = offset_table_entry(as, &draft);
        draft.modifier = MODIFIER_PCREL_HI;
    }
    uint32_t word = 0;
    if (draft_takes_distance(&draft)) {
        emit_branch(as, draft, may_compress);
    } else if (draft.value.symbol || modifier_is_relative((enum modifier)draft.modifier)) {
        emit_fixup(as, &draft, is_short ? 2 : 4);
    } else {
        bool encoded = encode_instruction(as, &draft, draft.value.addend, &word);
        uint16_t half = encoded && may_compress && !is_short ? compress_word(word) : 0;
        emit_number(as, half ? half : word, half || is_short ? 2 : 4);
        return encoded;
    }
    return true;
}

/* lui or auipc into `base`, then the instruction with the rest of the value. */
static bool emit_pair(struct assembly *as, struct draft low, uint8_t base, bool relative) {
    struct draft high = low;
    high.insn = (struct insn){.op = relative ? OP_AUIPC : OP_LUI, .rd = base};
    high.modifier = relative ? MODIFIER_PCREL_HI : MODIFIER_HI;
    low.insn.rs1 = base;
    low.modifier = relative ? MODIFIER_PAIRED_LO : MODIFIER_LO;
    return emit_one(as, high, false) && emit_one(as, low, false);
}

static bool load_constant(struct assembly *as, struct draft draft) {
    if (draft.value.symbol)
        return emit_pair(as, draft, draft.insn.rd, false);
    if (!encode_check_data(as, draft.where, draft.value.addend, 4))
        return false;
    uint32_t low = sign_extend((uint32_t)draft.value.addend, 12);
    struct draft high = draft;
    high.insn.op = OP_LUI;
    high.value.addend = ((uint32_t)draft.value.addend - low) >> 12;
    if (high.value.addend && !emit_one(as, high, true))
        return false;
    draft.insn.rs1 = high.value.addend ? draft.insn.rd : REG_ZERO;
    draft.value.addend = (int32_t)low;
    return (low == 0 && draft.insn.rs1 != REG_ZERO) || emit_one(as, draft, true);
}

static bool reach_far(struct assembly *as, const struct form *form, struct draft draft) {
    if (draft.insn.op == OP_JALR)
        note_call(&draft);
    bool relative = draft.value.symbol || draft.insn.op == OP_JALR;
    if (relative || draft.value.addend < -2048 || draft.value.addend > 2047)
        return emit_pair(as, draft, draft.insn.rs1, relative);
    /* A small number needs no temporary, so a register after it is a base, as Venus has it. */
    if (!strchr(form->syntax, 's'))
        draft.insn.rs1 = REG_ZERO;
    return emit_one(as, draft, false);
}

/* Without Zbb, two shifts do it. */
static bool extend(struct assembly *as, struct draft draft) {
    if (as->mode.extensions & as->options->extensions & EXT_ZBB)
        return emit_one(as, draft, true);
    draft.value.addend = draft.insn.op == OP_SEXT_B ? 24 : 16;
    struct draft back = draft;
    back.insn.op = draft.insn.op == OP_ZEXT_H ? OP_SRLI : OP_SRAI;
    back.insn.rs1 = draft.insn.rd;
    draft.insn.op = OP_SLLI;
    return emit_one(as, draft, true) && emit_one(as, back, true);
}

bool instruction_expand(struct assembly *as, const struct form *form, struct draft draft) {
    section_expect_code(as, as->mode.compress || form->expansion == EXPAND_COMPRESSED);
    emit_row(as, false);
    switch (form->expansion) {
    case EXPAND_CONSTANT:
        return load_constant(as, draft);
    case EXPAND_ADDRESS:
        return draft.value.symbol ? emit_pair(as, draft, draft.insn.rd, true)
                                  : load_constant(as, draft);
    case EXPAND_FAR:
        return reach_far(as, form, draft);
    case EXPAND_EXTEND:
        return extend(as, draft);
    case EXPAND_UNIMP:
        /* Illegal whatever the extensions: a write to a read-only CSR, or a zero halfword. */
        draft.insn.imm = (uint32_t)form->imm;
        if (form->imm && !as->mode.compress)
            emit_number(as, isa_encode(draft.insn), 4);
        else
            emit_number(as, 0, 2);
        return true;
    default:
        return emit_one(as, draft, form->expansion == EXPAND_ONE);
    }
}
