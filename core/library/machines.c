/* The public face of core/debug's machine. */
#include "core/library/rv32dbg.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/debug/machine.h"
#include "core/program/assembler.h"

struct rv32dbg_machine {
    struct machine *machine;
    struct rv32dbg_console console;
    struct rv32dbg_status status;
    struct error message;
};

const char *rv32dbg_version(void) {
    return RV32DBG_VERSION;
}

static bool fail(struct rv32dbg_error *error, const char *message) {
    if (error)
        snprintf(error->message, sizeof error->message, "%s", message);
    return false;
}

static int64_t call_host(void *context, const struct host_request *request) {
    const struct rv32dbg_console *console = context;
    if (request->op == HOST_CONSOLE_READ)
        return console->read
                   ? (int64_t)console->read(console->context, request->target, request->length)
                   : 0;
    if (request->op != HOST_CONSOLE_WRITE)
        return -EACCES;
    if (console->write)
        console->write(console->context, (int)request->handle, request->source, request->length);
    return (int64_t)request->length;
}

static enum rv32dbg_stop public_stop(struct stop stop) {
    if (stop.reason == STOP_NONE || stop.reason == STOP_STEPPED)
        return RV32DBG_RUNNING;
    if (stop.reason == STOP_EXITED)
        return RV32DBG_EXITED;
    if (stop.reason == STOP_PARKED)
        return RV32DBG_PARKED;
    switch (stop.signal) {
    case SIGNAL_TRAP:
        return RV32DBG_EBREAK;
    case SIGNAL_ILL:
        return RV32DBG_ILLEGAL_INSTRUCTION;
    case SIGNAL_BUS:
        return RV32DBG_MISALIGNED;
    case SIGNAL_SEGV:
        return RV32DBG_BAD_ACCESS;
    default:
        return RV32DBG_BAD_CALL;
    }
}

static enum rv32dbg_stop record_stop(struct rv32dbg_machine *machine, struct stop stop) {
    const struct hart *hart = machine_hart(machine->machine);
    machine->message.message[0] = '\0';
    if (stop.message && *stop.message)
        error_set(&machine->message, "%s", stop.message);
    machine->status = (struct rv32dbg_status){public_stop(stop), read_pc(hart), stop.exit_status,
                                              hart->steps, machine->message.message};
    return machine->status.stop;
}

struct rv32dbg_machine *rv32dbg_create(const char *isa, struct rv32dbg_error *error) {
    struct error cause = {"out of memory"};
    struct machine_options options = machine_default_options();
    struct rv32dbg_machine *machine = calloc(1, sizeof *machine);
    if (machine && (!isa || isa_parse(isa, &options.extensions, &cause)))
        machine->machine =
            machine_create(&options, (struct host){&machine->console, call_host}, &cause);
    if (!machine || !machine->machine) {
        free(machine);
        fail(error, cause.message);
        return NULL;
    }
    /* The bare model has no stack and no arguments. */
    for (unsigned number = REG_RA; number < REG_COUNT; number++)
        rv32dbg_write_register(machine, number, 0);
    record_stop(machine, (struct stop){.reason = STOP_NONE});
    return machine;
}

void rv32dbg_destroy(struct rv32dbg_machine *machine) {
    if (machine)
        machine_destroy(machine->machine);
    free(machine);
}

bool rv32dbg_load_elf(struct rv32dbg_machine *machine, const void *bytes, size_t size,
                      struct rv32dbg_error *error) {
    static const char *const argv[] = {"program"};
    struct error cause;
    struct program *program = program_from_elf(bytes, size, &cause);
    if (!program || !machine_load(machine->machine, program, COUNT(argv), argv, &cause))
        return fail(error, cause.message);
    record_stop(machine, (struct stop){.reason = STOP_NONE});
    return true;
}

bool rv32dbg_load_assembly(struct rv32dbg_machine *machine, const char *source,
                           struct rv32dbg_error *error) {
    struct assembler_source input = {"source", (const uint8_t *)source, strlen(source)};
    struct assembler_options options = assembler_default_options();
    options.extensions = machine_options(machine->machine)->extensions;
    struct buffer elf = {0};
    struct buffer messages = {0};
    bool loaded = assemble(&input, 1, &options, &elf, &messages)
                      ? rv32dbg_load_elf(machine, elf.data, elf.length, error)
                      : fail(error, messages.failed ? "out of memory" : buffer_text(&messages));
    buffer_free(&elf);
    buffer_free(&messages);
    return loaded;
}

bool rv32dbg_find_symbol(const struct rv32dbg_machine *machine, const char *name,
                         uint32_t *address) {
    const struct program *program = machine_program(machine->machine);
    const struct symbol *symbol = program ? program_find_symbol(program, name) : NULL;
    if (symbol)
        *address = symbol->address;
    return symbol != NULL;
}

void rv32dbg_set_console(struct rv32dbg_machine *machine, struct rv32dbg_console console) {
    machine->console = console;
}

uint32_t rv32dbg_read_register(const struct rv32dbg_machine *machine, unsigned number) {
    return number < REG_COUNT ? read_x(machine_hart(machine->machine), number) : 0;
}

bool rv32dbg_write_register(struct rv32dbg_machine *machine, unsigned number, uint32_t value) {
    return number == REG_ZERO ||
           (number < REG_COUNT && machine_write_register(machine->machine, number, value));
}

uint32_t rv32dbg_read_pc(const struct rv32dbg_machine *machine) {
    return read_pc(machine_hart(machine->machine));
}

bool rv32dbg_write_pc(struct rv32dbg_machine *machine, uint32_t pc) {
    return machine_write_register(machine->machine, MACHINE_REG_PC, pc);
}

uint8_t rv32dbg_read_byte(const struct rv32dbg_machine *machine, uint32_t address) {
    uint8_t value = 0;
    machine_read_memory(machine->machine, address, &value, 1);
    return value;
}

uint16_t rv32dbg_read_half(const struct rv32dbg_machine *machine, uint32_t address) {
    return (uint16_t)(rv32dbg_read_byte(machine, address) | rv32dbg_read_byte(machine, address + 1)
                                                                << 8);
}

uint32_t rv32dbg_read_word(const struct rv32dbg_machine *machine, uint32_t address) {
    return rv32dbg_read_half(machine, address) | (uint32_t)rv32dbg_read_half(machine, address + 2)
                                                     << 16;
}

/* A debugger's write does not wrap, so one that crosses the end of memory is made in two. */
static bool write_wrapping(struct rv32dbg_machine *machine, uint32_t address, uint32_t value,
                           size_t size) {
    const uint8_t *bytes = (const uint8_t *)&value;
    size_t before_end = MIN(size, HART_MEMORY_SIZE - address);
    return machine_write_memory(machine->machine, address, bytes, before_end) &&
           (before_end == size ||
            machine_write_memory(machine->machine, 0, bytes + before_end, size - before_end));
}

bool rv32dbg_write_byte(struct rv32dbg_machine *machine, uint32_t address, uint8_t value) {
    return write_wrapping(machine, address, value, sizeof value);
}

bool rv32dbg_write_half(struct rv32dbg_machine *machine, uint32_t address, uint16_t value) {
    return write_wrapping(machine, address, value, sizeof value);
}

bool rv32dbg_write_word(struct rv32dbg_machine *machine, uint32_t address, uint32_t value) {
    return write_wrapping(machine, address, value, sizeof value);
}

enum rv32dbg_stop rv32dbg_run(struct rv32dbg_machine *machine, uint64_t steps) {
    const struct hart *hart = machine_hart(machine->machine);
    uint64_t start = hart->steps;
    struct stop stop = {.reason = STOP_NONE};
    machine_resume(machine->machine, (struct resume){.kind = RESUME_CONTINUE});
    while (stop.reason == STOP_NONE && hart->steps - start < steps)
        stop = machine_advance(machine->machine, MIN(steps - (hart->steps - start), INT32_MAX));
    return record_stop(machine, stop);
}

enum rv32dbg_stop rv32dbg_step(struct rv32dbg_machine *machine) {
    return rv32dbg_run(machine, 1);
}

struct rv32dbg_status rv32dbg_get_status(const struct rv32dbg_machine *machine) {
    return machine->status;
}
