/* g, G, p and P. The first two hold x0-x31 and pc only, which is what a GDB that cannot read the
 * description expects. */
#include "gdbstub/packets/packets.h"

enum { CORE_REGISTERS = MACHINE_REG_PC + 1 };

static unsigned size_of(const struct gdb_stub *stub, uint64_t number) {
    return number > UINT32_MAX ? 0 : machine_register_size(stub->machine, (uint32_t)number);
}

void put_register(struct gdb_stub *stub, uint32_t number) {
    uint64_t value = machine_read_register(stub->machine, number);
    put_hex_bytes(&stub->reply, &value, size_of(stub, number));
}

enum answer packet_read_registers(struct gdb_stub *stub, UNUSED struct scan *args) {
    for (uint32_t number = 0; number < CORE_REGISTERS; number++)
        put_register(stub, number);
    return ANSWER_REPLY;
}

enum answer packet_write_registers(struct gdb_stub *stub, struct scan *args) {
    uint32_t values[CORE_REGISTERS];
    struct bytes data = scan_hex_bytes(args, sizeof values);
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    memcpy(values, data.data, sizeof values);
    for (uint32_t number = REG_RA; number < CORE_REGISTERS; number++)
        if (!machine_write_register(stub->machine, number, values[number]))
            return ANSWER_REFUSED;
    return ANSWER_OK;
}

enum answer packet_read_register(struct gdb_stub *stub, struct scan *args) {
    uint64_t number = scan_number(args);
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    if (!size_of(stub, number))
        return ANSWER_REFUSED;
    put_register(stub, (uint32_t)number);
    return ANSWER_REPLY;
}

enum answer packet_write_register(struct gdb_stub *stub, struct scan *args) {
    uint64_t number = scan_number(args);
    scan_expect(args, "=");
    struct bytes data = scan_hex_field(args);
    unsigned size = size_of(stub, number);
    /* Without the description, GDB takes the width of an f register from an ilp32f program. */
    bool needs_box =
        size == sizeof(double) && data.length == sizeof(float) && !stub->client.has_description;
    if (!scan_finished(args) || (size && data.length != size && !needs_box))
        return ANSWER_MALFORMED;
    if (!size)
        return ANSWER_REFUSED;
    uint64_t value = needs_box ? UINT64_MAX : 0;
    memcpy(&value, data.data, data.length);
    return machine_write_register(stub->machine, (uint32_t)number, value) ? ANSWER_OK
                                                                          : ANSWER_REFUSED;
}
