#include "net/loader.h"

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/messages.h"
#include "net/whole_file.h"

static void report(struct buffer *messages, const struct error *error) {
    buffer_printf(messages, MESSAGE_PREFIX "%s\n", error->message);
}

static bool read_beside(const char *source, const char *path, struct buffer *contents,
                        struct error *error) {
    char *copy = strdup(source);
    if (!copy)
        return FAIL(error, "out of memory");
    const char *folder = dirname(copy);
    /* Source that comes from /dev/stdin has no folder of its own. */
    struct files *beside = files_create(&folder, strcmp(folder, "/dev") != 0, error);
    bool found = beside && files_read_whole(beside, path, LOADER_MAX_FILE_SIZE, contents, error);
    files_destroy(beside);
    free(copy);
    return found;
}

/* A source may be a stranger's, so what it includes is confined like the guest's own files. */
static bool read_included(void *allowed, const char *source, const char *path,
                          struct buffer *contents, struct error *error) {
    struct error elsewhere;
    return read_beside(source, path, contents, error) ||
           files_read_whole(allowed, path, LOADER_MAX_FILE_SIZE, contents, &elsewhere);
}

static bool assemble_all(const struct program_files *files, const struct buffer *contents,
                         struct files *allowed, struct buffer *image, struct buffer *messages) {
    struct assembler_source *sources = calloc(files->count, sizeof *sources);
    if (!sources) {
        report(messages, &(struct error){"out of memory"});
        return false;
    }
    for (size_t i = 0; i < files->count; i++)
        sources[i] =
            (struct assembler_source){files->paths[i], contents[i].data, contents[i].length};
    char directory[PATH_MAX];
    struct assembler_options options = files->assembler;
    options.directory = getcwd(directory, sizeof directory);
    options.files = (struct assembler_files){allowed, read_included};
    bool assembled = assemble(sources, files->count, &options, image, messages);
    free(sources);
    return assembled;
}

static bool is_finished_image(const struct program_files *files, const struct buffer *contents) {
    return files->raw || program_is_elf(contents->data, contents->length);
}

static bool read_all(const struct program_files *files, struct files *allowed,
                     struct buffer *contents, struct error *error) {
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->paths[i];
        if (files->from_client
                ? !files_read_whole(allowed, path, LOADER_MAX_FILE_SIZE, &contents[i], error)
                : !read_whole_file(path, LOADER_MAX_FILE_SIZE, &contents[i], error)) {
            if (i > 0 && !files->only_source && access(path, F_OK) != 0)
                error_set(error, "there is no source %s; arguments for the program go after '--'",
                          path);
            return false;
        }
        if (files->only_source && is_finished_image(files, &contents[i]))
            return FAIL(error, "%s is an ELF file already; name its assembly source", path);
        if (files->count > 1 && is_finished_image(files, &contents[i]))
            return FAIL(error,
                        "%s is a whole program, so '%s' cannot be part of it; "
                        "put the program's arguments after '--'",
                        path, files->paths[i == 0]);
    }
    return true;
}

bool loader_read_image(const struct program_files *files, struct files *allowed,
                       struct buffer *image, struct buffer *messages) {
    struct error error = {"out of memory"};
    struct buffer *contents = calloc(files->count, sizeof *contents);
    bool loaded = contents && read_all(files, allowed, contents, &error);
    if (!loaded) {
        report(messages, &error);
    } else if (is_finished_image(files, contents)) {
        *image = contents[0];
        contents[0] = (struct buffer){0};
    } else {
        loaded = assemble_all(files, contents, allowed, image, messages);
    }
    for (size_t i = 0; contents && i < files->count; i++)
        buffer_free(&contents[i]);
    free(contents);
    return loaded;
}

struct program *loader_read_program(const struct program_files *files, struct files *allowed,
                                    struct buffer *messages) {
    struct buffer image = {0};
    struct program *program = NULL;
    if (loader_read_image(files, allowed, &image, messages)) {
        struct error error;
        program = files->raw
                      ? program_from_raw(image.data, image.length, files->raw_address, &error)
                      : program_from_elf(image.data, image.length, &error);
        if (!program)
            buffer_printf(messages, MESSAGE_PREFIX "%s: %s\n", files->paths[0], error.message);
    }
    buffer_free(&image);
    return program;
}
