/* The ELF file: a header, a segment for each run of sections, their bytes, and their headers. */
#include <elf.h>
#include <stdlib.h>

#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/link.h"
#include "core/support/reserve.h"

enum { PAGE = 0x1000, TAG_FILE = 1, TAG_ARCH = 5 };

/* Disassemblers take the extensions from this. */
static void add_attributes(struct assembly *as) {
    static const char vendor[] = "riscv";
    struct output *output = layout_unloaded_section(as, ".riscv.attributes");
    /* Binutils 2.40 knows no Zicntr. */
    struct isa_string isa = isa_to_string(as->options->extensions & ~(uint32_t)EXT_ZICNTR);
    size_t file_size = 1 + 4 + 1 + strlen(isa.text) + 1;
    output->type = SHT_RISCV_ATTRIBUTES;
    bytes_number(as, &output->bytes, 'A', 1);
    bytes_number(as, &output->bytes, 4 + sizeof vendor + file_size, 4);
    bytes_string(as, &output->bytes, vendor);
    bytes_uleb(as, &output->bytes, TAG_FILE);
    bytes_number(as, &output->bytes, file_size, 4);
    bytes_uleb(as, &output->bytes, TAG_ARCH);
    bytes_string(as, &output->bytes, isa.text);
}

static int compare_addresses(const void *left, const void *right) {
    const struct output *a = *(struct output *const *)left, *b = *(struct output *const *)right;
    if (output_is_loaded(a) != output_is_loaded(b))
        return output_is_loaded(a) ? -1 : 1;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

/* Numbers the sections from `first` on. The empty ones get 0, and are left out. */
static void number_sections(struct assembly *as, size_t first) {
    size_t kept = first;
    for (size_t i = first; i < as->outputs.count; i++) {
        struct output *output = as->outputs.items[i];
        if (!output_is_loaded(output))
            output->size = output->bytes.count;
        output->index = output->size ? (uint32_t)kept + 1 : 0;
        if (output->size)
            as->outputs.items[kept++] = output;
    }
    as->outputs.count = kept;
}

static void add_section_names(struct assembly *as) {
    struct output *names = layout_unloaded_section(as, ".shstrtab");
    names->type = SHT_STRTAB;
    bytes_number(as, &names->bytes, 0, 1);
    for (size_t i = 0; i < as->outputs.count; i++) {
        struct output *output = as->outputs.items[i];
        output->name_offset = (uint32_t)names->bytes.count;
        bytes_append(as, &names->bytes, output->name.start, output->name.length);
        bytes_number(as, &names->bytes, 0, 1);
    }
}

static bool starts_segment(const struct assembly *as, size_t index) {
    const struct output *output = as->outputs.items[index];
    const struct output *before = index ? as->outputs.items[index - 1] : NULL;
    return output_is_loaded(output) &&
           (!before || (before->content == CONTENT_CODE) != (output->content == CONTENT_CODE) ||
            before->content == CONTENT_ZEROS ||
            output->address - (before->address + before->size) >= PAGE);
}

/* Returns where the section headers go. */
static uint32_t place_in_file(struct assembly *as, size_t segment_count) {
    uint64_t offset = sizeof(Elf32_Ehdr) + segment_count * sizeof(Elf32_Phdr);
    for (size_t i = 0; i < as->outputs.count; i++) {
        struct output *output = as->outputs.items[i];
        offset +=
            output_is_loaded(output) ? (output->address - offset) % PAGE : padding_to(offset, 4);
        output->file_offset = (uint32_t)offset;
        offset += output->bytes.count;
    }
    return (uint32_t)(offset + padding_to(offset, 4));
}

static uint8_t *put_fields(uint8_t *next, const uint32_t *fields, size_t count, unsigned width) {
    for (size_t i = 0; i < count; i++, next += width)
        store_number(next, fields[i], width);
    return next;
}

static uint8_t *put_header(const struct assembly *as, uint8_t *next, uint32_t segment_count,
                           uint32_t sections_offset) {
    static const uint8_t identity[EI_NIDENT] = {ELFMAG0,    ELFMAG1,     ELFMAG2,   ELFMAG3,
                                                ELFCLASS32, ELFDATA2LSB, EV_CURRENT};
    uint32_t flags = (as->any_compressed ? EF_RISCV_RVC : 0U) |
                     (as->options->extensions & EXT_E ? EF_RISCV_RVE : 0U);
    uint32_t count = (uint32_t)as->outputs.count;
    const uint32_t kind[] = {ET_EXEC, EM_RISCV};
    const uint32_t places[] = {EV_CURRENT, place_address(as->entry->place), sizeof(Elf32_Ehdr),
                               sections_offset, flags};
    const uint32_t sizes[] = {sizeof(Elf32_Ehdr), sizeof(Elf32_Phdr), segment_count,
                              sizeof(Elf32_Shdr), count + 1,          count};
    next = put_fields(mempcpy(next, identity, sizeof identity), kind, COUNT(kind), 2);
    return put_fields(put_fields(next, places, COUNT(places), 4), sizes, COUNT(sizes), 2);
}

static uint8_t *put_segment(const struct assembly *as, uint8_t *next, size_t index) {
    const struct output *first = as->outputs.items[index], *last = first;
    uint32_t file_size = (uint32_t)first->bytes.count, address = (uint32_t)first->address;
    while (++index < as->outputs.count && output_is_loaded(as->outputs.items[index]) &&
           !starts_segment(as, index)) {
        last = as->outputs.items[index];
        if (last->content != CONTENT_ZEROS)
            file_size = (uint32_t)(last->address + last->size - address);
    }
    const uint32_t fields[] = {PT_LOAD,
                               first->file_offset,
                               address,
                               address,
                               file_size,
                               (uint32_t)(last->address + last->size - address),
                               first->content == CONTENT_CODE ? PF_R | PF_X : PF_R | PF_W,
                               PAGE};
    return put_fields(next, fields, COUNT(fields), 4);
}

static uint8_t *put_section(uint8_t *next, const struct output *output) {
    static const uint32_t flags[] = {[CONTENT_CODE] = SHF_ALLOC | SHF_EXECINSTR,
                                     [CONTENT_DATA] = SHF_ALLOC | SHF_WRITE,
                                     [CONTENT_CONSTANT] = SHF_ALLOC,
                                     [CONTENT_ZEROS] = SHF_ALLOC | SHF_WRITE,
                                     [CONTENT_UNLOADED] = 0};
    uint32_t type = output->content == CONTENT_ZEROS ? SHT_NOBITS : SHT_PROGBITS;
    const uint32_t fields[] = {output->name_offset,
                               output->type ? output->type : type,
                               flags[output->content],
                               (uint32_t)output->address,
                               output->file_offset,
                               (uint32_t)output->size,
                               output->link ? output->link->index : 0,
                               output->info,
                               output->address % output->alignment ? 1 : output->alignment,
                               output->entry_size};
    return put_fields(next, fields, COUNT(fields), 4);
}

static void complete_sections(struct assembly *as) {
    add_attributes(as);
    number_sections(as, 0);
    qsort(as->outputs.items, as->outputs.count, sizeof(struct output *), compare_addresses);
    number_sections(as, 0);
    size_t numbered = as->outputs.count;
    elf_add_symbols(as);
    add_section_names(as);
    number_sections(as, numbered);
}

void elf_write(struct assembly *as, struct buffer *elf) {
    complete_sections(as);
    uint32_t segment_count = 0;
    for (size_t i = 0; i < as->outputs.count; i++)
        segment_count += starts_segment(as, i);
    uint32_t sections_offset = place_in_file(as, segment_count);
    size_t size = sections_offset + (as->outputs.count + 1) * sizeof(Elf32_Shdr);
    uint8_t *file = buffer_extend(elf, size);
    if (!file)
        as_out_of_memory(as);
    memset(reserve_prepare(file, size), 0, size);
    uint8_t *segments = put_header(as, file, segment_count, sections_offset);
    uint8_t *sections = file + sections_offset + sizeof(Elf32_Shdr);
    for (size_t i = 0; i < as->outputs.count; i++) {
        const struct output *output = as->outputs.items[i];
        if (starts_segment(as, i))
            segments = put_segment(as, segments, i);
        if (output->bytes.count)
            memcpy(file + output->file_offset, output->bytes.items, output->bytes.count);
        sections = put_section(sections, output);
    }
}
