/* The table of mnemonics, made from the instruction tables and the pseudo-instructions. */
#include "core/isa/names.h"
#include "core/program/assembler/instruction.h"

static const struct form pseudo_forms[] = {
#define PSEUDO(mnemonic, syntax, op, how, ...)                                                     \
    {mnemonic, syntax, OP_##op, .expansion = EXPAND_##how, __VA_ARGS__},
#include "core/program/assembler/pseudo.def"
#undef PSEUDO
};

static void install(struct assembly *as, struct form model) {
    struct form *form = pool_copy(as, &model, sizeof model);
    void **first = table_slot(as, &as->mnemonics, name_of(model.mnemonic));
    struct form *last = *first;
    while (last && last->next)
        last = last->next;
    if (last)
        last->next = form;
    else
        *first = form;
}

static void install_instruction(struct assembly *as, enum isa_op op) {
    static const char *const orderings[] = {".rl", ".aq", ".aqrl"};
    struct isa_shape shape = isa_op_shape(op);
    struct form form = {.mnemonic = isa_rows[op].mnemonic,
                        .syntax = pool_copy(as, shape.syntax, sizeof shape.syntax),
                        .op = (uint8_t)op};
    if (op == OP_JAL || op == OP_JALR)
        form.expansion = EXPAND_LONG;
    if (op == OP_SEXT_B || op == OP_SEXT_H || op == OP_ZEXT_H)
        form.expansion = EXPAND_EXTEND;
    install(as, form);
    for (size_t i = 0; shape.immediate == IMM_ORDER && i < COUNT(orderings); i++) {
        form.mnemonic = pool_printf(as, "%s%s", isa_rows[op].mnemonic, orderings[i]);
        form.imm++;
        install(as, form);
    }
}

static uint8_t fixed_register(uint8_t where) {
    return where == CREG_RA ? REG_RA : (uint8_t)(where == CREG_SP) * REG_SP;
}

static void install_compressed(struct assembly *as, enum compressed_op op) {
    const struct compressed_row *row = &compressed_rows[op];
    char *syntax = pool_copy(as, row->syntax, strlen(row->syntax));
    if (syntax[0] == 'd' && row->rd == row->rs1)
        syntax[0] = 'D';
    install(as, (struct form){.mnemonic = row->mnemonic,
                              .syntax = syntax,
                              .op = row->op,
                              .expansion = EXPAND_COMPRESSED,
                              .rd = fixed_register(row->rd),
                              .rs1 = fixed_register(row->rs1),
                              .compressed = (uint8_t)op});
}

void forms_install(struct assembly *as) {
    as->mnemonics.ignores_case = true;
    for (unsigned op = OP_ILLEGAL + 1; op < OP_COUNT; op++)
        install_instruction(as, (enum isa_op)op);
    for (unsigned op = 0; op < COMPRESSED_COUNT; op++)
        install_compressed(as, (enum compressed_op)op);
    for (size_t i = 0; i < COUNT(pseudo_forms); i++)
        install(as, pseudo_forms[i]);
}

static const char *describe_letter(const struct form *form, const char *letter) {
    static const char *const words[128] = {
        ['d'] = "rd",    ['D'] = "rd",     ['s'] = "rs1",   ['S'] = "rs1",        ['t'] = "rs2",
        ['r'] = "rs3",   ['i'] = "number", ['h'] = "shift", ['u'] = "number",     ['p'] = "label",
        ['v'] = "label", ['c'] = "csr",    [','] = ", ",    ['f'] = "iorw, iorw", ['('] = "(",
        [')'] = ")",     ['m'] = "",       ['e'] = ""};
    if (letter[0] == 'i' && letter[1] == '(')
        return "offset";
    if (*letter == 's' && form->expansion == EXPAND_FAR)
        return "temporary";
    if ((*letter == 's' && isa_op_shape((enum isa_op)form->op).rs1 == FIELD_LITERAL) ||
        (*letter == 'v' && form->expansion == EXPAND_CONSTANT))
        return "number";
    return words[(uint8_t)*letter];
}

const char *forms_describe(struct assembly *as, const struct form *forms) {
    const char *text = "; write";
    for (const struct form *form = forms; form; form = form->next) {
        if (strchr(form->syntax, 'T'))
            continue;
        text = pool_printf(as, "%s%s '%s%s", text, form == forms ? "" : " or", form->mnemonic,
                           form->syntax[0] ? " " : "");
        for (const char *letter = form->syntax; *letter; letter++)
            text = pool_printf(as, "%s%s", text, describe_letter(form, letter));
        text = pool_printf(as, "%s'", text);
    }
    return text;
}
