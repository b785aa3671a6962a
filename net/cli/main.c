#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "net/cli/arguments.h"
#include "net/cli/help.h"
#include "net/cli/options.h"
#include "net/memory_cap.h"
#include "net/messages.h"
#include "net/whole_file.h"

enum { MIN_DESCRIPTORS = 16 };

/* The next file opened would take the number of a closed stream, and get its output. Opened for the
 * wrong direction, the stand-in fails just as the closed stream would. */
static void occupy_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static int print_information(const struct invocation *invocation) {
    struct buffer text = {0};
    if (invocation->settings.help)
        append_help(&text, invocation->command);
    else
        buffer_append_text(&text, "rv32dbg " RV32DBG_VERSION "\n");
    bool written = !text.failed && write_fully(STDOUT_FILENO, text.data, text.length);
    if (!written)
        say("cannot write to stdout: %s", strerror(errno));
    buffer_free(&text);
    return written ? 0 : STATUS_ERROR;
}

/* libuv aborts if it cannot open its first few. */
static bool has_enough_descriptors(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= MIN_DESCRIPTORS)
        return true;
    say("too few files may be open; raise `ulimit -n` to %d or more", MIN_DESCRIPTORS);
    return false;
}

static int carry_out(const struct command *command, struct settings *settings) {
    if (!has_enough_descriptors())
        return STATUS_ERROR;
    struct machine_options defaults = default_settings(command->id).guest.machine;
    uint64_t cap = memory_cap_find("");
    if (!memory_cap_fit(cap, &defaults, &settings->guest.machine))
        say("warning: the system caps this process at %" PRIu64 " MiB, and may kill it before "
            "--memory-limit and --history are reached; lower them, or raise the cap",
            cap >> 20);
    return command->main(settings);
}

int main(int argc, const char **argv) {
    occupy_closed_streams();
    /* Both become errors of the write, which are reported with their cause. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    struct invocation invocation;
    struct error error;
    int status = STATUS_ERROR;
    if (!invocation_parse(&invocation, argc > 0 ? (size_t)argc - 1 : 0, argv + 1, &error))
        say("%s\nSee 'rv32dbg %s%s--help'.", error.message,
            invocation.command ? invocation.command->name : "", invocation.command ? " " : "");
    else if (invocation.settings.help || invocation.settings.version)
        status = print_information(&invocation);
    else
        status = carry_out(invocation.command, &invocation.settings);
    invocation_free(&invocation);
    return status;
}
