/* The built-in assembler: source in the GNU, RARS or Venus dialect in, an ELF executable out. */
#ifndef CORE_PROGRAM_ASSEMBLER_H
#define CORE_PROGRAM_ASSEMBLER_H

#include "core/isa/extensions.h"
#include "core/support/buffer.h"
#include "core/support/error.h"

struct assembler_source {
    const char *path; /* as messages and the line table are to show it */
    const uint8_t *bytes;
    size_t size;
};

/* How .include and .incbin reach files. */
struct assembler_files {
    void *context;
    /* Appends the file at `path`, which is the name as written after one of the folders that are
     * searched. `source` is the path of the assembler_source that led there. */
    bool (*read)(void *context, const char *source, const char *path, struct buffer *contents,
                 struct error *error);
};

struct assembler_options {
    uint32_t text_address, data_address;
    uint32_t extensions; /* an instruction outside them is an error */
    bool compress;       /* as if every source began with .option rvc */
    bool venus;          /* the source is for Venus, which obeys #define */
    /* In bytes, both for the code and initialised data, and for the text that macros, repetitions
     * and includes add. */
    uint32_t size_limit;
    const char *directory;        /* where relative paths start, for the line table; may be NULL */
    struct assembler_files files; /* without `read`, nothing can be included */
};

/* RARS's addresses, every extension, no compression. */
static inline struct assembler_options assembler_default_options(void) {
    return (struct assembler_options){.text_address = 0x00400000,
                                      .data_address = 0x10010000,
                                      .extensions = EXT_DEFAULT,
                                      .size_limit = 64 << 20};
}

/* Assembles and links. Appends the ELF file to `elf` only on success, and whole lines for the user
 * (errors and warnings) to `messages` either way. */
bool assemble(const struct assembler_source *sources, size_t count,
              const struct assembler_options *options, struct buffer *elf, struct buffer *messages);

#endif
