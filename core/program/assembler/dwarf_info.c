/* Describing each file's functions and data, so that a debugger can print them by name. */
#include "core/program/assembler/dwarf.h"
#include "core/program/assembler/flow.h"
#include "core/program/assembler/symbols.h"

enum abbreviation { UNIT = 1, BASE_TYPE, ARRAY_TYPE, ARRAY_LENGTH, VARIABLE, FUNCTION };

// clang-format off
static const uint8_t abbreviations[] = {
    UNIT, DW_TAG_compile_unit, DW_CHILDREN_yes,
        DW_AT_name, DW_FORM_string, DW_AT_comp_dir, DW_FORM_string,
        DW_AT_producer, DW_FORM_string, DW_AT_language, DW_FORM_data2,
        DW_AT_stmt_list, DW_FORM_sec_offset, DW_AT_low_pc, DW_FORM_addr,
        DW_AT_ranges, DW_FORM_sec_offset, 0, 0,
    BASE_TYPE, DW_TAG_base_type, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_encoding, DW_FORM_data1,
        DW_AT_byte_size, DW_FORM_data1, 0, 0,
    ARRAY_TYPE, DW_TAG_array_type, DW_CHILDREN_yes, DW_AT_type, DW_FORM_ref4, 0, 0,
    ARRAY_LENGTH, DW_TAG_subrange_type, DW_CHILDREN_no, DW_AT_count, DW_FORM_udata, 0, 0,
    VARIABLE, DW_TAG_variable, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_external, DW_FORM_flag, DW_AT_type, DW_FORM_ref4,
        DW_AT_location, DW_FORM_exprloc, 0, 0,
    FUNCTION, DW_TAG_subprogram, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_external, DW_FORM_flag, DW_AT_type, DW_FORM_ref4,
        DW_AT_low_pc, DW_FORM_addr, DW_AT_high_pc, DW_FORM_data4, 0, 0,
    0,
};
// clang-format on

static const struct {
    const char *name;
    uint8_t encoding;
} base_types[DATA_TYPE_COUNT] = {
    [DATA_CHAR] = {"char", DW_ATE_unsigned_char},
    [DATA_BYTE] = {"unsigned char", DW_ATE_unsigned_char},
    [DATA_HALF] = {"short", DW_ATE_signed},
    [DATA_WORD] = {"int", DW_ATE_signed},
    [DATA_DWORD] = {"long long", DW_ATE_signed},
    [DATA_FLOAT] = {"float", DW_ATE_float},
    [DATA_DOUBLE] = {"double", DW_ATE_float},
};

struct description {
    struct assembly *as;
    struct bytes *out;
    size_t start;
    size_t types[DATA_TYPE_COUNT]; /* from `start` */
};

static uint32_t write_ranges(struct assembly *as, const struct unit *unit) {
    struct bytes *out = dwarf_section(as, ".debug_rnglists");
    size_t start = dwarf_begin_length(as, out);
    bytes_number(as, out, DWARF_VERSION, 2);
    bytes_number(as, out, ADDRESS_SIZE, 2);
    bytes_number(as, out, 0, 4);
    size_t list = out->count;
    for (size_t i = 0; i < unit->pieces.count; i++) {
        const struct piece *piece = unit->pieces.items[i];
        if (!piece->flow)
            continue;
        bytes_number(as, out, DW_RLE_start_length, 1);
        bytes_number(as, out, piece->address, ADDRESS_SIZE);
        bytes_uleb(as, out, piece_end(piece) - piece->address);
    }
    bytes_number(as, out, DW_RLE_end_of_list, 1);
    dwarf_end_length(out, start);
    return (uint32_t)list;
}

static void describe_base_types(struct description *unit) {
    for (unsigned type = DATA_NONE + 1; type < DATA_TYPE_COUNT; type++) {
        unit->types[type] = unit->out->count - unit->start;
        bytes_uleb(unit->as, unit->out, BASE_TYPE);
        bytes_string(unit->as, unit->out, base_types[type].name);
        bytes_number(unit->as, unit->out, base_types[type].encoding, 1);
        bytes_number(unit->as, unit->out, data_width((enum data_type)type), 1);
    }
}

static void begin_named(struct description *unit, enum abbreviation kind,
                        const struct as_symbol *symbol, size_t type) {
    bytes_uleb(unit->as, unit->out, kind);
    bytes_append(unit->as, unit->out, symbol->name.start, symbol->name.length);
    bytes_number(unit->as, unit->out, 0, 1);
    bytes_number(unit->as, unit->out, symbol->is_global, 1);
    bytes_number(unit->as, unit->out, type, 4);
}

/* It is said to return an int, so that `finish` shows a0. */
static void describe_function(struct description *unit, const struct as_symbol *symbol) {
    begin_named(unit, FUNCTION, symbol, unit->types[DATA_WORD]);
    bytes_number(unit->as, unit->out, place_address(symbol->place), ADDRESS_SIZE);
    bytes_number(unit->as, unit->out, symbol->size, 4);
}

/* It has the type of the first directive after its label, and is an array if more follows. */
static void describe_variable(struct description *unit, const struct as_symbol *symbol) {
    struct assembly *as = unit->as;
    size_t type = unit->types[symbol->data_type];
    uint32_t count = symbol->size / data_width((enum data_type)symbol->data_type);
    if (count != 1 || symbol->data_type == DATA_CHAR) {
        size_t element = type;
        type = unit->out->count - unit->start;
        bytes_uleb(as, unit->out, ARRAY_TYPE);
        bytes_number(as, unit->out, element, 4);
        bytes_uleb(as, unit->out, ARRAY_LENGTH);
        bytes_uleb(as, unit->out, count);
        bytes_uleb(as, unit->out, 0);
    }
    begin_named(unit, VARIABLE, symbol, type);
    bytes_uleb(as, unit->out, 1 + ADDRESS_SIZE);
    bytes_number(as, unit->out, DW_OP_addr, 1);
    bytes_number(as, unit->out, place_address(symbol->place), ADDRESS_SIZE);
}

static void describe_symbols(struct description *description, const struct unit *unit) {
    for (size_t i = 0; i < unit->named.count; i++) {
        const struct as_symbol *symbol = unit->named.items[i];
        if (symbol->kind != SYMBOL_LABEL || !symbol_is_listed(symbol) || symbol->elsewhere ||
            symbol->size == 0 || !output_is_loaded(symbol->place.piece->output))
            continue;
        if (symbol->is_function)
            describe_function(description, symbol);
        else if (symbol->data_type != DATA_NONE)
            describe_variable(description, symbol);
    }
}

static bool has_locs(const struct unit *unit) {
    for (size_t i = 0; i < unit->pieces.count; i++) {
        if (unit->pieces.items[i]->locs.count)
            return true;
    }
    return false;
}

static void describe_unit(struct assembly *as, const struct unit *unit) {
    struct bytes *shapes = dwarf_section(as, ".debug_abbrev"),
                 *out = dwarf_section(as, ".debug_info");
    struct description description = {as, out, dwarf_begin_length(as, out), {0}};
    bytes_number(as, out, DWARF_VERSION, 2);
    bytes_number(as, out, DW_UT_compile, 1);
    bytes_number(as, out, ADDRESS_SIZE, 1);
    bytes_number(as, out, shapes->count, 4);
    bytes_append(as, shapes, abbreviations, sizeof abbreviations);
    bytes_uleb(as, out, UNIT);
    bytes_string(as, out, unit->path);
    bytes_string(as, out, as->options->directory ? as->options->directory : ".");
    bytes_string(as, out, "rv32dbg");
    bytes_number(as, out, DW_LANG_Mips_Assembler, 2); /* the only code for any assembly */
    bytes_number(as, out, dwarf_write_lines(as, unit, has_locs(unit)), 4);
    bytes_number(as, out, 0, ADDRESS_SIZE);
    bytes_number(as, out, write_ranges(as, unit), 4);
    describe_base_types(&description);
    describe_symbols(&description, unit);
    bytes_uleb(as, out, 0);
    dwarf_end_length(out, description.start);
}

void dwarf_describe(struct assembly *as) {
    flow_analyse(as);
    for (size_t i = 0; i < as->units.count; i++) {
        const struct unit *unit = as->units.items[i];
        const struct piece *info = table_get(&unit->sections, name_of(".debug_info"));
        struct piece *lines = table_get(&unit->sections, name_of(".debug_line"));
        /* A compiler describes its own source, and leaves an empty section for the line table. */
        if (!info || info->size == 0)
            describe_unit(as, unit);
        else if (lines && lines->size == 0 && lines->stretches.count == 0)
            lines->address = dwarf_write_lines(as, unit, true);
    }
    dwarf_write_frames(as);
}
