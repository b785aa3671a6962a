/* The platform's changing state: plain data without pointers or padding, since history copies and
 * compares it. */
#ifndef CORE_PLATFORM_STATE_H
#define CORE_PLATFORM_STATE_H

#include <stdint.h>

enum { PLATFORM_MAX_DESCRIPTORS = 32, PLATFORM_MAX_GENERATORS = 16 };

enum descriptor_kind {
    DESCRIPTOR_CLOSED,
    DESCRIPTOR_CONSOLE,
    DESCRIPTOR_FILE,
    DESCRIPTOR_FEATURES, /* semihosting's :semihosting-features */
};

struct descriptor {
    int64_t handle; /* the host's */
    uint32_t position;
    uint8_t kind;   /* enum descriptor_kind */
    uint8_t mode;   /* set of enum host_flag, and OPEN_APPEND */
    uint8_t at_end; /* a read has met the end */
    uint8_t failed; /* a transfer has failed */
};

/* Console input for devices, which are polled rather than called. */
struct receiver {
    uint64_t last_poll; /* its step count */
    uint32_t registers; /* a hash of them at that poll */
    uint32_t polls;     /* that found nothing, since the last byte */
    uint32_t spins;     /* how many of the latest followed each other closely */
    uint8_t byte, has_byte;
    uint8_t ended;     /* this spin has met the end of the input */
    uint8_t lingering; /* status reads since the last output */
};

struct uart {
    uint8_t divisor[2];
    uint8_t interrupt_enable, line_control, modem_control, scratch;
    uint8_t has_fifos;
    uint8_t reports_empty; /* the transmitter's interrupt has not been acknowledged */
};

struct htif {
    uint64_t tohost, fromhost;
    uint32_t written;     /* the bytes of tohost that hold a part of the next command, a bit each */
    uint16_t wants_input; /* a request for a character is open */
    uint16_t first_read;  /* 1 + the offset at which the guest starts to read the answer, or 0 */
};

struct generator {
    uint64_t seed;
    uint32_t number, in_use;
};

struct platform_state {
    uint32_t heap_start, heap_end; /* what brk and sbrk have handed out */
    uint32_t live_blocks;          /* of Venus's malloc */
    uint16_t last_error;           /* for semihosting's ERRNO */
    uint16_t reads_past_end;       /* in a row, by semihosting's READC */
    struct receiver receiver;
    struct uart uart;
    struct htif htif;
    struct descriptor descriptors[PLATFORM_MAX_DESCRIPTORS];
    struct generator generators[PLATFORM_MAX_GENERATORS];
};

#endif
