/* Matching an instruction's operands against its forms. */
#include "core/isa/names.h"
#include "core/program/assembler/instruction.h"
#include "core/program/assembler/parse.h"

/* The thread pointer starts as zero, so a thread-local variable's offset is its address. */
static const struct {
    const char *names;
    enum modifier modifier;
} modifiers[] = {
    {"hi tprel_hi", MODIFIER_HI},
    {"lo tprel_lo", MODIFIER_LO},
    {"pcrel_hi", MODIFIER_PCREL_HI},
    {"pcrel_lo", MODIFIER_PCREL_LO},
    {"got_pcrel_hi tls_ie_pcrel_hi", MODIFIER_GOT_HI},
};

static bool parse_modifier(struct assembly *as, bool upper, struct draft *draft) {
    if (as->token->kind != '%')
        return true;
    for (size_t i = 0; i < COUNT(modifiers); i++) {
        if (name_among(as->token[1].text, modifiers[i].names) &&
            upper == (modifiers[i].modifier < MODIFIER_LO)) {
            draft->modifier = (uint8_t)modifiers[i].modifier;
            as->token += 2;
            return true;
        }
    }
    return parse_expected(as, upper ? "a number, %hi(...) or %pcrel_hi(...)"
                                    : "a number, %lo(...) or %pcrel_lo(...)");
}

bool instruction_parse_immediate(struct assembly *as, const char *letter, struct draft *draft) {
    const struct token *first = as->token;
    draft->where = first->where;
    if (letter[1] == '(' && first->kind == '(' && token_register(as, first + 1) != NO_REGISTER)
        return true;
    if ((*letter == 'i' || *letter == 'u') && !parse_modifier(as, *letter == 'u', draft))
        return false;
    if (!parse_expression(as, &draft->value))
        return false;
    parse_trim_complement(as, first, 4, &draft->value);
    return true;
}

static bool parse_field(struct assembly *as, uint8_t field, uint8_t *number) {
    if (field != FIELD_LITERAL)
        return parse_register(as, field == FIELD_F, number);
    int64_t value = 0;
    if (token_register(as, as->token) != NO_REGISTER)
        return parse_expected(as, "a number from 0 to 31");
    bool parsed = parse_in_range(as, "this immediate", 0, 31, &value);
    *number = (uint8_t)value;
    return parsed;
}

static bool parse_fence_set(struct assembly *as, struct draft *draft) {
    static const char letters[] = "wroi";
    struct name name = as->token->text;
    int64_t set = 0;
    if (as->token->kind != TOKEN_NAME) {
        if (!parse_in_range(as, "a fence's set", 0, 15, &set))
            return false;
    } else if (strspn(name.start, "iorwIORW") < name.length) {
        return parse_expected(as, "some of the letters iorw");
    } else {
        for (size_t i = 0; i < name.length; i++)
            set |= 1 << (strchr(letters, name.start[i] | ('a' - 'A')) - letters);
        as->token++;
    }
    draft->value.addend = draft->value.addend << 4 | set;
    parse_more(as);
    return true;
}

static bool parse_rounding(struct assembly *as, uint8_t unless_given, struct insn *insn) {
    insn->rm = unless_given;
    if (!parse_more(as))
        return true;
    for (unsigned mode = 0; mode <= RM_DYNAMIC; mode++) {
        const char *name = mode == RM_DYNAMIC ? "dyn" : isa_rounding_names[mode];
        if (name && name_is(as->token->text, name)) {
            insn->rm = (uint8_t)mode;
            return parse_accept(as, TOKEN_NAME);
        }
    }
    return parse_expected(as, "a rounding mode (rne, rtz, rdn, rup, rmm or dyn)");
}

static bool parse_thread_marker(struct assembly *as) {
    struct value ignored;
    if (as->token->kind != '%' || !name_is(as->token[1].text, "tprel_add"))
        return parse_expected(as, "the end of the line");
    as->token += 2;
    return parse_expression(as, &ignored);
}

static bool parse_letter(struct assembly *as, const char *letter, struct isa_shape shape,
                         struct draft *draft) {
    struct insn *insn = &draft->insn;
    uint32_t csr = 0;
    bool parsed;
    switch (*letter) {
    case 'd':
        return parse_field(as, shape.rd, &insn->rd);
    case 's':
        return parse_field(as, shape.rs1, &insn->rs1);
    case 't':
        return parse_field(as, shape.rs2, &insn->rs2);
    case 'r':
        return parse_field(as, shape.rs3, &insn->rs3);
    case 'D':
    case 'S':
        parsed = parse_field(as, shape.rs1, &insn->rs1);
        *(*letter == 'D' ? &insn->rd : &insn->rs2) = insn->rs1;
        return parsed;
    case 'c':
        parsed = parse_csr(as, &csr);
        draft->value.addend = csr;
        return parsed;
    case 'f':
        parsed = parse_fence_set(as, draft);
        return parsed && parse_fence_set(as, draft);
    case 'm':
    case 'e':
        return parse_rounding(as, *letter == 'm' ? RM_DYNAMIC : RM_RNE, insn);
    case 'T':
        return parse_thread_marker(as);
    case ',':
        parse_more(as);
        return true;
    case '(':
        /* An atomic's address may be written with an offset of 0. */
        as->token += letter[-1] != 'i' && as->token->kind == TOKEN_NUMBER && as->token->number == 0;
        parse_accept(as, ',');
        return parse_accept(as, '(') || parse_expected(as, "'(' and a base register");
    case ')':
        return parse_accept(as, ')') || parse_expected(as, "')'");
    default:
        return instruction_parse_immediate(as, letter, draft);
    }
}

static bool parse_form(struct assembly *as, const struct form *form, struct draft *draft) {
    struct isa_shape shape = isa_op_shape((enum isa_op)form->op);
    *draft = (struct draft){
        .value.addend = form->imm,
        .where = as->statement,
        .insn = {.op = form->op, .rd = form->rd, .rs1 = form->rs1},
        .compressed = form->expansion == EXPAND_COMPRESSED ? form->compressed : COMPRESSED_COUNT,
    };
    for (const char *letter = form->syntax; *letter; letter++) {
        if (!parse_letter(as, letter, shape, draft))
            return false;
    }
    return parse_end(as);
}

bool instruction_assemble(struct assembly *as, const struct form *forms) {
    as->token++;
    parse_more(as);
    const struct token *operands = as->token;
    size_t errors = as->error_count;
    for (const struct form *form = forms; form; form = form->next) {
        struct draft draft;
        as->token = operands;
        if (parse_form(as, form, &draft))
            return instruction_expand(as, form, draft);
        if (as->error_count != errors)
            return false;
    }
    parse_report(as, forms_describe(as, forms));
    return false;
}
