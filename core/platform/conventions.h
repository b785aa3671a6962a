/* The tables of calls, and the calls that several of them share. */
#ifndef CORE_PLATFORM_CONVENTIONS_H
#define CORE_PLATFORM_CONVENTIONS_H

#include "core/platform/call.h"

extern const struct call_row semihosting_calls[];
extern const struct call_row newlib_calls[];
extern const struct call_row rars_calls[];
extern const struct call_row rars_random_calls[];
/* RARS's meaning of the numbers that newlib has too. */
extern const struct call_row rars_file_calls[];
extern const struct call_row venus_calls[];

void print_string_at(struct call *call, uint32_t address);

void print_int(struct call *call);
void print_string(struct call *call);
void print_char(struct call *call);
void grow_heap(struct call *call);
void exit_successfully(struct call *call);
void exit_with_status(struct call *call);

/* These answer any error with -1. */
void read_or_minus_one(struct call *call);
void return_or_minus_one(struct call *call, int64_t result);

/* The set of enum host_flag and OPEN_APPEND for newlib's open flags; 0 if they are invalid. */
unsigned newlib_open_mode(uint32_t flags);

/* newlib's AT_FDCWD is -2, and Linux's -100. */
static inline bool is_working_directory(uint32_t descriptor) {
    return (int32_t)descriptor == -2 || (int32_t)descriptor == -100;
}

/* Venus's malloc and its kin, which take their own number in a6. */
enum { VENUS_LIBRARY_CALL = 0x3cc };
extern const struct call_row venus_library_calls[];

#endif
