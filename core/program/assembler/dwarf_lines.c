/* The line tables. */
#include "core/program/assembler/dwarf.h"
#include "core/program/assembler/flow.h"

enum { LINE_BASE = -5, LINE_RANGE = 14, OPCODE_BASE = 13, MAX_SPECIAL_ADVANCE = 16 };

static void write_files(struct assembly *as, struct bytes *out, const struct paths *files) {
    static const uint8_t one_path[] = {1, DW_LNCT_path, DW_FORM_string};
    static const uint8_t path_and_directory[] = {2, DW_LNCT_path, DW_FORM_string,
                                                 DW_LNCT_directory_index, DW_FORM_udata};
    bytes_append(as, out, one_path, sizeof one_path);
    bytes_uleb(as, out, 1);
    bytes_string(as, out, as->options->directory ? as->options->directory : ".");
    bytes_append(as, out, path_and_directory, sizeof path_and_directory);
    bytes_uleb(as, out, files->count);
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->items[i];
        /* Compilers that write DWARF 4 start at number 1. */
        if (!path && i == 0)
            path = files->items[1];
        bytes_string(as, out, path ? path : "?");
        bytes_uleb(as, out, 0);
    }
}

static void write_header(struct assembly *as, struct bytes *out, const struct paths *files) {
    static const uint8_t parameters[] = {1, 1, true, (uint8_t)LINE_BASE, LINE_RANGE, OPCODE_BASE};
    static const uint8_t operand_counts[OPCODE_BASE - 1] = {0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1};
    bytes_number(as, out, DWARF_VERSION, 2);
    bytes_number(as, out, ADDRESS_SIZE, 2);
    size_t start = dwarf_begin_length(as, out);
    bytes_append(as, out, parameters, sizeof parameters);
    bytes_append(as, out, operand_counts, sizeof operand_counts);
    write_files(as, out, files);
    dwarf_end_length(out, start);
}

static void put_operation(struct assembly *as, struct bytes *out, uint8_t opcode,
                          uint64_t operand) {
    bytes_number(as, out, opcode, 1);
    bytes_uleb(as, out, operand);
}

static void write_row(struct assembly *as, struct bytes *out, const struct row *last,
                      const struct row *row, uint32_t advance) {
    int64_t lines = (int64_t)row->line - last->line;
    if (row->file != last->file)
        put_operation(as, out, DW_LNS_set_file, row->file);
    if (row->column != last->column)
        put_operation(as, out, DW_LNS_set_column, row->column);
    if (row->is_minor != last->is_minor)
        bytes_number(as, out, DW_LNS_negate_stmt, 1);
    if (row->ends_prologue)
        bytes_number(as, out, DW_LNS_set_prologue_end, 1);
    if (lines < LINE_BASE || lines >= LINE_BASE + LINE_RANGE) {
        bytes_number(as, out, DW_LNS_advance_line, 1);
        bytes_sleb(as, out, lines);
        lines = 0;
    }
    if (advance > MAX_SPECIAL_ADVANCE) {
        put_operation(as, out, DW_LNS_advance_pc, advance);
        advance = 0;
    }
    bytes_number(as, out,
                 (uint64_t)(lines - LINE_BASE + OPCODE_BASE) + (uint64_t)LINE_RANGE * advance, 1);
}

static void write_sequence(struct assembly *as, struct bytes *out, const struct piece *piece,
                           const struct rows *rows) {
    static const uint8_t set_address[] = {0, 1 + ADDRESS_SIZE, DW_LNE_set_address};
    static const uint8_t end_sequence[] = {0, 1, DW_LNE_end_sequence};
    struct row last = {.file = 1, .line = 1};
    uint32_t address = row_address(piece, &rows->items[0]);
    bytes_append(as, out, set_address, sizeof set_address);
    bytes_number(as, out, address, ADDRESS_SIZE);
    for (size_t i = 0; i < rows->count; i++) {
        struct row row = rows->items[i];
        if (rows == &piece->rows && !piece->flow->nodes[i].starts_range && row.line == last.line &&
            row.file == last.file)
            continue;
        write_row(as, out, &last, &row, row_address(piece, &row) - address);
        address = row_address(piece, &row);
        last = row;
    }
    put_operation(as, out, DW_LNS_advance_pc, (uint32_t)piece_end(piece) - address);
    bytes_append(as, out, end_sequence, sizeof end_sequence);
}

uint32_t dwarf_write_lines(struct assembly *as, const struct unit *unit, bool from_locs) {
    struct bytes *out = dwarf_section(as, ".debug_line");
    size_t start = dwarf_begin_length(as, out);
    write_header(as, out, from_locs ? &unit->loc_files : &unit->files);
    for (size_t i = 0; i < unit->pieces.count; i++) {
        const struct piece *piece = unit->pieces.items[i];
        const struct rows *rows = from_locs ? &piece->locs : &piece->rows;
        if (rows->count)
            write_sequence(as, out, piece, rows);
    }
    dwarf_end_length(out, start);
    return (uint32_t)start;
}
