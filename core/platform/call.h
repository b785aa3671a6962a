/* One service in progress, and its ways to guest memory and to the host. The first refusal or
 * failure ends the call, and from then on these functions do nothing. So a service reads as a
 * straight line: the machine undoes whatever else it goes on to do to registers and state. */
#ifndef CORE_PLATFORM_CALL_H
#define CORE_PLATFORM_CALL_H

#include "core/hart/softfloat.h"
#include "core/platform/platform.h"

enum {
    CALL_MAX_ARGUMENTS = 4,
    CALL_MAX_PATH = 4096, /* with its NUL */
    /* Longer transfers are cut short, so that a huge length costs nothing. */
    CALL_MAX_CONSOLE_TRANSFER = 1 << 20,
    CALL_MAX_FILE_TRANSFER = 16 << 20,
};

struct call {
    struct platform *platform;
    struct hart *hart;
    struct platform_state *state;
    enum service outcome;
    uint32_t arg[CALL_MAX_ARGUMENTS];
};

enum { CALL_TAKES_FA0 = 0x100 };

/* A row in a table of calls. A row without `serve` ends the table. */
struct call_row {
    uint32_t number;
    unsigned arguments; /* how many integer registers, or CALL_TAKES_FA0 */
    void (*serve)(struct call *call);
    const char *name;
};

const struct call_row *call_find(const struct call_row *table, uint32_t number);

static inline struct call call_begin(struct platform *platform) {
    return (struct call){.platform = platform, .hart = platform->hart, .state = &platform->state};
}

static inline bool call_is_live(const struct call *call) {
    return call->outcome == SERVICE_DONE;
}

/* Leaves the low 32 bits in a0. */
void call_return(struct call *call, int64_t result);
void call_return_pair(struct call *call, uint64_t result);
void call_return_float(struct call *call, enum precision precision, uint64_t bits);
void call_exit(struct call *call, uint32_t status);
PRINTF_LIKE(2) void call_fail(struct call *call, const char *format, ...);

/* Asks for leave to access memory. False if the call has ended. */
bool call_admit(struct call *call, uint32_t address, uint32_t size, enum access_kind kind);
/* Admits and reads; zeroes if the call has ended. */
void call_load(struct call *call, uint32_t address, void *bytes, uint32_t size);
/* Writes memory that has been admitted. */
void call_store(struct call *call, uint32_t address, const void *bytes, uint32_t size);
/* Admits and writes, for a call that has no other effect before it. */
void call_put(struct call *call, uint32_t address, const void *bytes, uint32_t size);

/* Admits a string and returns it in place. NULL if the call has ended, or if there is no NUL in
 * `limit` bytes. */
const char *call_string(struct call *call, uint32_t address, uint32_t limit);

/* The host's result; -EINTR if the call has ended. */
int64_t call_host(struct call *call, struct host_request request);

void call_print(struct call *call, const void *bytes, size_t length);

/* The time since reset. */
uint64_t call_microseconds(const struct call *call);

/* The number that newlib and picolibc have for the error in a negative result. */
uint32_t guest_errno(int64_t result);

#endif
