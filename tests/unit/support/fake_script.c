/* Turns any bytes into host calls and device accesses with likely numbers, pointers and lengths. */
#include "tests/unit/support/fake_platform.h"

struct script {
    const uint8_t *next, *end;
};

static uint8_t take(struct script *script) {
    return script->next < script->end ? *script->next++ : 0;
}

static uint32_t take_word(struct script *script) {
    uint8_t shape = take(script), byte = take(script);
    switch (shape % 8) {
    case 0:
    case 1:
        return byte % 12;
    case 2:
        return byte;
    case 3:
    case 4:
        return FAKE_DATA + byte % 16 * 4U;
    case 5:
        return FAKE_DATA + byte * 4U;
    case 6:
        return ~(uint32_t)byte;
    default:
        return (uint32_t)byte << (shape / 8) | take(script);
    }
}

static uint32_t take_call_number(struct script *script) {
    static const uint16_t high[] = {56,  57, 62,    63,   64,   79,   80,   93,   169,  214,
                                    403, 48, 0x3cc, 1024, 1024, 1025, 1026, 1033, 1038, 1039};
    uint8_t byte = take(script);
    return byte < 150 ? byte % 50 : high[byte % COUNT(high)];
}

static void make_call(struct fake_platform *fake, struct script *script, uint8_t choice) {
    bool semihosting = choice & 1;
    fake->platform.setup.ecalls = choice & 2 ? ECALLS_VENUS : ECALLS_AUTO;
    fake->platform.setup.from_assembly = choice & 4;
    write_x(fake->hart, choice & 3 ? REG_A0 : REG_A7, take_call_number(script));
    uint64_t inputs = 1U << REG_A6 | platform_call_inputs(&fake->platform, semihosting);
    for (uint32_t number = choice & 3 ? REG_A1 : REG_A0; number <= REG_A6; number++)
        if (inputs >> number & 1)
            write_x(fake->hart, number, take_word(script));
    fake->hart->f[REG_A0] = fake->hart->f[REG_A0] << 13 ^ (uint64_t)take(script) << 52 ^ choice;
    fake_platform_serve(fake, semihosting ? FAKE_SEMIHOST : FAKE_ECALL, 0, 0, NULL);
}

static void access_device(struct fake_platform *fake, struct script *script, uint8_t choice) {
    static const uint32_t registers[] = {0x10000000, 0x10000000, 0x2000000,   0x2004000,
                                         0x200bff8,  0x100000,   FAKE_TOHOST, FAKE_FROMHOST};
    uint8_t where = take(script);
    unsigned size = 1U << (choice >> 1 & 3);
    uint32_t address = registers[where % 8] + (where / 8 % 8 & -size);
    uint64_t value = take_word(script) | (uint64_t)take_word(script) << 48;
    if (where >= 224)
        platform_device_poke(&fake->platform, address, (const uint8_t *)&value, size);
    else
        fake_platform_serve(fake, choice & 1 ? FAKE_STORE : FAKE_LOAD, address, size, &value);
}

static void play_one(struct fake_platform *fake, struct script *script) {
    static const char *const inputs[] = {"12\n-3.5e2\nword\r\n", "", "\n", "99999999999", "x"};
    uint8_t action = take(script), choice = take(script);
    fake->refuse_at = action >= 192 ? choice / 64U + 1 : 0;
    if (action % 16 < 8) {
        make_call(fake, script, choice);
    } else if (action % 16 < 11) {
        access_device(fake, script, choice);
    } else if (action % 16 < 14) {
        write_word(fake->hart, FAKE_DATA + choice % 32 * 4U, take_word(script));
    } else if (action % 16 == 14) {
        write_half(fake->hart, FAKE_CODE + choice % 16 * 2U, (uint16_t)take_word(script));
    } else {
        fake->input = inputs[choice % COUNT(inputs)];
        fake->input_ends = choice & 0x80;
    }
    buffer_clear(&fake->output);
    buffer_clear(&fake->errors);
}

const char *fake_platform_play(const uint8_t *bytes, size_t size) {
    static const char names[] = "file\0\0\0\0:tt\0:semihosting-features";
    struct fake_platform *fake = fake_platform_create();
    struct script script = {bytes, bytes + size};
    memcpy(&fake->hart->memory[FAKE_DATA + 32], names, sizeof names);
    while (script.next < script.end && !fake->violation)
        play_one(fake, &script);
    const char *violation = fake->violation;
    fake_platform_destroy(fake);
    return violation;
}
