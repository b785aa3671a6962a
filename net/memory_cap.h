/* Living within a container's memory cap, where passing it means being killed without a word. */
#ifndef NET_MEMORY_CAP_H
#define NET_MEMORY_CAP_H

#include "core/debug/machine.h"

/* The lowest cap on this process's control groups, or UINT64_MAX. `root` is "" outside tests. */
uint64_t memory_cap_find(const char *root);

/* Lowers the limits that are still as in `defaults`. False if those that the user chose still add
 * up to more than the cap. */
bool memory_cap_fit(uint64_t cap, const struct machine_options *defaults,
                    struct machine_options *options);

#endif
