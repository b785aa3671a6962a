#include "core/platform/call.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "core/hart/exec_float.h"
#include "core/hart/trap.h"

const struct call_row *call_find(const struct call_row *table, uint32_t number) {
    for (; table->serve; table++)
        if (table->number == number)
            return table;
    return NULL;
}

void call_return(struct call *call, int64_t result) {
    write_x(call->hart, REG_A0, (uint32_t)result);
    call->platform->results |= 1U << REG_A0;
}

void call_return_pair(struct call *call, uint64_t result) {
    call_return(call, (uint32_t)result);
    write_x(call->hart, REG_A1, (uint32_t)(result >> 32));
    call->platform->results |= 1U << REG_A1;
}

void call_return_float(struct call *call, enum precision precision, uint64_t bits) {
    write_f(call->hart, REG_A0, precision, bits);
    call->platform->results |= PLATFORM_FA0;
}

void call_exit(struct call *call, uint32_t status) {
    if (!call_is_live(call))
        return;
    call->platform->exit_status = (int)(status & 0xff);
    call->outcome = SERVICE_EXITED;
}

void call_fail(struct call *call, const char *format, ...) {
    if (!call_is_live(call))
        return;
    struct error *complaint = &call->platform->complaint;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint->message, sizeof complaint->message, format, arguments);
    va_end(arguments);
    call->outcome = SERVICE_FAILED;
}

/* How much of a range comes before addresses wrap around. */
static uint32_t before_wrap(uint32_t address, uint32_t size) {
    return (uint32_t)MIN(size, HART_MEMORY_SIZE - address);
}

static void admit_piece(struct call *call, struct access access) {
    const struct platform_port *port = &call->platform->port;
    if (access.size && call_is_live(call) && !port->admit(port->context, access))
        call->outcome = SERVICE_STOPPED;
}

bool call_admit(struct call *call, uint32_t address, uint32_t size, enum access_kind kind) {
    uint32_t head = before_wrap(address, size);
    admit_piece(call, (struct access){address, head, kind});
    admit_piece(call, (struct access){0, size - head, kind});
    return call_is_live(call);
}

void call_load(struct call *call, uint32_t address, void *bytes, uint32_t size) {
    if (!call_admit(call, address, size, ACCESS_READ)) {
        memset(bytes, 0, size);
        return;
    }
    uint32_t head = before_wrap(address, size);
    memcpy(bytes, &call->hart->memory[address], head);
    memcpy((uint8_t *)bytes + head, call->hart->memory, size - head);
}

static void store_piece(struct call *call, uint32_t address, const uint8_t *bytes, uint32_t size) {
    const struct platform_port *port = &call->platform->port;
    if (!size || !call_is_live(call))
        return;
    port->before_write(port->context, address, size);
    memmove(&call->hart->memory[address], bytes, size);
}

void call_store(struct call *call, uint32_t address, const void *bytes, uint32_t size) {
    uint32_t head = before_wrap(address, size);
    store_piece(call, address, bytes, head);
    store_piece(call, 0, (const uint8_t *)bytes + head, size - head);
}

void call_put(struct call *call, uint32_t address, const void *bytes, uint32_t size) {
    if (call_admit(call, address, size, ACCESS_WRITE))
        call_store(call, address, bytes, size);
}

const char *call_string(struct call *call, uint32_t address, uint32_t limit) {
    const char *text = (const char *)&call->hart->memory[address];
    uint32_t room = before_wrap(address, limit);
    uint32_t length = (uint32_t)strnlen(text, room);
    bool ends = length < room;
    return call_admit(call, address, length + ends, ACCESS_READ) && ends ? text : NULL;
}

int64_t call_host(struct call *call, struct host_request request) {
    const struct platform_port *port = &call->platform->port;
    if (!call_is_live(call))
        return -EINTR;
    int64_t result = port->call_host(port->context, &request);
    if (result != HOST_WOULD_BLOCK && result != HOST_REFUSED)
        return result;
    call->outcome = SERVICE_STOPPED;
    return -EINTR;
}

void call_print(struct call *call, const void *bytes, size_t length) {
    if (length)
        call_host(call,
                  (struct host_request){
                      .op = HOST_CONSOLE_WRITE, .handle = 1, .source = bytes, .length = length});
}

uint64_t call_microseconds(const struct call *call) {
    return hart_cycles(call->hart) / (HART_CYCLES_PER_TICK * HART_TICKS_PER_SECOND / 1000000);
}

uint32_t guest_errno(int64_t result) {
    static const struct {
        int host;
        uint32_t guest;
    } renumbered[] = {{ENOSYS, 88},  {ENOTEMPTY, 90}, {ENAMETOOLONG, 91}, {ELOOP, 92},
                      {EDQUOT, 132}, {ENOTSUP, 134},  {EOVERFLOW, 139}};
    if (result >= -ERANGE)
        return (uint32_t)-result;
    for (size_t i = 0; i < COUNT(renumbered); i++)
        if (result == -renumbered[i].host)
            return renumbered[i].guest;
    return EIO;
}
