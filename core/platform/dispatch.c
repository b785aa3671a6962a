/* Which call the guest is making, and what to say when it is none. */
#include "core/isa/names.h"
#include "core/platform/conventions.h"

enum { OPENAT = 56 }; /* also one of RARS's dialogs */

struct selection {
    const struct call_row *row; /* NULL if unknown */
    uint32_t selectors;         /* the registers that chose it */
    enum isa_register first_argument;
};

static enum isa_register number_register(const struct platform *platform) {
    return platform->setup.embedded_abi ? REG_T0 : REG_A7;
}

static const struct call_row *find_numbered(const struct platform *platform) {
    uint32_t number = read_x(platform->hart, number_register(platform));
    bool course_style = platform->setup.from_assembly;
    if (course_style && number == OPENAT && !is_working_directory(read_x(platform->hart, REG_A0)))
        return NULL;
    const struct call_row *const tables[] = {rars_file_calls, newlib_calls, rars_calls,
                                             rars_random_calls};
    const struct call_row *row = NULL;
    for (size_t i = course_style ? 0 : 1; i < COUNT(tables) && !row; i++)
        row = call_find(tables[i], number);
    return row;
}

static struct selection select_call(const struct platform *platform, bool semihosting) {
    uint32_t a0 = read_x(platform->hart, REG_A0);
    if (semihosting)
        return (struct selection){call_find(semihosting_calls, a0), 1U << REG_A0, REG_A1};
    if (platform->setup.ecalls != ECALLS_VENUS)
        return (struct selection){find_numbered(platform), 1U << number_register(platform), REG_A0};
    if (a0 == VENUS_LIBRARY_CALL)
        return (struct selection){call_find(venus_library_calls, read_x(platform->hart, REG_A6)),
                                  1U << REG_A0 | 1U << REG_A6, REG_A1};
    return (struct selection){call_find(venus_calls, a0), 1U << REG_A0, REG_A1};
}

static bool needs_rars_window(uint32_t number) {
    return number == 31 || number == 33 || (number >= 50 && number <= 60);
}

static void complain_of_numbered(struct call *call) {
    const char *name = isa_x_names[number_register(call->platform)];
    uint32_t number = read_x(call->hart, number_register(call->platform));
    uint32_t a0 = read_x(call->hart, REG_A0);
    if (needs_rars_window(number))
        call_fail(call,
                  "ecall %u (in %s) is one of RARS's dialog and MIDI calls, which need its window: "
                  "use the console calls 1 to 12",
                  number, name);
    else if (call_find(venus_calls, a0) || a0 == VENUS_LIBRARY_CALL)
        call_fail(call,
                  "unknown ecall %d (in %s). RARS and newlib take the call number in %s, Venus in "
                  "a0, which holds %u: for a program written for Venus, use --ecalls venus",
                  (int32_t)number, name, name, a0);
    else
        call_fail(call,
                  "unknown ecall %d (in %s): put the number of one of RARS's or newlib's calls in "
                  "%s, such as 1 (print an integer), 4 (print a string) or 93 (exit), or set mtvec "
                  "to handle ecall in the program",
                  (int32_t)number, name, name);
}

static void complain(struct call *call, bool semihosting) {
    uint32_t a0 = read_x(call->hart, REG_A0);
    if (semihosting)
        call_fail(call,
                  "unknown semihosting operation 0x%x (in a0): the operations run from 0x01 "
                  "(SYS_OPEN) to 0x31 (SYS_TICKFREQ)",
                  a0);
    else if (call->platform->setup.ecalls != ECALLS_VENUS)
        complain_of_numbered(call);
    else if (a0 == VENUS_LIBRARY_CALL)
        call_fail(call, "unknown Venus library call %d (in a6): 1 is malloc, and 4 is free",
                  (int32_t)read_x(call->hart, REG_A6));
    else
        call_fail(call,
                  "unknown Venus ecall %d (in a0). Venus takes the call number in a0, RARS and "
                  "newlib in a7: for a program written for those, leave out --ecalls venus",
                  (int32_t)a0);
}

static enum service serve(struct platform *platform, bool semihosting) {
    struct call call = call_begin(platform);
    struct selection selection = select_call(platform, semihosting);
    if (!selection.row) {
        complain(&call, semihosting);
        return call.outcome;
    }
    for (unsigned i = 0; i < CALL_MAX_ARGUMENTS; i++)
        call.arg[i] = read_x(call.hart, selection.first_argument + i);
    platform->results = 0;
    selection.row->serve(&call);
    return call.outcome;
}

enum service platform_semihost(struct platform *platform) {
    return serve(platform, true);
}

enum service platform_ecall(struct platform *platform) {
    return serve(platform, false);
}

uint64_t platform_call_inputs(const struct platform *platform, bool semihosting) {
    struct selection selection = select_call(platform, semihosting);
    unsigned count = selection.row ? selection.row->arguments : 0;
    if (count == CALL_TAKES_FA0)
        return selection.selectors | PLATFORM_FA0;
    return selection.selectors | ((1U << count) - 1) << selection.first_argument;
}

const char *platform_call_name(const struct platform *platform, bool semihosting) {
    const struct call_row *row = select_call(platform, semihosting).row;
    return row ? row->name : NULL;
}
