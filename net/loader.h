/* From the files that the user named to a program. Every call reads them afresh. */
#ifndef NET_LOADER_H
#define NET_LOADER_H

#include "core/program/assembler.h"
#include "core/program/program.h"
#include "net/files.h"

enum { LOADER_MAX_FILE_SIZE = 1 << 30 };

/* One ELF file, one flat image, or any number of assembly sources. */
struct program_files {
    const char *const *paths;
    size_t count;
    bool raw;
    uint32_t raw_address;
    struct assembler_options assembler; /* the loader supplies its directory and files */
    bool only_source;                   /* an ELF file is a mistake */
    bool from_client; /* a debugger chose the paths, so they must lie under --allow-dir */
};

/* These two append whole lines for the user to `messages`: warnings, and the causes of a failure.
 * `allowed` is where an .include may reach beyond its source's folder. */

/* Fills an empty buffer: with an ELF file or flat image as it is, or with sources assembled. */
bool loader_read_image(const struct program_files *files, struct files *allowed,
                       struct buffer *image, struct buffer *messages);

struct program *loader_read_program(const struct program_files *files, struct files *allowed,
                                    struct buffer *messages);

#endif
