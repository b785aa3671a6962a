/* The state of the translating engine. */
#ifndef CORE_ENGINE_X86_TRANSLATOR_H
#define CORE_ENGINE_X86_TRANSLATOR_H

#include "core/engine/x86/translate.h"

struct translator {
    struct engine engine;
    struct runtime runtime;
    uint32_t hot_threshold;
    int region_limit;
    uint64_t flushes;
    uint32_t paused_at;
    bool keep_heat;             /* of the regions being dropped */
    uint8_t heat[1 << 16];      /* arrivals, by a hash of the address */
    uint16_t outcomes[1 << 14]; /* the latest of a branch, a bit each, by the same hash */
    struct translation translation;
};

/* enter.c: runs translated code until an exit, and makes the hart exact. */
struct exit_record *run_region(struct translator *self, const void *code, uint64_t steps_left);

/* profile.c */
/* Steps until the next jump, or just once. False if an instruction is not the engine's. */
bool step_cold(struct translator *self, uint64_t end, bool once);
void find_erratic_branches(struct translator *self);
void note_outside_exit(struct translator *self, struct exit_record *exit);
void note_hoisted_exit(struct translator *self, struct exit_record *exit);

#endif
