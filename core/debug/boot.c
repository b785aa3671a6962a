/* Starting a run: choosing the board, placing the program, and giving it a stack. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/debug/internal.h"
#include "core/support/reserve.h"

#define VIRT_RAM UINT32_C(0x80000000)

enum { STACK_ROOM = 1 << 20 };

/* Everything that a run starts with in memory: a program, and what was downloaded over it. */
struct image {
    const struct program *program;
    const struct memory_range *downloaded;
    size_t downloaded_count;
};

static bool overlaps(struct memory_range range, uint64_t address, uint64_t length) {
    return range.length && range.address < address + length &&
           address < range.address + range.length;
}

/* Each segment counts twice: where it is placed, and where it runs. False past the last range. */
static bool image_range(struct image image, size_t index, struct memory_range *range) {
    size_t of_program = image.program ? 2 * image.program->segment_count : 0;
    if (index < of_program) {
        const struct segment *segment = &image.program->segments[index / 2];
        *range = index % 2 ? (struct memory_range){segment->run_address, segment->memory_size}
                           : (struct memory_range){segment->load_address, segment->file_size};
    } else if (index - of_program < image.downloaded_count) {
        *range = image.downloaded[index - of_program];
    }
    return index < of_program + image.downloaded_count;
}

static bool image_occupies(struct image image, uint64_t address, uint64_t length) {
    struct memory_range range = {0};
    for (size_t i = 0; image_range(image, i, &range); i++) {
        if (overlaps(range, address, length))
            return true;
    }
    return false;
}

static uint32_t image_end(struct image image) {
    uint64_t end = 0;
    struct memory_range range = {0};
    for (size_t i = 0; image_range(image, i, &range); i++)
        end = range.length ? MAX(end, range.address + range.length) : end;
    return (uint32_t)MIN(end, UINT32_MAX);
}

static bool find_covered_device(struct image image, uint32_t *address) {
    struct device_range devices[PLATFORM_MAX_DEVICES];
    unsigned count = platform_devices(&(struct platform_setup){.virt_devices = true}, devices);
    for (unsigned i = 0; i < count; i++) {
        *address = devices[i].address;
        if (image_occupies(image, devices[i].address, devices[i].size))
            return true;
    }
    return false;
}

/* In the program's own half of memory, where the translator's loads are quickest: just below RARS's
 * stack pointer, or at the top of the 128 MiB that QEMU's virt board has by default. */
static uint32_t choose_stack_top(struct image image, uint32_t entry) {
    static const uint32_t tops[] = {0x7fffeff0, 0x88000000, 0xffff0000};
    for (size_t i = entry >= VIRT_RAM; i < COUNT(tops); i++) {
        if (!image_occupies(image, tops[i] - STACK_ROOM, STACK_ROOM))
            return tops[i];
    }
    return tops[0];
}

static bool find_address(const struct program *program, const char *name, uint32_t *address) {
    const struct symbol *symbol = program ? program_find_symbol(program, name) : NULL;
    *address = symbol ? symbol->address : 0;
    return symbol != NULL;
}

static struct image boot_image(const struct boot *boot) {
    return (struct image){boot->program, boot->downloaded.items, boot->downloaded.count};
}

static struct platform_setup choose_setup(const struct machine *machine) {
    static const char *const nameless[] = {"program", NULL};
    const struct boot *boot = &machine->boot;
    struct image image = boot_image(boot);
    uint32_t covered;
    bool looks_like_virt = boot->entry >= VIRT_RAM && !find_covered_device(image, &covered);
    struct platform_setup setup = {
        .virt_devices = machine->options.board == BOARD_AUTO ? looks_like_virt
                                                             : machine->options.board == BOARD_VIRT,
        .ecalls = machine->options.ecalls,
        .embedded_abi =
            (boot->program && boot->program->embedded_abi) || (machine->options.extensions & EXT_E),
        .from_assembly = boot->program && boot->program->from_assembly,
        .image_end = image_end(image),
        .stack_top = choose_stack_top(image, boot->entry),
        .argc = MAX(boot->argc, 1),
        .argv = boot->argc ? (const char *const *)boot->argv : nameless,
    };
    setup.has_tohost = find_address(boot->program, "tohost", &setup.tohost);
    setup.has_fromhost =
        setup.has_tohost && find_address(boot->program, "fromhost", &setup.fromhost);
    return setup;
}

static void mark_special(struct machine *machine,
                         void (*mark)(struct access_map *, uint32_t, uint64_t, unsigned)) {
    for (unsigned i = 0; i < machine->device_count; i++) {
        struct device_range device = machine->devices[i];
        mark(&machine->map, device.address, MIN(device.size, HART_MEMORY_SIZE - device.address),
             MARK_SPECIAL);
    }
    /* Debuggers can lift the guard in mid-run; the marks then stay, and only cost time. */
    if (machine->options.null_guard && (mark == access_map_unmark || machine->state.guarded))
        mark(&machine->map, 0, PAGE_BYTES, MARK_SPECIAL);
}

static void install_setup(struct machine *machine, struct platform_setup setup) {
    machine->platform.setup = setup;
    machine->device_count = platform_devices(&setup, machine->devices);
    platform_reset(&machine->platform);
    mark_special(machine, access_map_mark);
    machine->points.special_windows = machine->map.windows;
}

/* After a download. True if the layout changed, which the recorded past cannot follow. */
bool boot_lay_out(struct machine *machine) {
    struct platform_setup setup = choose_setup(machine);
    const struct platform_setup *old = &machine->platform.setup;
    if (machine->hart->steps > 0 && setup.virt_devices == old->virt_devices &&
        setup.image_end == old->image_end)
        return false;
    engine_flush(machine->engine);
    points_mark(machine, false);
    mark_special(machine, access_map_unmark);
    machine->map.windows = (struct load_windows){0};
    services_close_files(machine, 0);
    /* The stack stays where it is, with the arguments on it. */
    setup.stack_top = old->stack_top;
    install_setup(machine, setup);
    return true;
}

static void wipe(struct machine *machine) {
    services_close_files(machine, 0);
    input_queue_end_refusal(&machine->input, true);
    history_drop_past(&machine->history);
    engine_flush(machine->engine);
    access_map_reset(&machine->map);
    reserve_wipe(machine->hart->memory, HART_MEMORY_SIZE);
    if (machine->side_memory)
        reserve_wipe(machine->side_memory, SIDE_MEMORY_SIZE);
    hart_reset(machine->hart);
    machine->counted_pages = 0;
    machine->points.marked.count = 0;
    machine->points.marks_are_stale = true;
    machine->motion = (struct motion){.pace = PACE_QUIET};
    machine->passed = 0;
}

static void place(struct machine *machine, uint32_t address, const uint8_t *bytes,
                  uint64_t length) {
    /* The image was held against the limit when it arrived. */
    memory_count_pages(machine, address, length);
    memory_before_write(machine, address, length);
    if (length)
        memcpy(machine->hart->memory + address, bytes, length);
}

static void place_image(struct machine *machine) {
    const struct boot *boot = &machine->boot;
    for (size_t i = 0; boot->program && i < boot->program->segment_count; i++) {
        const struct segment *segment = &boot->program->segments[i];
        place(machine, segment->load_address, segment->bytes, segment->file_size);
    }
    const uint8_t *bytes = boot->downloaded_bytes;
    for (size_t i = 0; i < boot->downloaded.count; i++) {
        place(machine, boot->downloaded.items[i].address, bytes, boot->downloaded.items[i].length);
        bytes += boot->downloaded.items[i].length;
    }
}

void boot_start(struct machine *machine) {
    struct boot *boot = &machine->boot;
    struct hart *hart = machine->hart;
    wipe(machine);
    machine->state = (struct run_state){
        .handler_entered = UINT64_MAX,
        .guarded = machine->options.null_guard && !image_occupies(boot_image(boot), 0, PAGE_BYTES)};
    install_setup(machine, choose_setup(machine));
    place_image(machine);
    hart->pc = boot->entry;
    platform_push_arguments(&machine->platform);
    const struct program *assembled = machine->platform.setup.from_assembly ? boot->program : NULL;
    boot->has_exit = find_address(assembled, PROGRAM_EXIT_SYMBOL, &boot->exit);
    hart->x[REG_RA] = boot->exit;
    find_address(assembled, PROGRAM_GP_SYMBOL, &hart->x[REG_GP]);
    machine->state.inspecting = boot->inspecting;
    if (boot->inspecting)
        machine->inspector.begin(machine->inspector.context);
    timeline_restart(machine);
    machine->unchanged_until = 0;
}

void boot_release(struct boot *boot) {
    program_destroy(boot->program);
    free(boot->argv);
    free(boot->downloaded.items);
    free(boot->downloaded_bytes);
    free(boot->recent_writes.items);
}

static bool fits(const struct machine *machine, const struct program *program,
                 size_t argument_bytes, struct error *error) {
    const struct machine_options *options = &machine->options;
    if (argument_bytes > STACK_ROOM)
        return FAIL(error,
                    "the arguments pass the limit of 1 MiB; give the program that much as input");
    /* Any range can touch two pages more than its length says, and the next page counts too. */
    uint64_t slack = 3 * (uint64_t)PAGE_BYTES;
    uint64_t needed = argument_bytes + slack;
    for (size_t i = 0; program && i < program->segment_count; i++)
        needed += program->segments[i].file_size + slack;
    if (needed > options->memory_limit)
        return FAIL(error,
                    "the program and its arguments need %" PRIu64
                    " KiB of memory, which is over the "
                    "limit of %" PRIu64 " KiB; raise it with --memory-limit",
                    needed / 1024 + 1, options->memory_limit / 1024);
    uint32_t missing = program ? program->needs & ~options->extensions : 0;
    if (missing)
        return FAIL(error,
                    "the program is built for the %s ABI, which needs the %s extension, but the "
                    "machine is %s; "
                    "use --isa %s, or build with -mabi=ilp32",
                    program->needs & EXT_D ? "ilp32d" : "ilp32f", missing & EXT_D ? "D" : "F",
                    isa_to_string(options->extensions).text,
                    isa_to_string(options->extensions | missing).text);
    uint32_t covered;
    if (options->board == BOARD_VIRT &&
        find_covered_device((struct image){.program = program}, &covered))
        return FAIL(
            error,
            "the program lies over the virt board's device at 0x%08x; link it at 0x80000000, "
            "or use --machine flat",
            covered);
    return true;
}

/* The pointers and the strings, in one allocation. */
static char **copy_arguments(int argc, const char *const *argv, size_t size) {
    char **copy = malloc(size);
    if (!copy)
        return NULL;
    char *text = (char *)(copy + argc + 1);
    for (int i = 0; i < argc; i++) {
        copy[i] = text;
        text = stpcpy(text, argv[i]) + 1;
    }
    copy[argc] = NULL;
    return copy;
}

bool machine_load(struct machine *machine, struct program *program, int argc,
                  const char *const *argv, struct error *error) {
    size_t size = ((size_t)argc + 1) * sizeof(char *);
    for (int i = 0; i < argc; i++)
        size += strlen(argv[i]) + 1;
    char **arguments = copy_arguments(argc, argv, size);
    if (!(arguments ? fits(machine, program, size, error) : FAIL(error, "out of memory"))) {
        free(arguments);
        program_destroy(program);
        return false;
    }
    boot_release(&machine->boot);
    machine->boot = (struct boot){.program = program,
                                  .argc = argc,
                                  .argv = arguments,
                                  .entry = program ? program->entry : 0,
                                  .inspecting = machine->boot.inspecting};
    boot_start(machine);
    return true;
}

void machine_reset(struct machine *machine) {
    download_adopt(machine);
    boot_start(machine);
}
