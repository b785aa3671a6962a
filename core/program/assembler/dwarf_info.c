/* Describing each file's functions and data, so that a debugger can print them by name. */
#include "core/program/assembler/dwarf.h"
#include "core/program/assembler/flow.h"
#include "core/program/assembler/symbols.h"

enum abbreviation {
    UNIT = 1,
    TYPE_UNIT,
    BASE_TYPE,
    ARRAY_TYPE,
    ARRAY_LENGTH,
    VARIABLE,
    FUNCTION,
    CALLER_UNIT,
    CALLER
};

// clang-format off
static const uint8_t abbreviations[] = {
    UNIT, DW_TAG_compile_unit, DW_CHILDREN_yes,
        DW_AT_name, DW_FORM_string, DW_AT_comp_dir, DW_FORM_string,
        DW_AT_producer, DW_FORM_string, DW_AT_language, DW_FORM_data2,
        DW_AT_stmt_list, DW_FORM_sec_offset, DW_AT_low_pc, DW_FORM_addr,
        DW_AT_ranges, DW_FORM_sec_offset, 0, 0,
    TYPE_UNIT, DW_TAG_compile_unit, DW_CHILDREN_yes, DW_AT_language, DW_FORM_data2, 0, 0,
    BASE_TYPE, DW_TAG_base_type, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_encoding, DW_FORM_data1,
        DW_AT_byte_size, DW_FORM_data1, 0, 0,
    ARRAY_TYPE, DW_TAG_array_type, DW_CHILDREN_yes, DW_AT_type, DW_FORM_ref_addr, 0, 0,
    ARRAY_LENGTH, DW_TAG_subrange_type, DW_CHILDREN_no, DW_AT_count, DW_FORM_udata, 0, 0,
    VARIABLE, DW_TAG_variable, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_external, DW_FORM_flag, DW_AT_type, DW_FORM_ref_addr,
        DW_AT_location, DW_FORM_exprloc, 0, 0,
    FUNCTION, DW_TAG_subprogram, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_external, DW_FORM_flag, DW_AT_type, DW_FORM_ref_addr,
        DW_AT_low_pc, DW_FORM_addr, DW_AT_high_pc, DW_FORM_data4, 0, 0,
    CALLER_UNIT, DW_TAG_compile_unit, DW_CHILDREN_yes,
        DW_AT_name, DW_FORM_string, DW_AT_low_pc, DW_FORM_addr, DW_AT_high_pc, DW_FORM_data4, 0, 0,
    CALLER, DW_TAG_subprogram, DW_CHILDREN_no,
        DW_AT_name, DW_FORM_string, DW_AT_low_pc, DW_FORM_addr, DW_AT_high_pc, DW_FORM_data4, 0, 0,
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
    size_t abbreviations;
    size_t base_types[DATA_TYPE_COUNT];
    ARRAY(size_t) types; /* of the present file's variables, in order */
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

static bool is_described(const struct as_symbol *symbol) {
    return symbol->kind == SYMBOL_LABEL && symbol_is_listed(symbol) && !symbol->elsewhere &&
           symbol->size && (symbol->is_function || symbol->data_type != DATA_NONE) &&
           output_is_loaded(symbol->place.piece->output);
}

static size_t begin_unit(struct description *info, enum abbreviation kind) {
    size_t start = dwarf_begin_length(info->as, info->out);
    bytes_number(info->as, info->out, DWARF_VERSION, 2);
    bytes_number(info->as, info->out, DW_UT_compile, 1);
    bytes_number(info->as, info->out, ADDRESS_SIZE, 1);
    bytes_number(info->as, info->out, info->abbreviations, 4);
    bytes_uleb(info->as, info->out, kind);
    return start;
}

static void end_unit(struct description *info, size_t start) {
    bytes_uleb(info->as, info->out, 0);
    dwarf_end_length(info->out, start);
}

/* Data has the type of the first directive after its label, and is an array if more follows. */
static size_t describe_type(struct description *info, const struct as_symbol *symbol) {
    size_t element = info->base_types[symbol->data_type], array = info->out->count;
    uint32_t count = symbol->size / data_width((enum data_type)symbol->data_type);
    if (count == 1 && symbol->data_type != DATA_CHAR)
        return element;
    bytes_uleb(info->as, info->out, ARRAY_TYPE);
    bytes_number(info->as, info->out, element, 4);
    bytes_uleb(info->as, info->out, ARRAY_LENGTH);
    bytes_uleb(info->as, info->out, count);
    bytes_uleb(info->as, info->out, 0);
    return array;
}

/* LLDB reads no types from assembly, so they are in a unit of their own that claims to be C. */
static void describe_types(struct description *info, const struct unit *unit) {
    size_t start = begin_unit(info, TYPE_UNIT);
    bytes_number(info->as, info->out, DW_LANG_C99, 2);
    for (unsigned type = DATA_NONE + 1; type < DATA_TYPE_COUNT; type++) {
        info->base_types[type] = info->out->count;
        bytes_uleb(info->as, info->out, BASE_TYPE);
        bytes_string(info->as, info->out, base_types[type].name);
        bytes_number(info->as, info->out, base_types[type].encoding, 1);
        bytes_number(info->as, info->out, data_width((enum data_type)type), 1);
    }
    info->types.count = 0;
    for (size_t i = 0; i < unit->named.count; i++) {
        const struct as_symbol *symbol = unit->named.items[i];
        if (is_described(symbol) && !symbol->is_function)
            PUSH(info->as, &info->types, describe_type(info, symbol));
    }
    end_unit(info, start);
}

static void describe_symbol(struct description *info, const struct as_symbol *symbol, size_t type) {
    struct assembly *as = info->as;
    bytes_uleb(as, info->out, symbol->is_function ? FUNCTION : VARIABLE);
    bytes_append(as, info->out, symbol->name.start, symbol->name.length);
    bytes_number(as, info->out, 0, 1);
    bytes_number(as, info->out, symbol->is_global, 1);
    bytes_number(as, info->out, type, 4);
    if (!symbol->is_function) {
        bytes_uleb(as, info->out, 1 + ADDRESS_SIZE);
        bytes_number(as, info->out, DW_OP_addr, 1);
    }
    bytes_number(as, info->out, place_address(symbol->place), ADDRESS_SIZE);
    if (symbol->is_function)
        bytes_number(as, info->out, symbol->size, 4);
}

static bool has_locs(const struct unit *unit) {
    for (size_t i = 0; i < unit->pieces.count; i++) {
        if (unit->pieces.items[i]->locs.count)
            return true;
    }
    return false;
}

static struct description begin_description(struct assembly *as) {
    struct bytes *shapes = dwarf_section(as, ".debug_abbrev");
    struct description info = {as, dwarf_section(as, ".debug_info"),
                               .abbreviations = shapes->count};
    bytes_append(as, shapes, abbreviations, sizeof abbreviations);
    return info;
}

static void put_caller_attributes(struct description *info) {
    bytes_string(info->as, info->out, "__rv32dbg_start");
    bytes_number(info->as, info->out, dwarf_caller_address(info->as), ADDRESS_SIZE);
    bytes_number(info->as, info->out, CALLER_SIZE, 4);
}

static void describe_caller(struct assembly *as) {
    struct description info = begin_description(as);
    size_t start = begin_unit(&info, CALLER_UNIT);
    put_caller_attributes(&info);
    bytes_uleb(as, info.out, CALLER);
    put_caller_attributes(&info);
    end_unit(&info, start);
}

static void describe_unit(struct assembly *as, const struct unit *unit) {
    struct description info = begin_description(as);
    describe_types(&info, unit);
    size_t start = begin_unit(&info, UNIT);
    bytes_string(as, info.out, unit->path);
    bytes_string(as, info.out, as->options->directory ? as->options->directory : ".");
    bytes_string(as, info.out, "rv32dbg");
    bytes_number(as, info.out, DW_LANG_Mips_Assembler, 2); /* the only code for any assembly */
    bytes_number(as, info.out, dwarf_write_lines(as, unit, has_locs(unit)), 4);
    bytes_number(as, info.out, 0, ADDRESS_SIZE);
    bytes_number(as, info.out, write_ranges(as, unit), 4);
    /* A function is said to return an int, so that `finish` shows a0. */
    for (size_t i = 0, variables = 0; i < unit->named.count; i++) {
        const struct as_symbol *symbol = unit->named.items[i];
        if (is_described(symbol))
            describe_symbol(&info, symbol,
                            symbol->is_function ? info.base_types[DATA_WORD]
                                                : info.types.items[variables++]);
    }
    end_unit(&info, start);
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
    describe_caller(as);
    dwarf_write_frames(as);
}
