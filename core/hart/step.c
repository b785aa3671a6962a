#include "core/hart/step.h"

#include "core/hart/semantics.h"
#include "core/isa/codec.h"

struct insn hart_fetch(const struct hart *hart) {
    return isa_decode(read_word(hart, read_pc(hart)));
}

static enum outcome dispatch(struct hart *hart, struct insn insn) {
    if (!is_instruction_aligned(hart, read_pc(hart)))
        return raise_exception(hart, CAUSE_MISALIGNED_FETCH, read_pc(hart));
    if (!isa_provides(hart->extensions, insn))
        return raise_illegal(hart, insn);
    enum outcome outcome = FAULTED;
    switch (insn.op) {
#define INSN(id, function, ...)                                                                    \
    case OP_##id:                                                                                  \
        outcome = exec_##function(hart, insn);                                                     \
        break;
#include "core/isa/instructions.def"
#undef INSN
    }
    return outcome;
}

void hart_execute(struct hart *hart, struct insn insn) {
    enum outcome outcome = dispatch(hart, insn);
    if (outcome == FELL_THROUGH)
        write_pc(hart, read_pc(hart) + insn.length);
    if (outcome != FAULTED)
        hart->steps++;
}

void hart_step(struct hart *hart) {
    if (!read_ms(hart).stopped)
        hart_execute(hart, hart_fetch(hart));
}

void hart_run(struct hart *hart, uint64_t count) {
    for (; count > 0 && !read_ms(hart).stopped; count--)
        hart_step(hart);
}

struct access hart_access_of(const struct hart *hart, struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    struct access access = {.size = row->access_size};
    access.address = read_x(hart, insn.rs1) + (row->extension == EXT_A ? 0 : insn.imm);
    if (row->role == ROLE_LOAD || row->role == ROLE_UPDATE)
        access.kind |= ACCESS_READ;
    if (row->role == ROLE_STORE || row->role == ROLE_UPDATE)
        access.kind |= ACCESS_WRITE;
    if (insn.op == OP_SC_W && !holds_reservation(hart, access.address))
        access.kind = 0;
    return access;
}
