/* Source that assembles to a program's bytes. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/isa/disassemble.h"
#include "core/program/items.h"
#include "core/program/listing.h"

enum { STARTS_ITEM = 1, IS_TARGET = 2, FENCE_TSO = 0x833, FENCE_SETS = 0xff };

struct writer {
    const struct program *program;
    const struct segment *segment;
    struct buffer *out;
    bool *is_shared; /* for each symbol: another has its name */
    uint8_t *marks;  /* for each byte of the segment */
};

static int compare_names(const void *left, const void *right) {
    return strcmp((*(const struct symbol *const *)left)->name,
                  (*(const struct symbol *const *)right)->name);
}

static bool find_shared_names(struct writer *writer) {
    const struct program *program = writer->program;
    const struct symbol **sorted = calloc(program->symbol_count + 1, sizeof(struct symbol *));
    writer->is_shared = calloc(program->symbol_count + 1, sizeof(bool));
    bool allocated = sorted && writer->is_shared;
    for (size_t i = 0; allocated && i < program->symbol_count; i++)
        sorted[i] = &program->symbols[i];
    if (allocated)
        qsort(sorted, program->symbol_count, sizeof(struct symbol *), compare_names);
    for (size_t i = 1; allocated && i < program->symbol_count; i++) {
        if (strcmp(sorted[i - 1]->name, sorted[i]->name) == 0)
            writer->is_shared[sorted[i - 1] - program->symbols] =
                writer->is_shared[sorted[i] - program->symbols] = true;
    }
    free(sorted);
    return allocated;
}

/* The labels are those of the running program, so bytes that are loaded elsewhere get none. */
static bool can_be_label(const struct writer *writer, const struct symbol *symbol) {
    if (!symbol || symbol->is_absolute || writer->is_shared[symbol - writer->program->symbols] ||
        writer->segment->load_address != writer->segment->run_address ||
        strcmp(symbol->name, "_start") == 0 ||
        !(isalpha((uint8_t)symbol->name[0]) || symbol->name[0] == '_'))
        return false;
    for (const char *next = symbol->name; *next; next++) {
        if (!isalnum((uint8_t)*next) && !strchr("_.$", *next))
            return false;
    }
    return true;
}

static void write_labels(const struct writer *writer, const struct item *item, bool is_target) {
    const struct program *program = writer->program;
    uint32_t address = writer->segment->load_address + item->offset;
    if (address == program->entry)
        buffer_append_text(writer->out, "\n    .globl _start\n_start:\n");
    for (size_t i = item->end_symbol; i-- > item->first_symbol;) {
        const struct symbol *symbol = &program->symbols[i];
        if (can_be_label(writer, symbol))
            buffer_printf(writer->out, "%s%s:\n", symbol->size ? "\n" : "", symbol->name);
    }
    if (is_target && !can_be_label(writer, program_label_at(program, item->address)))
        buffer_printf(writer->out, ".L%08x:\n", address);
}

static void write_target(const struct writer *writer, const struct item *item) {
    uint32_t offset = item->offset + item->insn.imm;
    const struct symbol *symbol = program_label_at(writer->program, item->address + item->insn.imm);
    if (offset >= writer->segment->file_size || !(writer->marks[offset] & STARTS_ITEM))
        buffer_printf(writer->out, ".%+d", (int32_t)item->insn.imm);
    else if (can_be_label(writer, symbol))
        buffer_append_text(writer->out, symbol->name);
    else
        buffer_printf(writer->out, ".L%08x", writer->segment->load_address + offset);
}

/* No syntax sets a fence's reserved fields, or names a target past the end of memory. */
static bool can_be_written(const struct writer *writer, const struct item *item) {
    struct insn insn = item->insn;
    int64_t address = (int64_t)writer->segment->load_address + item->offset;
    if (item->kind != ITEM_INSTRUCTION || address % 2)
        return false;
    if (insn.op == OP_FENCE || insn.op == OP_FENCE_I)
        return insn.rd == 0 && insn.rs1 == 0 &&
               (insn.op == OP_FENCE ? insn.imm <= FENCE_SETS || insn.imm == FENCE_TSO : !insn.imm);
    return !item_has_target(item) || address + (int32_t)insn.imm <= UINT32_MAX;
}

static void write_item(const struct writer *writer, const struct item *item) {
    write_labels(writer, item, writer->marks[item->offset] & IS_TARGET);
    buffer_append_text(writer->out, "    ");
    if (!can_be_written(writer, item)) {
        item_write_data(item, writer->out);
    } else {
        /* The target is the last operand. */
        buffer_append_text(writer->out, isa_disassemble_to(item->insn, "").text);
        if (item_has_target(item))
            write_target(writer, item);
    }
    buffer_append_byte(writer->out, '\n');
}

static void write_contents(struct writer *writer) {
    const struct segment *segment = writer->segment;
    writer->marks = calloc(segment->file_size, 1);
    if (!writer->marks) {
        writer->out->failed = true;
        return;
    }
    for (struct item item = {0}; item_advance(writer->program, segment, &item);) {
        writer->marks[item.offset] |= STARTS_ITEM;
        if (item_has_target(&item) && item.offset + item.insn.imm < segment->file_size)
            writer->marks[item.offset + item.insn.imm] |= IS_TARGET;
    }
    buffer_printf(writer->out, "\n    %s 0x%08x\n", segment->executable ? ".text" : ".data",
                  segment->load_address);
    for (struct item item = {0};
         !writer->out->failed && item_advance(writer->program, segment, &item);)
        write_item(writer, &item);
    free(writer->marks);
}

static void write_zeroed_tail(const struct writer *writer) {
    const struct program *program = writer->program;
    uint32_t start = writer->segment->run_address + writer->segment->file_size;
    uint32_t size = writer->segment->memory_size - writer->segment->file_size, done = 0;
    buffer_printf(writer->out, "\n    .bss 0x%08x\n", start);
    for (size_t i = 0; i < program->symbol_count; i++) {
        const struct symbol *symbol = &program->symbols[i];
        uint32_t offset = symbol->address - start;
        if (offset >= size || !can_be_label(writer, symbol))
            continue;
        if (offset > done)
            buffer_printf(writer->out, "    .zero %u\n", offset - done);
        buffer_printf(writer->out, "%s:\n", symbol->name);
        done = offset;
    }
    buffer_printf(writer->out, "    .zero %u\n", size - done);
}

void listing_write_source(const struct program *program, struct buffer *out) {
    struct writer writer = {.program = program, .out = out};
    out->failed |= !find_shared_names(&writer);
    buffer_append_text(out, "# Disassembled by rv32dbg.\n");
    for (size_t i = 0; i < program->segment_count && !out->failed; i++) {
        writer.segment = &program->segments[i];
        if (writer.segment->file_size)
            write_contents(&writer);
        if (writer.segment->memory_size > writer.segment->file_size)
            write_zeroed_tail(&writer);
    }
    free(writer.is_shared);
}
