#include "net/guest.h"

#include <stdlib.h>

#include "core/check/check.h"
#include "net/messages.h"

static int64_t call_host(void *context, const struct host_request *request) {
    struct guest *guest = context;
    if (request->op == HOST_CONSOLE_READ || request->op == HOST_CONSOLE_WRITE)
        return console_call(guest->console, request);
    return files_call(guest->files, request);
}

bool guest_open(struct guest *guest, uv_loop_t *loop, const struct guest_options *options,
                struct error *error) {
    *guest = (struct guest){.console = console_create(loop, options->output_limit)};
    if (!guest->console)
        return FAIL(error, "out of memory");
    guest->files =
        files_create(options->allowed_directories.items, options->allowed_directories.count, error);
    if (guest->files)
        guest->machine = machine_create(&options->machine, (struct host){guest, call_host}, error);
    if (!guest->machine)
        return false;
    if (options->machine.engine.kind == ENGINE_JIT && machine_engine(guest->machine) != ENGINE_JIT)
        return FAIL(error, "the translator cannot run, as %s; --engine auto uses the interpreter",
                    RV32DBG_JIT ? "the system refuses executable memory" : "this build has none");
    return !options->check || machine_set_check(guest->machine, true, error);
}

void guest_close(struct guest *guest) {
    if (guest->machine)
        machine_destroy(guest->machine);
    files_destroy(guest->files);
    console_destroy(guest->console);
    *guest = (struct guest){0};
}

static bool start_program(struct guest *guest, struct program *program, const char *name,
                          struct word_list arguments, struct error *error) {
    const char **argv = calloc(arguments.count + 1, sizeof *argv);
    if (!argv) {
        program_destroy(program);
        return FAIL(error, "out of memory");
    }
    argv[0] = name;
    for (size_t i = 0; i < arguments.count; i++)
        argv[i + 1] = arguments.items[i];
    bool loaded = machine_load(guest->machine, program, (int)arguments.count + 1, argv, error);
    free(argv);
    return loaded;
}

bool guest_load(struct guest *guest, const struct program_files *files, struct word_list arguments,
                struct buffer *messages) {
    struct program *program = NULL;
    const char *name = "program";
    if (files->count > 0) {
        name = files->paths[0];
        program = loader_read_program(files, guest->files, messages);
        if (!program)
            return false;
    }
    struct error error;
    if (!start_program(guest, program, name, arguments, &error)) {
        buffer_printf(messages, MESSAGE_PREFIX "%s: %s\n", name, error.message);
        return false;
    }
    console_reset(guest->console);
    files_reset(guest->files);
    return true;
}

const char *guest_refusal(const struct guest *guest) {
    const char *reason = console_refusal(guest->console);
    if (!reason)
        reason = files_refusal(guest->files);
    return reason ? reason : "the debugger's console is gone";
}
