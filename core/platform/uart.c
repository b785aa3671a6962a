/* A 16550 UART on the console. It sends at once, and has no interrupt line. */
#include "core/platform/devices.h"
#include "core/platform/input.h"
#include "core/platform/lookahead.h"

enum uart_register {
    DATA,
    INTERRUPT_ENABLE,
    INTERRUPT_CAUSE, /* FIFO control when written */
    LINE_CONTROL,
    MODEM_CONTROL,
    LINE_STATUS,
    MODEM_STATUS,
    SCRATCH,
};

enum { ENABLE_RECEIVED = 1, ENABLE_EMPTY = 2, ENABLE_ALL = 0x0f };
enum { CAUSE_NONE = 1, CAUSE_EMPTY = 2, CAUSE_RECEIVED = 4, CAUSE_HAS_FIFOS = 0xc0 };
enum { LINE_DIVISOR_ACCESS = 0x80, STATUS_RECEIVED = 1, STATUS_EMPTY = 0x60 };
enum { MODEM_OUT2 = 8, MODEM_LOOPBACK = 0x10, MODEM_ALL = 0x1f, MODEM_CONNECTED = 0xb0 };

/* The transmitter is always ready, so a guest that looks this often without sending wants input. */
enum { LINGERING_READS = 8 };

void uart_reset(struct uart *uart) {
    *uart = (struct uart){.divisor = {12}, .modem_control = MODEM_OUT2};
}

static bool is_divisor(const struct uart *uart, uint32_t offset) {
    return offset < sizeof uart->divisor && (uart->line_control & LINE_DIVISOR_ACCESS);
}

static uint8_t interrupt_cause(const struct platform_state *state) {
    if ((state->uart.interrupt_enable & ENABLE_RECEIVED) && state->receiver.has_byte)
        return CAUSE_RECEIVED;
    if ((state->uart.interrupt_enable & ENABLE_EMPTY) && state->uart.reports_empty)
        return CAUSE_EMPTY;
    return CAUSE_NONE;
}

/* In loopback DTR, RTS, OUT1 and OUT2 come back as DSR, CTS, RI and DCD. */
static uint8_t modem_status(uint8_t control) {
    if (!(control & MODEM_LOOPBACK))
        return MODEM_CONNECTED;
    return (uint8_t)((control & 0x0c) << 4 | (control & 2) << 3 | (control & 1) << 5);
}

static uint8_t uart_peek(const struct platform *platform, uint32_t offset) {
    const struct platform_state *state = &platform->state;
    const struct uart *uart = &state->uart;
    if (is_divisor(uart, offset))
        return uart->divisor[offset];
    const uint8_t registers[] = {
        [DATA] = state->receiver.byte,
        [INTERRUPT_ENABLE] = uart->interrupt_enable,
        [INTERRUPT_CAUSE] = interrupt_cause(state) | (uart->has_fifos ? CAUSE_HAS_FIFOS : 0),
        [LINE_CONTROL] = uart->line_control,
        [MODEM_CONTROL] = uart->modem_control,
        [LINE_STATUS] = STATUS_EMPTY | (state->receiver.has_byte ? STATUS_RECEIVED : 0),
        [MODEM_STATUS] = modem_status(uart->modem_control),
        [SCRATCH] = uart->scratch,
    };
    return offset < sizeof registers ? registers[offset] : 0;
}

static bool uart_poke(struct platform *platform, uint32_t offset, uint8_t byte) {
    struct uart *uart = &platform->state.uart;
    if (is_divisor(uart, offset)) {
        uart->divisor[offset] = byte;
    } else if (offset == INTERRUPT_ENABLE) {
        if (byte & ~uart->interrupt_enable & ENABLE_EMPTY)
            uart->reports_empty = true;
        uart->interrupt_enable = byte & ENABLE_ALL;
    } else if (offset == LINE_CONTROL) {
        uart->line_control = byte;
    } else if (offset == MODEM_CONTROL) {
        uart->modem_control = byte & MODEM_ALL;
    } else if (offset == SCRATCH) {
        uart->scratch = byte;
    } else {
        return false;
    }
    return true;
}

/* One register tells of input and of room for output. A guest that only sends must not take input
 * that is meant for something else, so the console is read only if the guest shows an interest. */
static void look_for_input(struct call *call, uint32_t offset) {
    struct receiver *receiver = &call->state->receiver;
    if (call->state->uart.modem_control & MODEM_LOOPBACK)
        return;
    if (receiver->lingering < LINGERING_READS)
        receiver->lingering++;
    if (receiver->lingering == LINGERING_READS ||
        (offset == LINE_STATUS && lookahead_tests_low_bit(call->hart)))
        input_poll(call);
}

/* As in QEMU, an access of any width reaches one register. */
static uint64_t uart_read(struct call *call, uint32_t offset, unsigned size) {
    (void)size;
    struct uart *uart = &call->state->uart;
    bool is_data = offset == DATA && !is_divisor(uart, offset);
    if (is_data || offset == LINE_STATUS ||
        (offset == INTERRUPT_CAUSE && (uart->interrupt_enable & ENABLE_RECEIVED)))
        look_for_input(call, offset);
    uint8_t value = uart_peek(call->platform, offset);
    if (is_data)
        input_take(call->state);
    else if (offset == INTERRUPT_CAUSE && interrupt_cause(call->state) == CAUSE_EMPTY)
        uart->reports_empty = false;
    return value;
}

static void transmit(struct call *call, uint8_t byte) {
    struct platform_state *state = call->state;
    if (state->uart.modem_control & MODEM_LOOPBACK)
        state->receiver = (struct receiver){.byte = byte, .has_byte = true};
    else
        call_print(call, &byte, 1);
    state->uart.reports_empty = true;
    state->receiver.lingering = 0;
    input_note_activity(state);
}

static void uart_write(struct call *call, uint32_t offset, unsigned size, uint64_t value) {
    (void)size;
    if (uart_poke(call->platform, offset, (uint8_t)value))
        return;
    if (offset == DATA)
        transmit(call, (uint8_t)value);
    else if (offset == INTERRUPT_CAUSE)
        call->state->uart.has_fifos = value & 1;
}

const struct device uart_device = {uart_peek, uart_poke, uart_read, uart_write};
