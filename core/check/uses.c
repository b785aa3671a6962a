/* The rules `caller-saved` and `uninitialised`. */
#include <stdio.h>

#include "core/check/checker.h"
#include "core/hart/trap.h"

struct story {
    char text[300];
};

static struct story tell_origin(const struct checker *checker, struct origin origin) {
    struct story story;
    if (origin.kind == FROM_REGISTER)
        snprintf(story.text, sizeof story.text, "%s was never written",
                 register_name(origin.subject));
    else if (origin.kind == FROM_CALL)
        snprintf(story.text, sizeof story.text, "%s did not survive the call at %s",
                 register_name(origin.subject), place_of_code(checker, origin.pc).text);
    else
        snprintf(story.text, sizeof story.text,
                 "%s memory at 0x%08x was never written, and was read at %s",
                 origin.kind == FROM_STACK ? "stack" : "heap", origin.subject,
                 place_of_code(checker, origin.pc).text);
    return story;
}

static const char *rule_of(struct origin origin) {
    return origin.kind == FROM_CALL ? "caller-saved" : "uninitialised";
}

/* Saving a register on the stack says nothing about wanting its value. */
static uint64_t stale_reads(const struct checker *checker, const struct hart *hart,
                            struct insn insn, struct access access) {
    uint64_t stale = flow_sources(insn) & checker->state->stale;
    if (access.kind == ACCESS_WRITE &&
        (insn.rs1 == REG_SP || stack_holds(checker->state, access.address)))
        stale &= REGISTER_BIT(insn.rs1);
    return stale && is_hand_written(checker, hart->pc) ? stale : 0;
}

static uint64_t undefined_uses(const struct checker *checker, const struct hart *hart,
                               struct insn insn) {
    uint64_t tainted = flow_sources(insn) & checker->state->tainted;
    if (tainted && isa_rows[insn.op].role == ROLE_BRANCH)
        return bits_decide_branch(checker->state, hart, insn) ? tainted : 0;
    return insn.op == OP_JALR || isa_rows[insn.op].access_size ? tainted & REGISTER_BIT(insn.rs1)
                                                               : 0;
}

uint64_t uses_reported(const struct checker *checker, const struct hart *hart, struct insn insn,
                       struct access access) {
    return stale_reads(checker, hart, insn, access) | undefined_uses(checker, hart, insn);
}

static uint64_t host_call_inputs(const struct checker *checker, struct insn insn) {
    bool semihosting = insn.op == OP_EBREAK && platform_is_semihosting_call(checker->hart);
    if (!semihosting && (insn.op != OP_ECALL || hart_has_handler(checker->hart)))
        return 0;
    return platform_call_inputs(machine_platform(checker->machine), semihosting);
}

static const char *name_use(struct insn insn) {
    if (isa_rows[insn.op].role == ROLE_BRANCH)
        return "branch";
    return insn.op == OP_JALR ? "jump" : isa_rows[insn.op].access_size ? "address" : "host call";
}

bool uses_allow_step(const struct checker *checker, struct insn insn, struct access access,
                     struct error *why) {
    const struct check_state *state = checker->state;
    uint64_t inputs = host_call_inputs(checker, insn);
    uint64_t stale = (inputs & state->stale) | stale_reads(checker, checker->hart, insn, access);
    uint64_t undefined = (inputs & state->tainted) | undefined_uses(checker, checker->hart, insn);
    if (!stale && !undefined)
        return true;
    unsigned number = (unsigned)__builtin_ctzll(stale ? stale : undefined);
    struct origin origin = state->origins[number];
    if (stale)
        return FAIL(why,
                    "[caller-saved] %s is read after the call at %s, which may overwrite it; keep "
                    "the value in an s register or on the stack",
                    register_name(number), place_of_code(checker, origin.pc).text);
    return FAIL(why, "[%s] this %s depends on %s, which is undefined: %s", rule_of(origin),
                name_use(insn), register_name(number), tell_origin(checker, origin).text);
}

bool uses_allow_host_read(const struct checker *checker, struct access access, struct error *why) {
    uint32_t pc = checker->hart->pc, first;
    if (!shadow_reads_unwritten(checker, access, pc, &first))
        return true;
    struct origin origin = shadow_origin(checker, first, pc);
    return FAIL(why, "[%s] this host call depends on the byte at 0x%08x, which is undefined: %s",
                rule_of(origin), first, tell_origin(checker, origin).text);
}
