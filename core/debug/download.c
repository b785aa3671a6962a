/* GDB's `load` is nothing but memory writes and a new pc. Writes that put code where the program
 * starts are taken for a download: like flash on a board, they outlive a reset, and they decide the
 * board as a program file would. */
#include <stdlib.h>

#include "core/debug/internal.h"

enum { MOST_RANGES = 4096, LONGEST_PATCH = 8 };

void download_note_write(struct machine *machine, uint32_t address, uint64_t length) {
    struct boot *boot = &machine->boot;
    for (size_t i = boot->recent_writes.count; i-- > 0;) {
        struct memory_range *range = &boot->recent_writes.items[i];
        if (address >= range->address && address <= range->address + range->length) {
            range->length = MAX(range->length, address + length - range->address);
            return;
        }
    }
    bool is_call_frame = machine->hart->x[REG_SP] - address <= PAGE_BYTES;
    if (boot->recent_writes.count < MOST_RANGES && !is_call_frame)
        (void)ARRAY_PUSH(&boot->recent_writes, (struct memory_range){address, length});
}

/* The length of the recently written range that holds an address, or 0. */
static uint64_t written_around(const struct boot *boot, uint32_t address) {
    for (size_t i = 0; i < boot->recent_writes.count; i++) {
        if (address - boot->recent_writes.items[i].address < boot->recent_writes.items[i].length)
            return boot->recent_writes.items[i].length;
    }
    return 0;
}

static bool looks_like_download(const struct machine *machine) {
    const struct boot *boot = &machine->boot;
    uint32_t pc = machine->hart->pc;
    /* A rebuilt program may start somewhere else, but it lies over the old one. */
    bool starts_here = machine->hart->steps == 0 || pc == boot->entry ||
                       (boot->pc_was_written && written_around(boot, boot->entry));
    return starts_here && written_around(boot, pc) > (boot->downloaded.count ? LONGEST_PATCH : 0);
}

static bool keep_recent_writes(struct machine *machine) {
    struct boot *boot = &machine->boot;
    uint64_t size = 0;
    for (size_t i = 0; i < boot->recent_writes.count; i++)
        size += boot->recent_writes.items[i].length;
    uint8_t *bytes = size && size <= machine->options.memory_limit ? malloc(size) : NULL;
    if (!bytes)
        return false;
    free(boot->downloaded_bytes);
    boot->downloaded_bytes = bytes;
    boot->downloaded.count = 0;
    for (size_t i = 0; i < boot->recent_writes.count; i++) {
        struct memory_range range = boot->recent_writes.items[i];
        if (ARRAY_PUSH(&boot->downloaded, range))
            bytes = mempcpy(bytes, machine->hart->memory + range.address, range.length);
    }
    boot->entry = machine->hart->pc;
    return true;
}

/* Called when the machine is about to move. True if the writes since it last did were a download.
 */
bool download_adopt(struct machine *machine) {
    bool adopted = looks_like_download(machine) && keep_recent_writes(machine);
    machine->boot.recent_writes.count = 0;
    machine->boot.pc_was_written = false;
    return adopted;
}

/* The same, for a run that goes on from here. */
void download_settle(struct machine *machine) {
    if (download_adopt(machine) && boot_lay_out(machine))
        timeline_restart(machine);
}

/* Called before a debugger's write. To call a function it sets ra, and then a pc that is no entry.
 */
void download_note_register(struct machine *machine, uint32_t number) {
    machine->boot.pc_was_written |= number == MACHINE_REG_PC;
    if (number == REG_RA && looks_like_download(machine))
        download_settle(machine);
}
