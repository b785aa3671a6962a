/* The calls in progress, and the rules `return-address`, `stack-pointer` and `callee-saved`. */
#include <inttypes.h>

#include "core/check/checker.h"
#include "core/hart/exec_float.h"

/* A frame larger than this stays as it is, so that a return costs little. */
enum { LARGEST_RELEASE = 1 << 16 };

/* The innermost is 0. */
static const struct frame *frame_at(const struct checker *checker, uint32_t depth) {
    return &checker->side->frames[(checker->state->top_frame - depth) % MAX_FRAMES];
}

static struct frame *edit_top_frame(const struct checker *checker) {
    return checker_edit(checker, frame_at(checker, 0), sizeof(struct frame));
}

static void push(const struct checker *checker, uint32_t call_pc, uint32_t return_address,
                 bool is_trap) {
    const struct hart *hart = checker->hart;
    struct check_state *state = edit_state(checker);
    state->top_frame++;
    state->frame_count += state->frame_count < MAX_FRAMES;
    struct frame *frame = edit_top_frame(checker);
    frame->call_pc = call_pc;
    frame->callee = hart->pc;
    frame->return_address = return_address;
    frame->lowest_sp = read_x(hart, REG_SP);
    frame->is_trap = is_trap;
    frame->switched_stacks = false;
    memcpy(frame->x, hart->x, sizeof frame->x);
    memcpy(frame->f, hart->f, sizeof frame->f);
}

/* Leaves the frames down to `depth`. What they had on the stack is dead. */
static void pop(const struct checker *checker, uint32_t depth) {
    uint32_t sp = frame_at(checker, depth)->x[REG_SP], lowest = sp;
    bool switched = false;
    for (uint32_t i = 0; i <= depth; i++) {
        lowest = MIN(lowest, frame_at(checker, i)->lowest_sp);
        switched |= frame_at(checker, i)->switched_stacks;
    }
    if (!switched && sp - lowest <= LARGEST_RELEASE)
        shadow_release(checker, lowest, sp - lowest);
    struct check_state *state = edit_state(checker);
    state->top_frame -= depth + 1;
    state->frame_count -= depth + 1;
}

/* The machine calls an assembly program. */
void calls_begin(const struct checker *checker) {
    uint32_t ra = read_x(checker->hart, REG_RA);
    if (ra)
        push(checker, checker->hart->pc, ra, false);
}

void calls_forget(const struct checker *checker) {
    edit_state(checker)->frame_count = 0;
}

void calls_note_stack(const struct checker *checker, bool switched) {
    if (checker->state->frame_count == 0)
        return;
    struct frame *frame = edit_top_frame(checker);
    frame->lowest_sp = MIN(frame->lowest_sp, read_x(checker->hart, REG_SP));
    frame->switched_stacks |= switched;
}

enum jump_kind {
    JUMP_PLAIN,
    JUMP_CALL,
    JUMP_RETURN,
    JUMP_ESCAPE, /* to where nothing is known: a longjmp, or another thread */
    JUMP_UNBALANCED,
    JUMP_ASTRAY,
};

struct jump {
    enum jump_kind kind;
    uint32_t target;
    uint32_t depth; /* of the frame that it returns from */
};

static bool returns_from(const struct frame *frame, const struct hart *hart, uint32_t target) {
    return frame->return_address == target && frame->x[REG_SP] == read_x(hart, REG_SP);
}

/* A `jal` that serves as a plain jump leaves a frame that a later return passes over. */
static struct jump classify_odd_return(const struct checker *checker, const struct hart *hart,
                                       uint32_t target) {
    if (frame_at(checker, 0)->return_address == target && !frame_at(checker, 0)->switched_stacks)
        return (struct jump){JUMP_UNBALANCED, target, 0};
    if (frame_at(checker, 0)->is_trap || frame_at(checker, 0)->switched_stacks)
        return (struct jump){JUMP_ESCAPE, target, 0};
    for (uint32_t depth = 1; depth < checker->state->frame_count; depth++) {
        if (returns_from(frame_at(checker, depth), hart, target))
            return (struct jump){JUMP_RETURN, target, depth};
    }
    return (struct jump){JUMP_ASTRAY, target, 0};
}

/* Only ra links a call. Through t0 compilers call their own helpers, which keep no convention. */
static struct jump classify(const struct checker *checker, const struct hart *hart,
                            struct insn insn) {
    if (isa_rows[insn.op].role != ROLE_JUMP)
        return (struct jump){.kind = JUMP_PLAIN};
    uint32_t target = insn.op == OP_JALR ? (rs1(hart, insn) + insn.imm) & ~1U : hart->pc + insn.imm;
    bool through_ra = insn.op == OP_JALR && insn.rs1 == REG_RA;
    bool linked_by_hand = !through_ra && read_x(hart, REG_RA) == hart->pc + insn.length;
    if (insn.rd == REG_RA || (insn.rd == REG_ZERO && linked_by_hand))
        return (struct jump){JUMP_CALL, target, 0};
    if (insn.op != OP_JALR || insn.rd != REG_ZERO || checker->state->frame_count == 0)
        return (struct jump){.kind = JUMP_PLAIN};
    if (!frame_at(checker, 0)->is_trap && returns_from(frame_at(checker, 0), hart, target))
        return (struct jump){JUMP_RETURN, target, 0};
    return through_ra && insn.imm == 0 ? classify_odd_return(checker, hart, target)
                                       : (struct jump){.kind = JUMP_PLAIN};
}

static uint64_t value_now(const struct hart *hart, unsigned number) {
    return number < FIRST_FLOAT ? hart->x[number] : hart->f[number - FIRST_FLOAT];
}

static uint64_t value_at_call(const struct frame *frame, unsigned number) {
    return number < FIRST_FLOAT ? frame->x[number] : frame->f[number - FIRST_FLOAT];
}

/* A float that was saved and restored as a single has gained its box. */
static uint64_t changed_since(const struct frame *frame, const struct hart *hart,
                              uint64_t registers) {
    uint64_t changed = 0;
    for (; registers; registers &= registers - 1) {
        unsigned number = (unsigned)__builtin_ctzll(registers);
        uint64_t now = value_now(hart, number), then = value_at_call(frame, number);
        if (now != then && now != (then | NAN_BOX))
            changed |= REGISTER_BIT(number);
    }
    return changed;
}

static bool allows_return(const struct checker *checker, const struct frame *frame,
                          struct error *why) {
    const struct hart *hart = checker->hart;
    uint64_t changed = changed_since(frame, hart, CALLEE_SAVED);
    /* The soft-float ABIs preserve no float. */
    if (changed >> FIRST_FLOAT && !(checker->program && (checker->program->needs & EXT_F)) &&
        !is_hand_written(checker, frame->callee))
        changed &= UINT32_MAX;
    if (!changed)
        return true;
    unsigned number = (unsigned)__builtin_ctzll(changed);
    return FAIL(why,
                "[callee-saved] %s returns with %s = 0x%" PRIx64 ", but it was 0x%" PRIx64
                " on entry; save it on the stack and restore it before returning",
                place_name(checker, frame->callee).text, register_name(number),
                value_now(hart, number), value_at_call(frame, number));
}

bool calls_allow_step(const struct checker *checker, struct insn insn, struct error *why) {
    struct jump jump = classify(checker, checker->hart, insn);
    const struct frame *frame = frame_at(checker, jump.depth);
    uint32_t sp = read_x(checker->hart, REG_SP), old_sp = frame->x[REG_SP];
    switch (jump.kind) {
    case JUMP_RETURN:
        return allows_return(checker, frame, why);
    case JUMP_UNBALANCED:
        return FAIL(why,
                    "[stack-pointer] %s returns with sp = 0x%08x, %u bytes %s where it was on "
                    "entry; release exactly what was reserved",
                    place_name(checker, frame->callee).text, sp, MAX(sp, old_sp) - MIN(sp, old_sp),
                    sp < old_sp ? "below" : "above");
    case JUMP_ASTRAY:
        return FAIL(why,
                    "[return-address] %s returns to %s, but should return to %s; save ra before a "
                    "call and restore it, and see that nothing overwrites the saved copy",
                    place_name(checker, frame->callee).text,
                    place_of_code(checker, jump.target).text,
                    place_of_code(checker, frame->return_address).text);
    default:
        return true;
    }
}

/* By the convention all caller-saved registers are gone. A compiler may know better, and so may a
 * handler that saves only some: there only those that really changed are. */
static void lose_caller_saved(const struct checker *checker, const struct frame *frame) {
    struct check_state *state = edit_state(checker);
    bool strict = !state->in_handler && is_hand_written(checker, frame->call_pc);
    uint64_t lost = strict ? CALLER_SAVED : changed_since(frame, checker->hart, CALLER_SAVED);
    for (uint64_t left = lost; left; left &= left - 1) {
        unsigned number = (unsigned)__builtin_ctzll(left);
        flow_set(state, number, UINT32_MAX, (struct origin){FROM_CALL, frame->call_pc, number});
    }
    state->stale |= state->in_handler ? 0 : lost;
}

/* The handler goes back to where the trap was, or just past it; or else to another thread. */
static void leave_handler(const struct checker *checker) {
    const struct hart *hart = checker->hart;
    edit_state(checker)->in_handler = false;
    uint32_t depth = 0;
    while (depth < checker->state->frame_count && !frame_at(checker, depth)->is_trap)
        depth++;
    const struct frame *frame = frame_at(checker, depth);
    if (depth < checker->state->frame_count && hart->pc - frame->call_pc <= 4 &&
        read_x(hart, REG_SP) == frame->x[REG_SP])
        pop(checker, depth);
    else
        calls_forget(checker);
}

static void follow_jump(const struct checker *checker, const struct step_record *record) {
    struct jump jump = classify(checker, record->before, record->insn);
    if (jump.kind == JUMP_CALL) {
        push(checker, record->before->pc, read_x(checker->hart, REG_RA), false);
    } else if (jump.kind == JUMP_RETURN) {
        lose_caller_saved(checker, frame_at(checker, jump.depth));
        pop(checker, jump.depth);
    } else if (jump.kind != JUMP_PLAIN) {
        calls_forget(checker);
    }
}

void calls_follow(const struct checker *checker, const struct step_record *record) {
    if (record->kind == STEP_EXCEPTION || record->kind == STEP_INTERRUPT) {
        /* A handler saves registers without knowing which of them are in use. */
        struct check_state *state = edit_state(checker);
        state->stale = 0;
        /* One for faults may even print them all. */
        flow_define(state, record->kind == STEP_EXCEPTION ? UINT64_MAX : 0);
        state->in_handler = true;
        push(checker, record->before->pc, record->before->pc, true);
    } else if (record->insn.op == OP_MRET) {
        leave_handler(checker);
    } else {
        follow_jump(checker, record);
    }
}
