#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "net/cli/arguments.h"
#include "net/cli/help.h"
#include "net/messages.h"
#include "net/whole_file.h"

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
        status = invocation.command->main(&invocation.settings);
    invocation_free(&invocation);
    return status;
}
