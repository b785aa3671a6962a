/* Which engine runs the guest, and its sizes. */
#ifndef CORE_ENGINE_OPTIONS_H
#define CORE_ENGINE_OPTIONS_H

#include <stddef.h>
#include <stdint.h>

enum engine_kind { ENGINE_AUTO, ENGINE_INTERPRETER, ENGINE_JIT };

/* A zero selects the default. */
struct engine_options {
    enum engine_kind kind;
    size_t code_cache_size; /* bytes of translated or decoded code */
    uint32_t hot_threshold; /* arrivals at an address before it is translated */
    uint32_t baseline_cpu;  /* non-zero: translate as if the CPU had no optional features */
};

#endif
