/* The listing that `disasm` prints. */
#include "core/program/listing.h"

#include "core/isa/disassemble.h"
#include "core/program/items.h"

/* Names come from the file, and must not drive the terminal. */
static void write_name(const char *name, struct buffer *out) {
    for (; *name; name++)
        buffer_append_byte(out, (uint8_t)*name < ' ' || *name == 0x7f ? '?' : (uint8_t)*name);
}

static void write_place(const struct program *program, uint32_t address, struct buffer *out) {
    const struct symbol *symbol = program_label_at(program, address);
    if (!symbol)
        symbol = program_symbol_at(program, address);
    if (!symbol)
        return;
    buffer_append_text(out, " <");
    write_name(symbol->name, out);
    if (address != symbol->address)
        buffer_printf(out, "+0x%x", address - symbol->address);
    buffer_append_byte(out, '>');
}

static void write_labels(const struct program *program, const struct item *item,
                         struct buffer *out) {
    const char *gap = "\n";
    for (size_t i = item->end_symbol; i-- > item->first_symbol;) {
        if (program->symbols[i].is_absolute)
            continue;
        buffer_printf(out, "%s%08x <", gap, item->address);
        write_name(program->symbols[i].name, out);
        buffer_append_text(out, ">:\n");
        gap = "";
    }
}

/* Names the address that an instruction makes together with the auipc or lui just before it. */
static void write_pair(const struct program *program, const struct item *before,
                       const struct item *item, struct buffer *out) {
    struct insn high = before->insn, low = item->insn;
    uint8_t immediate = isa_op_shape((enum isa_op)low.op).immediate;
    if (before->kind != ITEM_INSTRUCTION || (high.op != OP_AUIPC && high.op != OP_LUI) ||
        low.rs1 != high.rd || (immediate != IMM_I && immediate != IMM_S) ||
        (low.op != OP_ADDI && isa_rows[low.op].role == ROLE_COMPUTE))
        return;
    uint32_t address = high.imm + low.imm + (high.op == OP_AUIPC ? before->address : 0);
    buffer_printf(out, "  # 0x%x", address);
    write_place(program, address, out);
}

static void write_item(const struct program *program, const struct item *before,
                       const struct item *item, struct buffer *out) {
    write_labels(program, item, out);
    if (item->kind != ITEM_INSTRUCTION) {
        buffer_printf(out, "  %08x:            ", item->address);
        item_write_data(item, out);
    } else {
        buffer_printf(out, "  %08x:  %0*x%*s  %s", item->address, 2 * (int)item->size,
                      item->insn.bits, 8 - 2 * (int)item->size, "",
                      isa_disassemble(item->insn, item->address).text);
        write_pair(program, before, item, out);
    }
    if (item_has_target(item))
        write_place(program, item->address + item->insn.imm, out);
    buffer_append_byte(out, '\n');
}

void listing_write(const struct program *program, struct buffer *out) {
    size_t start = out->length;
    for (size_t i = 0; i < program->segment_count; i++) {
        struct item item = {0}, before = {0};
        for (; !out->failed && item_advance(program, &program->segments[i], &item); before = item) {
            if (!item.among_code)
                continue;
            if (item.section && item.section != before.section) {
                buffer_append_text(out, out->length > start ? "\nsection " : "section ");
                write_name(item.section->name, out);
                buffer_append_byte(out, '\n');
            }
            write_item(program, &before, &item, out);
        }
    }
}
