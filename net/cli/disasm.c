/* rv32dbg disasm: a program's code as text. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "core/program/listing.h"
#include "net/cli/commands.h"
#include "net/messages.h"
#include "net/whole_file.h"

static bool print_listing(const struct program *program, bool as_source) {
    struct buffer text = {0};
    if (as_source)
        listing_write_source(program, &text);
    else
        listing_write(program, &text);
    bool written = !text.failed && write_fully(STDOUT_FILENO, text.data, text.length);
    /* A reader such as `head` has left because it had enough. */
    if (text.failed)
        say("there is not enough memory for the listing");
    else if (!written && errno != EPIPE)
        say("cannot write to stdout: %s", strerror(errno));
    buffer_free(&text);
    return written;
}

int command_disasm(const struct settings *settings) {
    const struct word_list *allowed = &settings->guest.allowed_directories;
    struct error error;
    struct files *files = files_create(allowed->items, allowed->count, &error);
    if (!files) {
        say("%s", error.message);
        return STATUS_ERROR;
    }
    struct buffer messages = {0};
    struct program *program = loader_read_program(&settings->program, files, &messages);
    say_collected(&messages);
    bool done = program && print_listing(program, settings->as_source);
    program_destroy(program);
    files_destroy(files);
    return done ? 0 : STATUS_ERROR;
}
