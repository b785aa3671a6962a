/* Directives that change how instructions are assembled, and those that mean nothing here. */
#include "core/program/assembler/directives.h"

enum { ATTRIBUTE_ARCH = 5 };

/* A narrower --isa wins, since the result must run there. */
static void ask_for_compression(struct assembly *as, bool wanted) {
    as->mode.compress = wanted && (as->options->extensions & EXT_C);
}

static bool set_architecture(struct assembly *as, const char *where, const char *text) {
    struct error error;
    if (name_starts(name_of(text), "rv64"))
        as_give_up(as, where,
                   "this file was compiled for RV64, and this machine is 32-bit; compile it with "
                   "-march=rv32imac -mabi=ilp32");
    /* Naming an extension that is unknown here does no harm until the code uses it. */
    if (isa_parse(text, &as->mode.extensions, &error))
        ask_for_compression(as, as->options->compress || (as->mode.extensions & EXT_C));
    return true;
}

static bool change_architecture(struct assembly *as) {
    while (parse_more(as)) {
        bool adds = parse_accept(as, '+'), removes = !adds && parse_accept(as, '-');
        struct name name;
        if (!parse_name(as, "an extension, such as +c", &name))
            return false;
        if (!adds && !removes)
            set_architecture(as, as->statement, pool_copy(as, name.start, name.length));
        else if (name_among(name, "c zca"))
            ask_for_compression(as, adds);
        else if (name_is(name, "zbb"))
            as->mode.extensions = (as->mode.extensions & ~(uint32_t)EXT_ZBB) | (adds ? EXT_ZBB : 0);
    }
    return true;
}

static bool set_option(struct assembly *as, int argument) {
    (void)argument;
    const char *where = as->token->where;
    struct name name;
    if (!parse_name(as, "an option", &name))
        return false;
    if (name_is(name, "arch"))
        return change_architecture(as);
    if (name_among(name, "rvc norvc"))
        ask_for_compression(as, name_is(name, "rvc"));
    else if (name_is(name, "push"))
        PUSH(as, &as->saved_modes, as->mode);
    else if (name_is(name, "pop") && as->saved_modes.count == 0)
        return ERROR(as, where, "there is no '.option push' for this");
    else if (name_is(name, "pop"))
        as->mode = as->saved_modes.items[--as->saved_modes.count];
    else if (!name_among(name, "pic nopic relax norelax exact noexact"))
        return ERROR(as, where,
                     "unknown option '%.*s'; there are rvc, norvc, arch, push, pop, "
                     "relax, norelax, pic and nopic",
                     SHOW(name));
    return true;
}

static bool set_attribute(struct assembly *as, int argument) {
    (void)argument;
    const struct token *tag = as->token;
    if (tag->kind == TOKEN_NUMBER ? tag->number != ATTRIBUTE_ARCH : !name_is(tag->text, "arch")) {
        parse_skip_rest(as);
        return true;
    }
    as->token++;
    parse_more(as);
    const char *where = as->token->where, *text;
    return parse_text(as, &text) && set_architecture(as, where, text);
}

static bool ignore(struct assembly *as, int argument) {
    (void)argument;
    parse_skip_rest(as);
    return true;
}

static bool identify_compiler(struct assembly *as, int argument) {
    as->unit->is_compiled = true;
    return ignore(as, argument);
}

const struct directive option_directives[] = {
    {".option", .run = set_option},
    {".attribute", .run = set_attribute},
    {".ident", .run = identify_compiler},
    {".addrsig .addrsig_sym .hidden .protected .internal .variant_cc .func .endfunc "
     ".cfi_sections .cfi_personality .cfi_lsda .cfi_signal_frame .list .nolist .title",
     .run = ignore},
    {0},
};
