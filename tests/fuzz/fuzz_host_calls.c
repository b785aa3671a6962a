/* Any series of host calls and device accesses keeps the contract of core/platform/platform.h. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/support/fake_platform.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *violation = fake_platform_play(data, size);
    if (violation) {
        fprintf(stderr, "broken rule: %s\n", violation);
        abort();
    }
    return 0;
}
