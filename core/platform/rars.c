/* The ecalls of RARS. A call changes no register but those that hold its result. */
#include <ctype.h>
#include <stdio.h>

#include "core/hart/exec_float.h"
#include "core/hart/trap.h"
#include "core/platform/conventions.h"
#include "core/platform/descriptors.h"
#include "core/platform/heap.h"
#include "core/platform/input.h"
#include "core/platform/numbers.h"

enum { MAX_LINE = 1 << 16 };

static void print_text(struct call *call, const char *text) {
    call_print(call, text, strlen(text));
}

void print_int(struct call *call) {
    char text[16];
    snprintf(text, sizeof text, "%d", (int32_t)call->arg[0]);
    print_text(call, text);
}

static void print_unsigned(struct call *call) {
    char text[16];
    snprintf(text, sizeof text, "%u", call->arg[0]);
    print_text(call, text);
}

static void print_hex(struct call *call) {
    char text[16];
    snprintf(text, sizeof text, "0x%08x", call->arg[0]);
    print_text(call, text);
}

static void print_binary(struct call *call) {
    char digits[32];
    for (unsigned i = 0; i < sizeof digits; i++)
        digits[i] = call->arg[0] >> (31 - i) & 1 ? '1' : '0';
    call_print(call, digits, sizeof digits);
}

static void print_real(struct call *call, enum precision precision) {
    struct number_text number =
        number_format_float(read_f(call->hart, REG_A0, precision), precision);
    print_text(call, number.text);
}

static void print_float(struct call *call) {
    print_real(call, SINGLE);
}

static void print_double(struct call *call) {
    print_real(call, DOUBLE);
}

void print_string_at(struct call *call, uint32_t address) {
    const char *text = call_string(call, address, CALL_MAX_CONSOLE_TRANSFER);
    if (text)
        print_text(call, text);
    else
        call_fail(call,
                  "the string to print at 0x%08x has no end within %d bytes or before the end of "
                  "memory: end it with a zero byte",
                  address, CALL_MAX_CONSOLE_TRANSFER);
}

void print_string(struct call *call) {
    print_string_at(call, call->arg[0]);
}

void print_char(struct call *call) {
    uint8_t byte = (uint8_t)call->arg[0];
    call_print(call, &byte, 1);
}

struct line {
    uint32_t length;
    bool input_ended; /* before the line began */
    char text[MAX_LINE + 2];
};

/* Takes a whole line, and keeps it without its ending. */
static void read_line(struct call *call, struct line *line) {
    int64_t count = input_read(call, (uint8_t *)line->text, MAX_LINE, HOST_READ_LINE);
    line->input_ended = count <= 0;
    line->length = (uint32_t)MAX(count, 0);
    for (const char *ending = "\n\r"; *ending; ending++)
        if (line->length && line->text[line->length - 1] == *ending)
            line->length--;
    line->text[line->length] = '\0';
}

static void reject_line(struct call *call, struct line *line, const char *wanted) {
    enum { SHOWN = 40 };
    for (uint32_t i = 0; i < MIN(line->length, SHOWN); i++)
        if (!isprint((unsigned char)line->text[i]))
            line->text[i] = '?';
    if (line->input_ended)
        call_fail(call, "the program reads %s, but the input has ended", wanted);
    else
        call_fail(call, "the program reads %s, but the input line is \"%.*s%s\": give it one alone",
                  wanted, SHOWN, line->text, line->length > SHOWN ? "..." : "");
}

static void read_int(struct call *call) {
    struct line line;
    int32_t value = 0;
    read_line(call, &line);
    if (!number_parse_int(line.text, &value))
        reject_line(call, &line, "a 32-bit decimal integer");
    call_return(call, value);
}

static void read_real(struct call *call, enum precision precision) {
    struct line line;
    uint64_t bits = 0;
    read_line(call, &line);
    if (!number_parse_float(line.text, precision, &bits))
        reject_line(call, &line, "a floating-point number");
    call_return_float(call, precision, bits);
}

static void read_float(struct call *call) {
    read_real(call, SINGLE);
}

static void read_double(struct call *call) {
    read_real(call, DOUBLE);
}

/* Like fgets, but what does not fit is dropped, and a line always has a newline if that fits. */
static void read_string(struct call *call) {
    struct line line;
    uint32_t size = (int32_t)call->arg[1] < 0 ? 0 : MIN(call->arg[1], (uint32_t)sizeof line.text);
    call_admit(call, call->arg[0], size, ACCESS_WRITE);
    read_line(call, &line);
    if (size == 0)
        return;
    line.text[line.length++] = '\n';
    uint32_t length = MIN(line.length, size - 1);
    line.text[length] = '\0';
    call_store(call, call->arg[0], line.text, length + 1);
}

static void read_char(struct call *call) {
    call_return(call, input_read_byte(call));
}

void grow_heap(struct call *call) {
    int32_t size = (int32_t)call->arg[0];
    uint32_t block = call->state->heap_end;
    if (size < 0)
        call_fail(call, "sbrk was asked for %d bytes, but the heap can only grow", size);
    else if (!heap_set_end(call->platform, ((uint64_t)block + (uint32_t)size + 3) & ~UINT64_C(3)))
        call_fail(call, "sbrk was asked for %d bytes, but the heap has only %u left", size,
                  heap_limit(call->platform) - block);
    call_return(call, block);
}

void exit_successfully(struct call *call) {
    call_exit(call, 0);
}

void exit_with_status(struct call *call) {
    call_exit(call, call->arg[0]);
}

/* A name that works as a prefix of paths, and tells the guest nothing about the host. */
static void get_directory(struct call *call) {
    static const char name[] = ".";
    if ((int32_t)call->arg[1] < (int32_t)sizeof name)
        call_return(call, -1);
    else
        call_put(call, call->arg[0], name, sizeof name);
}

static void get_time(struct call *call) {
    call_return_pair(call, call_microseconds(call) / 1000);
}

static void skip_time(struct call *call) {
    enum { CYCLES_PER_MILLISECOND = HART_TICKS_PER_SECOND / 1000 * HART_CYCLES_PER_TICK };
    if ((int32_t)call->arg[0] > 0)
        call->hart->csr.idle_cycles += (uint64_t)call->arg[0] * CYCLES_PER_MILLISECOND;
}

const struct call_row rars_calls[] = {
    {1, 1, print_int, "print an integer"},
    {2, CALL_TAKES_FA0, print_float, "print a float"},
    {3, CALL_TAKES_FA0, print_double, "print a double"},
    {4, 1, print_string, "print a string"},
    {5, 0, read_int, "read an integer"},
    {6, 0, read_float, "read a float"},
    {7, 0, read_double, "read a double"},
    {8, 2, read_string, "read a string"},
    {9, 1, grow_heap, "sbrk"},
    {10, 0, exit_successfully, "exit"},
    {11, 1, print_char, "print a character"},
    {12, 0, read_char, "read a character"},
    {17, 2, get_directory, "get the working directory"},
    {30, 0, get_time, "get the time"},
    {32, 1, skip_time, "sleep"},
    {34, 1, print_hex, "print in hex"},
    {35, 1, print_binary, "print in binary"},
    {36, 1, print_unsigned, "print as unsigned"},
    {0},
};

void return_or_minus_one(struct call *call, int64_t result) {
    call_return(call, MAX(result, -1));
}

/* RARS has 0 to read, 1 to write and 9 to append. Any other flags are taken for newlib's. */
static void open_file(struct call *call) {
    uint32_t flags = call->arg[1];
    unsigned mode = flags == 1 ? MODE_WRITE : flags == 9 ? MODE_APPEND : newlib_open_mode(flags);
    return_or_minus_one(call, mode ? descriptor_open(call, call->arg[0], mode) : -1);
}

/* The standard streams stay open. */
static void close_file(struct call *call) {
    if (call->arg[0] > 2)
        descriptor_close(call, call->arg[0]);
}

static void seek_file(struct call *call) {
    const uint32_t *arg = call->arg;
    return_or_minus_one(call, descriptor_seek(call, arg[0], (int32_t)arg[1], arg[2]));
}

void read_or_minus_one(struct call *call) {
    const uint32_t *arg = call->arg;
    return_or_minus_one(call,
                        (int32_t)arg[2] < 0 ? -1 : descriptor_read(call, arg[0], arg[1], arg[2]));
}

static void write_file(struct call *call) {
    const uint32_t *arg = call->arg;
    return_or_minus_one(call,
                        (int32_t)arg[2] < 0 ? -1 : descriptor_write(call, arg[0], arg[1], arg[2]));
}

const struct call_row rars_file_calls[] = {
    {57, 1, close_file, "close"}, {62, 3, seek_file, "lseek"},  {63, 3, read_or_minus_one, "read"},
    {64, 3, write_file, "write"}, {1024, 2, open_file, "open"}, {0},
};
