#include "gdbstub/agent/agent.h"

/* name, code, bytes of operand, values popped, values pushed */
#define OPCODES(OP)                                                                                \
    OP(ADD, 0x02, 0, 2, 1)                                                                         \
    OP(SUB, 0x03, 0, 2, 1)                                                                         \
    OP(MUL, 0x04, 0, 2, 1)                                                                         \
    OP(DIV_SIGNED, 0x05, 0, 2, 1)                                                                  \
    OP(DIV_UNSIGNED, 0x06, 0, 2, 1)                                                                \
    OP(REM_SIGNED, 0x07, 0, 2, 1)                                                                  \
    OP(REM_UNSIGNED, 0x08, 0, 2, 1)                                                                \
    OP(LSH, 0x09, 0, 2, 1)                                                                         \
    OP(RSH_SIGNED, 0x0a, 0, 2, 1)                                                                  \
    OP(RSH_UNSIGNED, 0x0b, 0, 2, 1)                                                                \
    OP(LOG_NOT, 0x0e, 0, 1, 1)                                                                     \
    OP(BIT_AND, 0x0f, 0, 2, 1)                                                                     \
    OP(BIT_OR, 0x10, 0, 2, 1)                                                                      \
    OP(BIT_XOR, 0x11, 0, 2, 1)                                                                     \
    OP(BIT_NOT, 0x12, 0, 1, 1)                                                                     \
    OP(EQUAL, 0x13, 0, 2, 1)                                                                       \
    OP(LESS_SIGNED, 0x14, 0, 2, 1)                                                                 \
    OP(LESS_UNSIGNED, 0x15, 0, 2, 1)                                                               \
    OP(EXT, 0x16, 1, 1, 1)                                                                         \
    OP(REF8, 0x17, 0, 1, 1)                                                                        \
    OP(REF16, 0x18, 0, 1, 1)                                                                       \
    OP(REF32, 0x19, 0, 1, 1)                                                                       \
    OP(REF64, 0x1a, 0, 1, 1)                                                                       \
    OP(IF_GOTO, 0x20, 2, 1, 0)                                                                     \
    OP(GOTO, 0x21, 2, 0, 0)                                                                        \
    OP(CONST8, 0x22, 1, 0, 1)                                                                      \
    OP(CONST16, 0x23, 2, 0, 1)                                                                     \
    OP(CONST32, 0x24, 4, 0, 1)                                                                     \
    OP(CONST64, 0x25, 8, 0, 1)                                                                     \
    OP(REG, 0x26, 2, 0, 1)                                                                         \
    OP(END, 0x27, 0, 0, 0)                                                                         \
    OP(DUP, 0x28, 0, 1, 2)                                                                         \
    OP(POP, 0x29, 0, 1, 0)                                                                         \
    OP(ZERO_EXT, 0x2a, 1, 1, 1)                                                                    \
    OP(SWAP, 0x2b, 0, 2, 2)                                                                        \
    OP(PICK, 0x32, 1, 0, 1)                                                                        \
    OP(ROT, 0x33, 0, 3, 3)                                                                         \
    OP(PRINTF, 0x34, 3, 2, 0)

enum opcode {
#define OP(name, code, ...) AGENT_##name = (code),
    OPCODES(OP)
#undef OP
};

struct shape {
    uint8_t operand_size, pops, pushes;
};

static const char malformed[] = "the bytecode is malformed";

struct agent {
    const struct machine *machine;
    struct bytes code;
    struct buffer *output;
    size_t pc;
    size_t depth; /* as it will be after the present operation */
    uint64_t *stack;
};

static uint64_t shift_right_signed(uint64_t value, uint64_t count) {
    return (uint64_t)((int64_t)value >> MIN(count, 63));
}

static uint64_t sign_extended(uint64_t value, uint64_t bits) {
    if (bits == 0 || bits >= 64)
        return bits ? value : 0;
    return shift_right_signed(value << (64 - bits), 64 - bits);
}

static const char *divide(enum opcode op, uint64_t *a, uint64_t b) {
    if (b == 0)
        return "division by zero";
    if (op == AGENT_DIV_UNSIGNED || op == AGENT_REM_UNSIGNED)
        *a = op == AGENT_DIV_UNSIGNED ? *a / b : *a % b;
    else if (b == UINT64_MAX) /* the one signed division that can overflow */
        *a = op == AGENT_DIV_SIGNED ? -*a : 0;
    else if (op == AGENT_DIV_SIGNED)
        *a = (uint64_t)((int64_t)*a / (int64_t)b);
    else
        *a = (uint64_t)((int64_t)*a % (int64_t)b);
    return NULL;
}

/* GDB computes addresses in 64 bits, sign-extended or not; the hart's wrap at 32. */
static const char *fetch(const struct agent *agent, uint64_t *slot, size_t size) {
    uint32_t address = (uint32_t)*slot;
    *slot = 0;
    bool whole = machine_read_memory(agent->machine, address, (uint8_t *)slot, size) == size;
    return whole ? NULL : "it reads memory that cannot be accessed";
}

static const char *read_register(const struct agent *agent, uint64_t *slot, uint32_t number) {
    if (!machine_register_size(agent->machine, number))
        return "it reads a register that does not exist";
    *slot = machine_read_register(agent->machine, number);
    return NULL;
}

static const char *pick(const struct agent *agent, uint64_t *slot, uint64_t distance) {
    if (distance + 1 >= agent->depth)
        return malformed;
    *slot = *(slot - 1 - distance);
    return NULL;
}

static void move_top_to_bottom(uint64_t *values, size_t count) {
    uint64_t top = values[count - 1];
    memmove(values + 1, values, (count - 1) * sizeof *values);
    values[0] = top;
}

/* The operand is the argument count, and the length of the format that follows. The two values
 * already popped name a function and a channel, of which there is no choice here. */
ALWAYS_INLINE const char *print(struct agent *agent, uint64_t operand) {
    size_t count = operand >> 16, length = operand & 0xffff;
    const char *format = (const char *)agent->code.data + agent->pc;
    if (!agent->output || count > agent->depth || length == 0 ||
        length > agent->code.length - agent->pc || format[length - 1] != 0)
        return malformed;
    agent->pc += length;
    agent->depth -= count;
    struct agent_arguments arguments = {agent->stack + agent->depth, count};
    return agent_printf(agent->machine, format, arguments, agent->output);
}

/* `v` is where the popped values lie, the oldest first, and where the results go. */
ALWAYS_INLINE const char *operate(struct agent *agent, enum opcode op, uint64_t operand,
                                  uint64_t *v) {
    // clang-format off
    switch (op) {
    case AGENT_ADD:           v[0] += v[1]; break;
    case AGENT_SUB:           v[0] -= v[1]; break;
    case AGENT_MUL:           v[0] *= v[1]; break;
    case AGENT_LSH:           v[0] = v[1] < 64 ? v[0] << v[1] : 0; break;
    case AGENT_RSH_SIGNED:    v[0] = shift_right_signed(v[0], v[1]); break;
    case AGENT_RSH_UNSIGNED:  v[0] = v[1] < 64 ? v[0] >> v[1] : 0; break;
    case AGENT_LOG_NOT:       v[0] = !v[0]; break;
    case AGENT_BIT_AND:       v[0] &= v[1]; break;
    case AGENT_BIT_OR:        v[0] |= v[1]; break;
    case AGENT_BIT_XOR:       v[0] ^= v[1]; break;
    case AGENT_BIT_NOT:       v[0] = ~v[0]; break;
    case AGENT_EQUAL:         v[0] = v[0] == v[1]; break;
    case AGENT_LESS_SIGNED:   v[0] = (int64_t)v[0] < (int64_t)v[1]; break;
    case AGENT_LESS_UNSIGNED: v[0] = v[0] < v[1]; break;
    case AGENT_EXT:           v[0] = sign_extended(v[0], operand); break;
    case AGENT_ZERO_EXT:      v[0] &= operand < 64 ? ~(UINT64_MAX << operand) : UINT64_MAX; break;
    case AGENT_IF_GOTO:       agent->pc = v[0] ? operand : agent->pc; break;
    case AGENT_GOTO:          agent->pc = operand; break;
    case AGENT_DUP:           v[1] = v[0]; break;
    case AGENT_SWAP:          move_top_to_bottom(v, 2); break;
    case AGENT_ROT:           move_top_to_bottom(v, 3); break;
    case AGENT_REG:           return read_register(agent, v, (uint32_t)operand);
    case AGENT_PICK:          return pick(agent, v, operand);
    case AGENT_PRINTF:        return print(agent, operand);
    case AGENT_DIV_SIGNED: case AGENT_DIV_UNSIGNED: case AGENT_REM_SIGNED: case AGENT_REM_UNSIGNED:
        return divide(op, v, v[1]);
    case AGENT_REF8: case AGENT_REF16: case AGENT_REF32: case AGENT_REF64:
        return fetch(agent, v, (size_t)1 << (op - AGENT_REF8));
    case AGENT_CONST8: case AGENT_CONST16: case AGENT_CONST32: case AGENT_CONST64:
        v[0] = operand; break;
    case AGENT_POP: case AGENT_END:
        break;
    }
    // clang-format on
    return NULL;
}

ALWAYS_INLINE const char *perform(struct agent *agent, enum opcode op, struct shape shape) {
    if (shape.operand_size > agent->code.length - agent->pc || shape.pops > agent->depth)
        return malformed;
    uint64_t operand = 0;
    for (unsigned i = 0; i < shape.operand_size; i++)
        operand = operand << 8 | agent->code.data[agent->pc++];
    uint64_t *values = agent->stack + agent->depth - shape.pops;
    agent->depth = agent->depth - shape.pops + shape.pushes;
    if (agent->depth > AGENT_STACK_LIMIT)
        return "it needs too deep a stack";
    return operate(agent, op, operand, values);
}

/* A case for each operation lets the compiler fold its shape in. */
ALWAYS_INLINE const char *step(struct agent *agent) {
    const char *problem = "the bytecode has an operation that is not supported";
    switch (agent->code.data[agent->pc++]) {
#define OP(name, code, ...)                                                                        \
    case code:                                                                                     \
        problem = perform(agent, AGENT_##name, (struct shape){__VA_ARGS__});                       \
        break;
        OPCODES(OP)
#undef OP
    default:
        break;
    }
    return problem;
}

struct agent_result agent_run(const struct machine *machine, struct bytes code,
                              struct buffer *output) {
    uint64_t stack[AGENT_STACK_LIMIT] = {0};
    struct agent agent = {.machine = machine, .code = code, .output = output, .stack = stack};
    for (unsigned steps = 0; steps < AGENT_STEP_LIMIT; steps++) {
        if (agent.pc >= code.length)
            return (struct agent_result){.problem = malformed};
        if (code.data[agent.pc] == AGENT_END)
            return (struct agent_result){.has_value = agent.depth > 0,
                                         .value = agent.depth ? stack[agent.depth - 1] : 0};
        const char *problem = step(&agent);
        if (problem)
            return (struct agent_result){.problem = problem};
    }
    return (struct agent_result){.problem = "it takes too many steps"};
}
