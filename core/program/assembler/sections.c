/* Choosing the section that statements go into. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"

/* GNU as numbers subsections below this; RARS writes an address in the same place. */
enum { FIRST_ADDRESS = 8192 };

static const struct {
    const char *prefix;
    enum content content;
} standard_sections[] = {
    {".text", CONTENT_CODE},        {".data", CONTENT_DATA},      {".sdata", CONTENT_DATA},
    {".tdata", CONTENT_DATA},       {".got", CONTENT_DATA},       {".rodata", CONTENT_CONSTANT},
    {".srodata", CONTENT_CONSTANT}, {".rdata", CONTENT_CONSTANT}, {".bss", CONTENT_ZEROS},
    {".sbss", CONTENT_ZEROS},       {".tbss", CONTENT_ZEROS},     {".note", CONTENT_UNLOADED},
    {".comment", CONTENT_UNLOADED},
};

static const char *const content_names[] = {".text", ".data", ".rodata", ".bss"};

static bool find_standard(struct name name, enum content *content) {
    for (size_t i = 0; i < COUNT(standard_sections); i++) {
        size_t length = strlen(standard_sections[i].prefix);
        if (name_starts(name, standard_sections[i].prefix) &&
            (name.length == length || name.start[length] == '.')) {
            *content = standard_sections[i].content;
            return true;
        }
    }
    *content = name_starts(name, ".debug_") ? CONTENT_UNLOADED : CONTENT_DATA;
    return *content == CONTENT_UNLOADED;
}

static struct output *output_named(struct assembly *as, struct name name) {
    void **slot = table_slot(as, &as->outputs_by_name, name);
    if (*slot)
        return *slot;
    if (as->outputs.count >= MAX_SECTIONS)
        as_give_up(as, as->statement, "the program has more than %d sections, the limit",
                   MAX_SECTIONS);
    struct output *output = NEW(as, struct output);
    output->name = name;
    output->where = as->statement;
    output->index = (uint32_t)as->outputs.count;
    PUSH(as, &as->outputs, output);
    *slot = output;
    return output;
}

/* Sections such as .text.startup and .sdata go into the standard one of their kind. */
static struct piece *find_piece(struct assembly *as, struct name key, struct name name,
                                bool stands_alone) {
    void **slot = table_slot(as, &as->unit->sections, key);
    if (*slot)
        return *slot;
    struct piece *piece = NEW(as, struct piece);
    *slot = piece;
    piece->name = name;
    piece->unit = as->unit;
    piece->alignment = 1;
    piece->content_is_guessed = !find_standard(name, &piece->content);
    stands_alone |= piece->content_is_guessed || piece->content == CONTENT_UNLOADED;
    piece->output = output_named(as, stands_alone ? key : name_of(content_names[piece->content]));
    piece->order = piece->output->pieces.count;
    PUSH(as, &piece->output->pieces, piece);
    PUSH(as, &as->unit->pieces, piece);
    return piece;
}

struct piece *section_piece(struct assembly *as, const char *name) {
    return find_piece(as, name_of(name), name_of(name), false);
}

void section_expect_code(struct assembly *as, bool compressed) {
    struct piece *piece = as->section.current;
    if (piece->content_is_guessed)
        piece->content = CONTENT_CODE;
    if (piece->content != CONTENT_CODE && piece->content != CONTENT_ZEROS && !piece->warned_of_code)
        as_report(as, SEVERITY_WARNING, as->statement,
                  "this instruction is in %.*s, among the data; code goes after .text",
                  SHOW(piece->name));
    piece->warned_of_code = true;
    piece->alignment = MAX(piece->alignment, compressed ? 2U : 4U);
}

static void enter(struct assembly *as, struct piece *piece) {
    as->section = (struct section_choice){piece, as->section.current};
}

static bool enter_standard(struct assembly *as, int content) {
    const char *name = content_names[content];
    struct piece **plain = &as->plain_sections[content];
    if (parse_at_end(as)) {
        enter(as, *plain ? *plain : section_piece(as, name));
        return true;
    }
    bool is_hex = name_starts(as->token->text, "0x");
    int64_t number = 0;
    if (!parse_in_range(as, "an address", 0, UINT32_MAX, &number))
        return false;
    bool is_address = is_hex || number >= FIRST_ADDRESS;
    const char *key = pool_printf(as, is_address ? "%s.%08x" : "%s %u", name, (uint32_t)number);
    struct piece *piece =
        find_piece(as, name_of(is_address || number ? key : name), name_of(name), is_address);
    if (is_address) {
        piece->output->has_fixed_address = true;
        piece->output->address = (uint64_t)number;
        piece->address = piece->order == 0 ? (uint64_t)number : 0;
        *plain = piece;
    } else {
        piece->subsection = (uint32_t)number;
    }
    enter(as, piece);
    return true;
}

static bool parse_section_name(struct assembly *as, struct name *name) {
    const struct token *first = as->token;
    if (first->kind == TOKEN_STRING) {
        const char *text = "";
        bool parsed = parse_text(as, &text);
        *name = name_of(text);
        return parsed;
    }
    if (!parse_accept(as, TOKEN_NAME))
        return parse_expected(as, "the name of a section");
    while (!parse_at_end(as) && as->token->kind != ',' && !as->token->spaced)
        as->token++;
    *name = parse_spelling(as, first, as->token);
    return true;
}

/* The flags count only for a section whose name says nothing, and only the first time. */
static bool parse_flags(struct assembly *as, struct piece *piece) {
    const char *flags;
    if (!parse_text(as, &flags))
        return false;
    bool zeros = false;
    for (; !parse_at_end(as); as->token++)
        zeros |= name_is(as->token->text, "nobits");
    if (!piece->content_is_guessed || piece->size || piece->stretches.count)
        return true;
    piece->content_is_guessed = false;
    if (strchr(flags, 'x'))
        piece->content = CONTENT_CODE;
    else if (!strchr(flags, 'a'))
        piece->content = CONTENT_UNLOADED;
    else if (zeros)
        piece->content = CONTENT_ZEROS;
    else
        piece->content = strchr(flags, 'w') ? CONTENT_DATA : CONTENT_CONSTANT;
    return true;
}

static bool enter_named(struct assembly *as, int pushes) {
    struct name name;
    if (!parse_section_name(as, &name))
        return false;
    if (pushes)
        PUSH(as, &as->saved_sections, as->section);
    enter(as, find_piece(as, name, name, false));
    return !parse_more(as) || parse_flags(as, as->section.current);
}

static bool pop_section(struct assembly *as, int argument) {
    (void)argument;
    if (as->saved_sections.count == 0)
        return ERROR(as, as->statement, "there is no .pushsection for this");
    as->section = as->saved_sections.items[--as->saved_sections.count];
    return true;
}

static bool enter_previous(struct assembly *as, int argument) {
    (void)argument;
    enter(as, as->section.previous);
    return true;
}

const struct directive section_directives[] = {
    {".text", enter_standard, .argument = CONTENT_CODE},
    {".data", enter_standard, .argument = CONTENT_DATA},
    {".rodata .rdata", enter_standard, .argument = CONTENT_CONSTANT},
    {".bss", enter_standard, .argument = CONTENT_ZEROS},
    {".section", enter_named, .argument = false},
    {".pushsection", enter_named, .argument = true},
    {".popsection", .run = pop_section},
    {".previous", .run = enter_previous},
    {0},
};
