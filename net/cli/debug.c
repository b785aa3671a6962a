/* rv32dbg debug: a server in this process, and GDB as its child, already attached. */
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "net/cli/commands.h"
#include "net/cli/private_folder.h"
#include "net/messages.h"
#include "net/server/server.h"

#define FLUSH_CACHES "maintenance flush register-cache\nmaintenance flush dcache\n"
/* Selecting the inferior again is what makes every window of the text interface read anew. */
#define REDRAW "with suppress-cli-notifications on -- inferior 1\n"

/* What GDB printed before it opened its windows would count towards the first, short page. */
#define UNPAGED "with pagination off -- "
/* At 80 by 24 this still shows the registers down to a0, and whole instructions. */
#define TUI_LAYOUT                                                                                 \
    "set tui compact-source on\n"                                                                  \
    "tui new-layout rv32dbg {-horizontal src 1 regs 1} 15 asm 4 status 0 cmd 5\n"                  \
    "tui enable\nwinheight cmd -2\nlayout rv32dbg\ntui reg general\n" UNPAGED "update\n"

static const char *const gdb_names[] = {
    "riscv32-elf-gdb",    "riscv32-unknown-elf-gdb", "riscv64-elf-gdb", "riscv64-unknown-elf-gdb",
    "riscv-none-elf-gdb", "riscv-none-embed-gdb",    "gdb-multiarch",
};

/* The terminal sends the first two to GDB as well; the others are passed on to it. */
static const int watched_signals[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};

struct session {
    struct server server; /* first, since callbacks are given that */
    const struct settings *settings;
    struct private_folder folder;
    struct memory_file script;
    uv_process_t gdb;
    uv_signal_t signals[COUNT(watched_signals)];
    int status;
};

/* GDB shows the name of its file at every `run`, so assembled source gets one that reads well. */
static bool prepare_folder(struct session *session) {
    const char *assembled = session->server.target.symbols.path;
    struct error error;
    bool ready = private_folder_open(&session->folder, &error) &&
                 (!*assembled || private_folder_link(&session->folder, assembled,
                                                     session->settings->program.paths[0], &error));
    if (!ready)
        say("%s", error.message);
    return ready && server_listen_unix(&session->server, session->folder.socket);
}

static void remove_socket(struct server *server) {
    listener_close(&server->listener);
    private_folder_remove_if_empty(&((struct session *)server)->folder);
}

/* A C program starts in its library, and GDB would take `break 24` to mean a line there. */
static void point_to_main(struct buffer *script, const struct program *program) {
    const struct symbol *symbol = program_find_symbol(program, "main");
    struct source_line line, entry;
    if (symbol && !program->from_assembly && program_line_at(program, symbol->address, &line) &&
        !(program_line_at(program, program->entry, &entry) && strcmp(entry.file, line.file) == 0))
        buffer_append_text(script,
                           UNPAGED "echo Halted at the entry point. `tbreak main` and `continue` "
                                   "lead to main.\\n\n" UNPAGED "with listsize 1 -- list main\n");
}

static bool write_script(struct session *session) {
    static const char *const restarts[] = {"run", "start", "starti"};
    const char *assembled = session->folder.link;
    struct buffer script = {0};
    if (*assembled) /* from a script, GDB does not announce the file */
        buffer_printf(&script, "file %s\n", assembled);
    buffer_printf(&script, "define hookpost-monitor\n  source %s\nend\n",
                  session->server.target.after_monitor.path);
    /* GDB looks for new symbols before it tells the server of a restart. */
    for (size_t i = 0; *assembled && i < COUNT(restarts); i++)
        buffer_printf(&script, "define hook-%s\n  monitor rebuild\nend\n", restarts[i]);
    buffer_printf(&script, "target extended-remote %s\n", session->server.listener.address);
    if (session->settings->tui)
        buffer_append_text(&script, TUI_LAYOUT);
    if (isatty(STDOUT_FILENO))
        point_to_main(&script, machine_program(session->server.target.guest.machine));
    struct error error;
    if (memory_file_set(&session->script, script, &error))
        return true;
    say("%s", error.message);
    return false;
}

static void on_gdb_exit(uv_process_t *gdb, int64_t status, int signal) {
    struct session *session = gdb->loop->data;
    session->status = signal ? STATUS_SIGNAL_BASE + signal : (int)status;
    server_stop(&session->server);
}

static void on_signal(uv_signal_t *handle, int number) {
    struct session *session = handle->loop->data;
    if (number == SIGTERM || number == SIGHUP)
        uv_process_kill(&session->gdb, number);
}

static bool is_on_path(const char *name) {
    const char *folders = getenv("PATH");
    while (folders && *folders) {
        char path[PATH_MAX];
        int length = (int)strcspn(folders, ":");
        snprintf(path, sizeof path, "%.*s/%s", length, folders, name);
        if (length > 0 && access(path, X_OK) == 0)
            return true;
        folders += length + (folders[length] == ':');
    }
    return false;
}

static const char *find_gdb(void) {
    for (size_t i = 0; i < COUNT(gdb_names); i++)
        if (is_on_path(gdb_names[i]))
            return gdb_names[i];
    say("found no GDB for RISC-V on PATH, such as %s or %s; install one (on Debian and Ubuntu: "
        "sudo apt install gdb-multiarch), or name yours with --gdb",
        gdb_names[0], gdb_names[COUNT(gdb_names) - 1]);
    return NULL;
}

/* So that GDB ends even if this process is killed outright. libuv has no option for it. */
static void end_with_parent(void) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static int spawn(struct session *session, const char **argv) {
    pthread_atfork(NULL, NULL, end_with_parent);
    uv_stdio_container_t streams[3];
    for (int i = 0; i < (int)COUNT(streams); i++)
        streams[i] = (uv_stdio_container_t){.flags = UV_INHERIT_FD, .data.fd = i};
    uv_process_options_t options = {.exit_cb = on_gdb_exit,
                                    .file = argv[0],
                                    .args = (char **)argv,
                                    .stdio_count = COUNT(streams),
                                    .stdio = streams};
    return uv_spawn(&session->server.loop, &session->gdb, &options);
}

/* The program's name is an argument of its own, never part of a command, so it stays text. */
static bool start_gdb(struct session *session, const char *gdb) {
    const struct settings *settings = session->settings;
    const char *path = settings->program.paths[0];
    bool is_elf = !settings->program.raw && !*session->server.target.symbols.path;
    struct buffer symbols = {0};
    buffer_printf(&symbols, "--se=%s%s", *path == '~' ? "./" : "", path);
    const char *fixed[] = {gdb, "-q", "-x", session->script.path, buffer_text(&symbols)};
    size_t count = COUNT(fixed) - !is_elf;
    const char **argv = calloc(count + settings->rest.count + 1, sizeof *argv);
    int failure = UV_ENOMEM;
    if (argv && !symbols.failed) {
        for (size_t i = 0; i < count + settings->rest.count; i++)
            argv[i] = i < count ? fixed[i] : settings->rest.items[i - count];
        failure = spawn(session, argv);
    }
    free((void *)argv);
    buffer_free(&symbols);
    if (failure)
        say("cannot start %s: %s; name a GDB for RISC-V with --gdb", gdb, uv_strerror(failure));
    return !failure;
}

static bool start(struct session *session) {
    const struct settings *settings = session->settings;
    struct target_setup setup = {
        .guest = &settings->guest,
        .program = &settings->program,
        .stub = {.input_from_client = true,
                 .log_reaches_client = !settings->tui,
                 .ends_lines_at_stops = isatty(STDOUT_FILENO)},
        .refresh_commands = settings->tui ? FLUSH_CACHES REDRAW : FLUSH_CACHES,
        .shares_terminal = true,
        .quiet = settings->tui,
    };
    if (!server_open(&session->server, &setup))
        return false;
    for (size_t i = 0; i < COUNT(watched_signals); i++) {
        uv_signal_init(&session->server.loop, &session->signals[i]);
        uv_signal_start(&session->signals[i], on_signal, watched_signals[i]);
    }
    const char *gdb = settings->gdb ? settings->gdb : find_gdb();
    return gdb && prepare_folder(session) && write_script(session) && start_gdb(session, gdb);
}

int command_debug(const struct settings *settings) {
    struct session session = {
        .server.on_seated = remove_socket, .settings = settings, .status = STATUS_ERROR};
    if (start(&session))
        server_run(&session.server);
    server_close(&session.server);
    private_folder_close(&session.folder);
    memory_file_close(&session.script);
    return session.status;
}
