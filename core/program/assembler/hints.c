#include "core/program/assembler/hints.h"

#include <ctype.h>

#include "core/program/assembler/parse.h"
#include "core/program/assembler/symbols.h"
#include "core/program/assembler/unicode.h"

#define MIPS_REGISTER                                                                              \
    "; that is MIPS syntax: RISC-V registers have no '$', and are zero, ra, sp, gp, tp, t0-t6, "   \
    "s0-s11 and a0-a7"
#define REGISTERS "; the registers are zero, ra, sp, gp, tp, t0-t6, s0-s11 and a0-a7, or x0-x31"
#define RV64 "it is an RV64 instruction, and this machine is 32-bit: "

static const struct {
    const char *words, *hint;
} foreign_words[] = {
    {"ld lwu c.ld c.ldsp", RV64 "use lw, or compile with -march=rv32imac -mabi=ilp32"},
    {"sd c.sd c.sdsp", RV64 "use sw, or compile with -march=rv32imac -mabi=ilp32"},
    {"addw addiw subw negw sllw slliw srlw srliw sraw sraiw mulw divw divuw remw remuw rolw rorw "
     "roriw clzw ctzw cpopw c.addw c.addiw c.subw",
     RV64 "leave out the w"},
    {"sext.w zext.w", RV64 "registers hold 32 bits already"},
    {"lr.d sc.d amoswap.d amoadd.d amoand.d amoor.d amoxor.d amomin.d amomax.d amominu.d amomaxu.d",
     RV64 "use the .w form"},
    {"fcvt.l.s fcvt.lu.s fcvt.s.l fcvt.s.lu fcvt.l.d fcvt.lu.d fcvt.d.l fcvt.d.lu",
     RV64 "write w for l"},
    {"fmv.x.d fmv.d.x", RV64 "move a double through memory, with fsd and fld"},
    {"syscall", "that is MIPS: RISC-V has ecall, with the call's number in a7"},
    {"addu addiu subu", "that is MIPS: RISC-V has add, addi and sub, which never trap"},
    {"mult multu mflo mfhi", "that is MIPS: RISC-V's mul, mulh, div and rem write any register"},
    {"sllv srlv srav", "that is MIPS: RISC-V's sll, srl and sra take a register"},
    {"nor", "that is MIPS: use or, and then not"},
    {"l.s s.s l.d s.d lwc1 swc1", "that is MIPS: use flw, fsw, fld or fsd"},
    {"add.s sub.s mul.s div.s add.d sub.d mul.d div.d", "that is MIPS: put an f before it"},
    {"mov.s mov.d", "that is MIPS: use fmv.s or fmv.d"},
    {"eret mfc0 mtc0 .ktext .kdata .ent", "that is MIPS, not RISC-V"},
    {"subi", "use addi with a negative number"},
    {"muli divi remi", "load the number into a register with li first"},
    {"mov", "use mv for a register and li for a number"},
    {"push pop", "move sp with addi, and use sw and lw"},
    {"uret", "traps go to machine mode here: use mret, mtvec, mepc and mcause"},
    {"sret sfence.vma", "this machine has no supervisor mode"},
};

static const char library_functions[] =
    "printf puts putchar scanf getchar malloc calloc free exit abort memcpy memmove memset memcmp "
    "strlen strcmp strcpy";

/* Such as t7 or r3. */
static bool looks_like_register(struct name name) {
    return name.length >= 2 && name.length <= 3 && strchr("xtsarv", name.start[0]) &&
           isdigit((uint8_t)name.start[1]) && isdigit((uint8_t)name.start[name.length - 1]);
}

const char *hint_for_token(struct assembly *as, const struct token *token, const char *expected) {
    struct name name = token->text;
    if (token->kind == '[')
        return "; an address is written offset(register), such as 0(sp)";
    for (const struct token *seen = as->tokens.items; seen <= token; seen++) {
        if (seen->kind == TOKEN_NAME && seen->text.start[0] == '$')
            return MIPS_REGISTER;
    }
    if (token->kind != TOKEN_NAME)
        return "";
    if (strstr(expected, "CSR")) {
        if (name_among(name, "ustatus uie utvec uscratch uepc ucause utval uip"))
            return "; traps go to machine mode here: write m for the u";
        return table_suggest(as, &as->csrs, name, NULL);
    }
    if (!strstr(expected, "register") || register_named(as, name) != NO_REGISTER)
        return "";
    return looks_like_register(name) ? REGISTERS : table_suggest(as, &as->registers, name, NULL);
}

const char *hint_for_number(struct name number) {
    size_t digits = strspn(number.start, "0123456789");
    if (digits >= number.length && number.start[0] == '0' && number.length < 22)
        return "is not a number: a leading 0 makes it octal, so leave the 0 out";
    if (digits >= number.length ||
        (name_starts(number, "0x") && number.length > 2 &&
         2 + strspn(number.start + 2, "0123456789abcdefABCDEF") >= number.length))
        return "does not fit in 64 bits";
    if (memchr(number.start, '.', number.length))
        return "is not an integer; put fractions in memory with .float or .double";
    return "is not a number; write one like 42, 0x2a or 0b101010";
}

static bool is_keyword(const struct assembly *as, const struct token *token) {
    return token->kind == TOKEN_NAME &&
           (table_get(&as->mnemonics, token->text) || table_get(&as->directives, token->text));
}

static const char *hint_for_unknown(struct assembly *as, const struct token *token) {
    for (size_t i = 0; i < COUNT(foreign_words); i++) {
        if (name_among(token->text, foreign_words[i].words))
            return pool_printf(as, "; %s", foreign_words[i].hint);
    }
    const char *before = token->where;
    while (before > as->reader->text->start && (before[-1] == ' ' || before[-1] == '\t'))
        before--;
    if (before > as->reader->text->start && before[-1] == ';')
        return "; a comment starts with '#', and ';' starts another statement";
    const char *label = "; if it is a label, put a ':' after it";
    if (is_keyword(as, token + 1) || name_among(token->text, "main _start"))
        return label;
    if (token[1].kind == '-' && !token[1].spaced)
        return "; a label cannot contain '-', so write '_'";
    const struct table *table = token->text.start[0] == '.' ? &as->directives : &as->mnemonics;
    const char *near = table_suggest(as, &as->unit->macros, token->text, NULL);
    if (!*near)
        near = table_suggest(as, table, token->text, NULL);
    if (!*near)
        near = table_suggest(as, &as->directives, token->text, NULL);
    return *near || token[1].kind != TOKEN_END || token->spaced ? near : label;
}

void hint_report_unknown(struct assembly *as) {
    const struct token *token = as->token;
    as_report(as, SEVERITY_ERROR, token->where, "unknown %s '%.*s'%s",
              token->text.start[0] == '.' ? "directive" : "instruction", SHOW(token->text),
              hint_for_unknown(as, token));
}

static const char *hint_for_undefined(struct assembly *as, struct name name) {
    const struct unit *home = NULL;
    for (size_t i = 0; i < as->units.count; i++) {
        const struct unit *unit = as->units.items[i];
        const struct as_symbol *symbol = table_get(&unit->symbols, name);
        if (symbol_is_defined(symbol))
            return pool_printf(as, "; %s defines it, but needs '.globl %.*s' to share it",
                               unit->path, SHOW(name));
        if (symbol && !home)
            home = unit;
    }
    if (name.start[0] == '$')
        return MIPS_REGISTER;
    const char *near = home ? table_suggest(as, &home->symbols, name, symbol_is_defined) : "";
    if (looks_like_register(name) && !*near)
        return REGISTERS;
    if (name_among(name, library_functions) || name_starts(name, "__"))
        return "; no C library is linked: define it, or build with a cross compiler";
    return *near ? near : table_suggest(as, &as->globals, name, NULL);
}

void hint_report_undefined(struct assembly *as, const struct as_symbol *symbol, const char *where) {
    struct name name = symbol->name;
    if (isdigit((uint8_t)name.start[0]))
        as_report(as, SEVERITY_ERROR, where, "there is no label '%.*s:' %s this line",
                  (int)name.length - 1, name.start,
                  name.start[name.length - 1] == 'f' ? "after" : "before");
    else if (register_named(as, name) != NO_REGISTER && (name.length < 4 || name.start[0] == 'z'))
        as_report(as, SEVERITY_ERROR, where,
                  "'%.*s' is a register, but a number or a label is needed here; some instructions "
                  "have a form for registers (add, mv, jr), and an address in one is 0(%.*s)",
                  SHOW(name), SHOW(name));
    else
        as_report(as, SEVERITY_ERROR, where, "'%.*s' is not defined%s", SHOW(name),
                  hint_for_undefined(as, name));
}

/* A quote that was opened plainly may have been closed typographically. */
static const char *find_typographic_quote(const char *next) {
    for (; *next && *next != '\n'; next += unicode_decode(next).length) {
        uint32_t code = unicode_decode(next).code;
        if (code >= 0x2018 && code <= 0x201e)
            return next;
    }
    return NULL;
}

void hint_report_bad_token(struct assembly *as, const char *where) {
    const char *quote = *where == '"' || *where == '\'' ? find_typographic_quote(where) : NULL;
    const char *message;
    where = quote ? quote : where;
    if (*where == '"')
        message = "the string has no closing \" on this line";
    else if (*where == '\'')
        message =
            "single quotes hold one character, such as 'a' or '\\n'; a string takes double ones";
    else if (*where == '/')
        message = "the comment has no closing */";
    else
        message = unicode_complaint(as, unicode_decode(where));
    as_report(as, SEVERITY_ERROR, where, "%s", message);
}
