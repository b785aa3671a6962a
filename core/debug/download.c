/* GDB's `load` is nothing but memory writes and a new pc. Writes that put code where the program
 * starts are taken for a download: like flash on a board, they outlive a reset, and they decide the
 * board as a program file would. */
#include <stdlib.h>

#include "core/debug/internal.h"

enum { MOST_RANGES = 4096 };

void download_note_write(struct machine *machine, uint32_t address, uint64_t length) {
    struct boot *boot = &machine->boot;
    for (size_t i = boot->recent_writes.count; i-- > 0;) {
        struct memory_range *range = &boot->recent_writes.items[i];
        if (address >= range->address && address <= range->address + range->length) {
            range->length = MAX(range->length, address + length - range->address);
            return;
        }
    }
    if (boot->recent_writes.count < MOST_RANGES)
        (void)ARRAY_PUSH(&boot->recent_writes, (struct memory_range){address, length});
}

static bool looks_like_download(const struct machine *machine) {
    const struct boot *boot = &machine->boot;
    uint32_t pc = machine->hart->pc;
    if (machine->hart->steps > 0 && pc != boot->entry)
        return false;
    for (size_t i = 0; i < boot->recent_writes.count; i++) {
        if (pc - boot->recent_writes.items[i].address < boot->recent_writes.items[i].length)
            return true;
    }
    return false;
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
    return adopted;
}
