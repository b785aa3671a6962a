/* Which guest registers live in host registers. The others stay in the hart. */
#ifndef CORE_ENGINE_X86_PLACEMENT_H
#define CORE_ENGINE_X86_PLACEMENT_H

#include "core/engine/x86/emit.h"
#include "core/hart/hart.h"

/* rax and rcx are scratch. */
enum {
    BASE = RBP,    /* guest address 0, with the hart and its annex just below */
    COUNTER = R15, /* instructions left */
    SLOT_COUNT = 11,
};

extern const uint8_t slot_registers[SLOT_COUNT];

struct placement {
    uint8_t guests[SLOT_COUNT]; /* x0 in an empty slot */
    uint32_t dirty; /* a bit for each guest register whose copy in the hart may be out of date */
};

/* The placement between regions. */
extern const struct placement home_placement;

#define IN_HART(member)                                                                            \
    at(BASE, (int32_t)offsetof(struct hart, member) - (int32_t)sizeof(struct hart))

/* SLOT_COUNT if the register is in the hart. */
unsigned placement_slot(const struct placement *placement, unsigned guest);
/* x0 is the immediate 0. */
struct operand placement_operand(const struct placement *placement, unsigned guest);

/* Whether going from one to the other takes any code. It leaves the flags and rax alone. */
bool placement_differs(const struct placement *from, const struct placement *to);
void placement_change(struct emitter *out, const struct placement *from,
                      const struct placement *to);

/* The hart always has every floating-point register. The busiest also have a copy, box and all, in
 * an SSE register, because reading back what was just stored is slow. xmm0 and xmm1 are scratch. */
struct operand placement_float_in_hart(unsigned number, bool upper_half);
struct operand placement_float(unsigned number);

/* Between the hart and the host registers of the home placement. */
void placement_load_home(struct emitter *out);
void placement_store_home(struct emitter *out);

#endif
