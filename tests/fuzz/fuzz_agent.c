/* Any agent expression ends, within its limits, and leaves the machine alone. */
#include <stdlib.h>

#include "gdbstub/agent/agent.h"
#include "tests/unit/support/stub_rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct stub_rig rig;
    if (!rig.machine)
        stub_rig_open(&rig, (struct gdb_options){0});
    struct hart_snapshot before, after;
    struct buffer output = {0};
    hart_save(machine_hart(rig.machine), &before);
    agent_run(rig.machine, (struct bytes){(uint8_t *)data, size}, &output);
    hart_save(machine_hart(rig.machine), &after);
    if (output.length > AGENT_OUTPUT_LIMIT || memcmp(&before, &after, sizeof before) != 0)
        abort();
    buffer_free(&output);
    return 0;
}
