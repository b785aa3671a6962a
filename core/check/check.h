/* --check: stopping at the instruction that breaks the calling convention or misuses memory. */
#ifndef CORE_CHECK_CHECK_H
#define CORE_CHECK_CHECK_H

#include "core/debug/machine.h"

/* A broken rule is STOP_CHECK_FAILED. The choice outlives a load or a reset; machine_is_inspecting
 * tells the present one. */
bool machine_set_check(struct machine *machine, bool on, struct error *error);

#endif
