#include "net/server/target.h"

#include <termios.h>
#include <unistd.h>

#include "net/messages.h"
#include "net/whole_file.h"

static bool assemble_symbols(struct target *target, struct buffer *messages) {
    struct buffer image = {0};
    if (!loader_read_image(target->setup.program, target->guest.files, &image, messages)) {
        buffer_free(&image);
        return false;
    }
    struct error error;
    bool stored = memory_file_set(&target->symbols, image, &error);
    if (!stored)
        buffer_printf(messages, MESSAGE_PREFIX "%s\n", error.message);
    return stored;
}

static bool rebuild(void *context, struct buffer *messages) {
    struct target *target = context;
    if (*target->symbols.path)
        return assemble_symbols(target, messages);
    buffer_append_text(messages, "The server was not given assembly source.\n");
    return false;
}

/* The load that came just before has shown the warnings. */
static bool publish_symbols(struct target *target) {
    struct buffer messages = {0};
    bool published = assemble_symbols(target, &messages);
    if (!published)
        say_collected(&messages);
    buffer_free(&messages);
    return published;
}

static void reset(void *context) {
    struct target *target = context;
    machine_reset(target->guest.machine);
    console_reset(target->guest.console);
    files_reset(target->guest.files);
}

static bool restart(void *context, const char *path, int argc, const char *const *argv,
                    struct error *error) {
    struct target *target = context;
    struct program_files files = *target->setup.program;
    bool is_own = !*path || (files.count > 0 && is_same_file(path, files.paths[0]));
    if (is_own && files.count == 0) { /* all there is came by the debugger's `load` */
        reset(target);
        return true;
    }
    if (!is_own)
        files = (struct program_files){
            .paths = &path, .count = 1, .assembler = files.assembler, .from_client = true};
    struct word_list arguments =
        argc ? (struct word_list){(const char **)argv, (size_t)argc} : target->setup.arguments;
    struct buffer messages = {0};
    bool loaded = guest_load(&target->guest, &files, arguments, &messages);
    error_set(error, "%s", buffer_text(&messages));
    say_collected(&messages);
    if (loaded && is_own && *target->symbols.path)
        publish_symbols(target);
    return loaded;
}

static const char *refusal(void *context) {
    return guest_refusal(&((struct target *)context)->guest);
}

static bool terminal_is_raw(void *context) {
    struct termios modes;
    return ((struct target *)context)->setup.shares_terminal &&
           tcgetattr(STDIN_FILENO, &modes) == 0 && !(modes.c_lflag & (ICANON | ECHO));
}

static bool note_move(void *context, bool moved) {
    struct target *target = context;
    if (!target->setup.refresh_commands)
        return false;
    struct buffer commands = {0};
    struct error error;
    buffer_append_text(&commands, moved ? target->setup.refresh_commands : "");
    return memory_file_set(&target->after_monitor, commands, &error);
}

static void log_sentence(void *context, const char *sentence) {
    if (!((struct target *)context)->setup.quiet)
        say("%s", sentence);
}

static int64_t call_debugger_console(void *context, const struct host_request *request) {
    struct target *target = context;
    if (request->op == HOST_CONSOLE_READ)
        return gdb_stub_console_read(target->stub, request->target, request->length);
    /* A detached program whose console was the debugger has only stderr left. */
    if (!gdb_stub_console_write(target->stub, request->source, request->length) &&
        target->setup.stub.input_from_client && !target->setup.quiet)
        write_fully(STDERR_FILENO, request->source, request->length);
    return (int64_t)request->length;
}

/* The assembler's mark is also on an ELF file that `rv32dbg asm` wrote. */
static bool was_given_source(const struct target *target) {
    const struct program *program = machine_program(target->guest.machine);
    struct buffer file = {0};
    struct error error;
    bool is_source =
        program && program->from_assembly &&
        read_whole_file(target->setup.program->paths[0], LOADER_MAX_FILE_SIZE, &file, &error) &&
        file.length > 0 && !program_is_elf(file.data, file.length);
    buffer_free(&file);
    return is_source;
}

static bool load(struct target *target) {
    struct buffer messages = {0};
    bool loaded =
        guest_load(&target->guest, target->setup.program, target->setup.arguments, &messages);
    say_collected(&messages);
    return loaded && (!was_given_source(target) || publish_symbols(target));
}

bool target_open(struct target *target, uv_loop_t *loop, const struct target_setup *setup) {
    target->setup = *setup;
    struct error error;
    if (!guest_open(&target->guest, loop, setup->guest, &error)) {
        say("%s", error.message);
        return false;
    }
    if (!load(target))
        return false;
    struct gdb_options options = setup->stub;
    if (setup->offers_symbols && *target->symbols.path)
        options.symbol_file = target->symbols.path;
    struct gdb_services services = {target,  restart,         reset,     rebuild,
                                    refusal, terminal_is_raw, note_move, log_sentence};
    target->stub = gdb_stub_create(target->guest.machine, options, services);
    if (!target->stub || (setup->refresh_commands && !note_move(target, false))) {
        say("out of memory or descriptors");
        return false;
    }
    console_share(target->guest.console,
                  options.input_from_client ? CONSOLE_TAKEN_OVER : CONSOLE_MIRRORED,
                  (struct host){target, call_debugger_console});
    return true;
}

void target_close(struct target *target) {
    gdb_stub_destroy(target->stub);
    guest_close(&target->guest);
    memory_file_close(&target->symbols);
    memory_file_close(&target->after_monitor);
}
