/* Runs plain instructions fast. An engine stops before anything that somebody must hear about: a
 * system instruction, a fault, a barrier, or an access that the access map does not allow. Its
 * owner steps over that one instruction and calls it again, so engines know nothing of devices,
 * traps, debuggers or history. */
#ifndef CORE_ENGINE_ENGINE_H
#define CORE_ENGINE_ENGINE_H

#include "core/engine/access_map.h"
#include "core/engine/options.h"

struct engine;

/* Falls back on the interpreter where the translator cannot run. NULL if memory ran out. */
struct engine *engine_create(const struct engine_options *options, struct hart *hart,
                             struct access_map *map);
void engine_destroy(struct engine *engine);
enum engine_kind engine_kind(const struct engine *engine);

/* Makes at most `limit` steps, and may stop early for no reason. Returns the time that it spent
 * beyond running them, in units of one fast instruction. */
uint64_t engine_run(struct engine *engine, uint64_t limit);

/* Must be called when bytes with MARK_CODE change. The range must not wrap. */
void engine_invalidate(struct engine *engine, uint32_t address, uint32_t length);

/* Forgets all cached code. */
void engine_flush(struct engine *engine);

/* The engine never runs an instruction that starts at a barrier. */
bool engine_add_barrier(struct engine *engine, uint32_t address);
void engine_remove_barrier(struct engine *engine, uint32_t address);
void engine_remove_all_barriers(struct engine *engine);

#endif
