/* A platform on a fake port and a fake host, which watch that services keep their contract. */
#ifndef TESTS_UNIT_SUPPORT_FAKE_PLATFORM_H
#define TESTS_UNIT_SUPPORT_FAKE_PLATFORM_H

#include "core/platform/platform.h"
#include "core/support/buffer.h"

/* Guest memory in which unannounced writes are noticed. */
enum { FAKE_DATA = 0x2000, FAKE_DATA_SIZE = 0x400 };
enum { FAKE_TOHOST = 0x5000, FAKE_FROMHOST = 0x5040, FAKE_CODE = 0x6000 };

enum fake_entry { FAKE_ECALL, FAKE_SEMIHOST, FAKE_LOAD, FAKE_STORE };

struct fake_platform {
    struct platform platform;
    struct hart *hart;

    const char *input; /* what has arrived and was not read */
    bool input_ends;   /* after that */
    struct buffer output, errors;
    struct buffer file; /* every path that starts with a letter names this one */
    unsigned open_flags;
    unsigned waits, polls; /* the console reads so far */
    unsigned refuse_at;    /* which admission or host request of a service to refuse, from 1 */

    const char *violation; /* the first broken rule, or NULL */

    /* Of the service in progress. */
    unsigned questions, requests;
    bool has_had_effect;
    ARRAY(struct access) admitted;
    uint8_t expected[FAKE_DATA_SIZE];
    bool announced[FAKE_DATA_SIZE];
};

/* With every device. Aborts if memory runs out. */
struct fake_platform *fake_platform_create(void);
void fake_platform_destroy(struct fake_platform *fake);

/* Runs one service as the machine does, undoing it unless it is done. Loads and stores take an
 * address, a size and a value; the calls take what is in the registers. */
enum service fake_platform_serve(struct fake_platform *fake, enum fake_entry entry,
                                 uint32_t address, unsigned size, uint64_t *value);

/* Takes any bytes for a series of services. Returns the first broken rule, or NULL. */
const char *fake_platform_play(const uint8_t *bytes, size_t size);

#endif
