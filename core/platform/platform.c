/* The start of a run. */
#include "core/platform/platform.h"

#include "core/platform/descriptors.h"
#include "core/platform/devices.h"
#include "core/platform/heap.h"

enum { STACK_ALIGNMENT = 16 };

void platform_reset(struct platform *platform) {
    platform->state = (struct platform_state){0};
    platform->exit_status = 0;
    platform->complaint.message[0] = '\0';
    heap_reset(platform);
    descriptors_reset(&platform->state);
    uart_reset(&platform->state.uart);
}

static void push_word(struct call *call, uint32_t *address, uint32_t word) {
    call_store(call, *address, &word, sizeof word);
    *address += sizeof word;
}

enum service platform_push_arguments(struct platform *platform) {
    const struct platform_setup *setup = &platform->setup;
    struct call call = call_begin(platform);
    size_t text_size = 0;
    for (int i = 0; i < setup->argc; i++)
        text_size += strlen(setup->argv[i]) + 1;
    /* argc, argv, and the ends of argv, of the environment and of Linux's auxiliary vector. */
    enum { CLOSING_WORDS = 4 };
    size_t size = text_size + 4 * (1 + (size_t)setup->argc + CLOSING_WORDS);
    uint32_t sp = (setup->stack_top - (uint32_t)size) & ~(STACK_ALIGNMENT - 1U);
    if (!call_admit(&call, sp, setup->stack_top - sp, ACCESS_WRITE))
        return call.outcome;
    uint32_t word = sp, text = setup->stack_top - (uint32_t)text_size;
    push_word(&call, &word, (uint32_t)setup->argc);
    for (int i = 0; i < setup->argc; i++) {
        uint32_t length = (uint32_t)strlen(setup->argv[i]) + 1;
        push_word(&call, &word, text);
        call_store(&call, text, setup->argv[i], length);
        text += length;
    }
    for (int i = 0; i < CLOSING_WORDS; i++)
        push_word(&call, &word, 0);
    write_x(call.hart, REG_SP, sp);
    bool is_firmware = setup->virt_devices && !setup->from_assembly;
    write_x(call.hart, REG_A0, is_firmware ? 0 : (uint32_t)setup->argc);
    write_x(call.hart, REG_A1, is_firmware ? 0 : sp + 4);
    return call.outcome;
}
