/* Guesses at what the guest is after, from the instructions that follow a device access at pc. They
 * depend on the machine's state alone, so they repeat in a replay. */
#ifndef CORE_PLATFORM_LOOKAHEAD_H
#define CORE_PLATFORM_LOOKAHEAD_H

#include "core/hart/hart.h"

/* Whether the code plainly goes on to branch on bit 0 of what it is loading. */
bool lookahead_tests_low_bit(const struct hart *hart);

/* Whether the code plainly goes into an idle loop, without another access to memory. */
bool lookahead_idles(const struct hart *hart);

#endif
