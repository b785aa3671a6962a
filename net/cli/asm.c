/* rv32dbg asm: from assembly sources to an ELF file. */
#include "net/cli/commands.h"
#include "net/messages.h"
#include "net/whole_file.h"

static bool check_request(const struct settings *settings, struct error *error) {
    if (!settings->output)
        return FAIL(error, "name the file to write, with -o OUT.elf");
    if (settings->program.raw)
        return FAIL(error, "asm takes source, not a --raw image; for its address, give "
                           "--text-address");
    for (size_t i = 0; i < settings->program.count; i++) {
        if (is_same_file(settings->output, settings->program.paths[i]))
            return FAIL(error, "-o %s would overwrite the source; name another file",
                        settings->output);
    }
    return true;
}

int command_asm(const struct settings *settings) {
    const struct word_list *allowed = &settings->guest.allowed_directories;
    struct error error;
    struct files *files = check_request(settings, &error)
                              ? files_create(allowed->items, allowed->count, &error)
                              : NULL;
    if (!files) {
        say("%s", error.message);
        return STATUS_ERROR;
    }
    struct program_files sources = settings->program;
    sources.only_source = true;
    struct buffer image = {0}, messages = {0};
    bool done = loader_read_image(&sources, files, &image, &messages);
    say_collected(&messages);
    if (done && !replace_file(settings->output, image.data, image.length, 0777, &error)) {
        say("%s", error.message);
        done = false;
    }
    buffer_free(&image);
    files_destroy(files);
    return done ? 0 : STATUS_ERROR;
}
