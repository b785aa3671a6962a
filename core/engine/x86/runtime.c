#include "core/engine/x86/runtime.h"

#include <sys/mman.h>

#include "core/support/reserve.h"

/* With room for a signal handler on top of the deepest run. */
enum { STACK_SIZE = LONGEST_RUN * sizeof(void *) + (1 << 20) };

static const uint8_t preserved[] = {RBX, RBP, R12, R13, R14, R15, RAX /* keeps rsp aligned */};

/* Two views of the same pages, so that neither is ever writable and executable at once. The
 * executable one comes first, as hardened systems refuse to add that right afterwards. */
static bool map_cache(struct runtime *runtime, size_t size) {
    void *executable =
        mmap(NULL, size, PROT_READ | PROT_EXEC, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (executable == MAP_FAILED)
        return false;
    runtime->executable = executable;
    runtime->out.size = (uint32_t)size;
    void *writable = mremap(executable, 0, size, MREMAP_MAYMOVE);
    if (writable == MAP_FAILED)
        return false;
    runtime->out.code = writable;
    return mprotect(writable, size, PROT_READ | PROT_WRITE) == 0;
}

static struct operand slot_in_frame(const struct runtime *runtime, unsigned slot) {
    struct operand operand = IN_FRAME(runtime, slots);
    operand.value += (int32_t)(slot * sizeof(uint32_t));
    return operand;
}

void runtime_emit_lookup(struct runtime *runtime, struct label *miss, unsigned transfer) {
    struct emitter *out = &runtime->out;
    int32_t jumps = IN_FRAME(runtime, jumps).value;
    emit_move(out, in_register(RCX), in_register(RAX));
    emit_arithmetic(out, X86_AND, in_register(RCX), immediate((JUMP_CACHE_SIZE - 1) << 1));
    emit(out, X86_CMP, RAX, at_index(BASE, RCX, 3, jumps));
    emit_jump(out, IF_NOT_EQUAL, miss);
    emit_unary(out, transfer,
               at_index(BASE, RCX, 3, jumps + (int32_t)offsetof(struct jump_entry, code)), 0);
}

void runtime_emit_exit(struct runtime *runtime, struct exit_record record,
                       const struct placement *placement) {
    memcpy(record.guests, placement->guests, sizeof record.guests);
    emit_jump(&runtime->out, AS_CALL, &runtime->leave);
    emit_bytes(&runtime->out, &record, sizeof record);
}

static void emit_leave(struct runtime *runtime) {
    struct emitter *out = &runtime->out;
    emit_bind(out, &runtime->leave);
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        emit(out, X86_STORE, slot_registers[slot], slot_in_frame(runtime, slot));
    emit(out, X86_STORE, RAX, IN_FRAME(runtime, rax));
    emit(out, X86_STORE | X86_64, COUNTER, IN_FRAME(runtime, counter));
    emit_pop(out, RAX);
    emit(out, X86_LOAD | X86_64, RSP, IN_FRAME(runtime, host_stack));
    emit_pop(out, RCX);
    for (size_t i = COUNT(preserved) - 1; i-- > 0;)
        emit_pop(out, preserved[i]);
    emit_byte(out, BYTE_RET);
}

static void emit_indirect(struct runtime *runtime) {
    emit_bind(&runtime->out, &runtime->jump_indirect);
    runtime_emit_lookup(runtime, &runtime->leave_indirect, X86_JMP);
    emit_bind(&runtime->out, &runtime->leave_indirect);
    runtime_emit_exit(runtime, (struct exit_record){.kind = EXIT_INDIRECT}, &home_placement);
}

/* Called as enter(base, code). */
static void emit_enter(struct runtime *runtime) {
    struct emitter *out = &runtime->out;
    emit_bind(out, &runtime->enter);
    for (size_t i = 0; i < COUNT(preserved); i++)
        emit_push(out, preserved[i]);
    emit(out, X86_LOAD | X86_64, BASE, in_register(RDI));
    emit(out, X86_LOAD | X86_64, RAX, in_register(RSI));
    emit(out, X86_STORE | X86_64, RSP, IN_FRAME(runtime, host_stack));
    emit(out, X86_LOAD | X86_64, RSP, IN_FRAME(runtime, guest_stack));
    emit(out, X86_LOAD | X86_64, COUNTER, IN_FRAME(runtime, counter));
    placement_load_home(out);
    emit_unary(out, X86_CALL, in_register(RAX), 0);
    /* A return from a call made before this entry lands here, and renews the landing place. */
    struct label underflow = {0};
    emit_bind(out, &underflow);
    emit_jump(out, AS_CALL, &runtime->jump_indirect);
    emit_jump(out, ALWAYS, &underflow);
}

static void emit_call_hart(struct runtime *runtime) {
    struct emitter *out = &runtime->out;
    emit_bind(out, &runtime->call_hart);
    placement_store_home(out);
    emit(out, X86_STORE, RAX, IN_HART(pc));
    emit(out, X86_LOAD | X86_64, RBX, in_register(RSP));
    emit(out, X86_LOAD | X86_64, RSP, IN_FRAME(runtime, host_stack));
    emit(out, X86_LOAD | X86_64, RDI, IN_FRAME(runtime, context));
    emit(out, X86_LOAD, RSI, in_register(RCX));
    emit_unary(out, X86_CALL, IN_FRAME(runtime, execute), 0);
    emit(out, X86_LOAD | X86_64, RSP, in_register(RBX));
    placement_load_home(out);
    emit_unary(out, X86_TEST_I8, in_register(RAX), 1);
    emit_byte(out, BYTE_RET);
}

bool runtime_init(struct runtime *runtime, struct hart *hart, size_t cache_size) {
    uint8_t *annex = hart_annex(hart);
    *runtime = (struct runtime){.frame = (struct frame *)(annex + PAGE_COUNT),
                                .annex = (int32_t)(annex - hart->memory),
                                .stack = reserve_zeroed(STACK_SIZE)};
    if (!runtime->stack || !map_cache(runtime, cache_size))
        return false;
    runtime->frame->guest_stack = runtime->stack + STACK_SIZE;
    runtime_forget_jump(runtime, 0);
    emit_byte(&runtime->out, BYTE_RET); /* so that no label is at position 0 */
    emit_leave(runtime);
    emit_indirect(runtime);
    emit_enter(runtime);
    emit_call_hart(runtime);
    runtime->first_region = runtime->out.position;
    return true;
}

void runtime_release(struct runtime *runtime) {
    reserve_release(runtime->stack, STACK_SIZE);
    reserve_release(runtime->out.code, runtime->out.size);
    reserve_release((void *)runtime->executable, runtime->out.size);
}

void runtime_flush(struct runtime *runtime) {
    runtime->out.position = runtime->first_region;
    runtime->out.overflowed = false;
    reserve_wipe(runtime->frame->jumps, sizeof runtime->frame->jumps);
    runtime_forget_jump(runtime, 0);
}

void runtime_forget_jump(const struct runtime *runtime, uint32_t pc) {
    /* No address that leads to the entry may match, odd ones included. */
    runtime_jump_entry(runtime, pc)->key = pc ^ 2;
}

/* The sanitizer's check of a function pointer looks for a signature in front of the code. */
#ifdef __clang__
__attribute__((no_sanitize("function")))
#endif
struct exit_record *
runtime_enter(const struct runtime *runtime, const void *code) {
    const uint8_t *(*enter)(void *base, const void *code);
    const uint8_t *routine = runtime->executable + runtime->enter.position;
    memcpy(&enter, &routine, sizeof enter);
    const uint8_t *record = enter((uint8_t *)runtime->frame - PAGE_COUNT - runtime->annex, code);
    return (struct exit_record *)(runtime->out.code + (record - runtime->executable));
}
