/* Templates for loads and stores, each in a quick and a careful form.
 *
 * A quick load never looks at the access map. One comparison shows that its base register lies in
 * the program's own half of memory, clear of all that is special, and holds for every later load
 * from that register. A quick store tests one attribute of its page, which holds for its neighbours
 * too. Where those tests raise false alarms, the access is translated again in the form that looks
 * at the marks. */
#include "core/engine/x86/translate.h"

enum {
    LARGEST_OFFSET = 2048,
    /* A base that passed the test may be stepped by this much at a time without another, because no
     * run is long enough to take it across the margin beyond its window. */
    LARGEST_STRIDE = 512,
    MARGIN = LARGEST_STRIDE * LONGEST_RUN + 2 * LARGEST_OFFSET,
    HIGH_WINDOW_END = -MARGIN, /* as a signed number */
    STORE_LOOKAHEAD = 48,
};

static bool is_upper_half(uint32_t address) {
    return (int32_t)address < 0;
}

static uint32_t low_window_start(struct load_windows windows) {
    return MIN(windows.low_start + LARGEST_OFFSET, (uint32_t)INT32_MAX);
}

static bool has_window(struct load_windows windows, uint32_t pc) {
    return is_upper_half(pc) ? !windows.high_is_marked : low_window_start(windows) < INT32_MAX;
}

static bool is_in_window(struct load_windows windows, uint32_t pc, uint32_t base) {
    return has_window(windows, pc) &&
           (is_upper_half(pc) ? (int32_t)base < HIGH_WINDOW_END
                              : (int32_t)base >= (int32_t)low_window_start(windows));
}

bool access_passes_quickly(const struct access_map *map, uint32_t pc, uint32_t base,
                           struct access access) {
    if (access.kind == ACCESS_READ)
        return is_in_window(map->windows, pc, base);
    /* A page that is only waiting to be saved raises no false alarm. */
    unsigned page = map->pages[access.address >> PAGE_SHIFT];
    return (page & PAGE_QUICK_STORE) || !(page & PAGE_WRITABLE);
}

bool keeps_loadable(const struct translation *t, const struct node *node) {
    struct insn insn = node->insn;

    int32_t stride = (int32_t)insn.imm;
    if (insn.op != OP_ADDI || stride < -LARGEST_STRIDE || stride > LARGEST_STRIDE)
        return false;
    /* The guard is just below the low window, so there is a margin only above it. */
    if (!is_upper_half(node->pc))
        return stride >= 0 && !t->windows.high_is_marked;
    return stride >= 0 || t->windows.low_start <= (uint32_t)INT32_MAX - MARGIN;
}

static void emit_address(struct translation *t, unsigned to, unsigned base, uint32_t offset) {
    if (is_constant(t, base))
        emit_move(t->out, in_register(to), immediate(constant_of(t, base) + offset));
    else if (offset == 0)
        emit_move(t->out, in_register(to), guest(t, base));
    else
        emit(t->out, X86_LEA, to, at(into_register(t, guest(t, base), to), (int32_t)offset));
}

static struct operand quick_address(struct translation *t, struct insn insn) {
    uint32_t fixed = constant_of(t, insn.rs1) + insn.imm;
    if (is_constant(t, insn.rs1) && !is_upper_half(fixed))
        return at(BASE, (int32_t)fixed);
    return at_index(BASE, into_register(t, guest(t, insn.rs1), RAX), 0, (int32_t)insn.imm);
}

/* The address is in eax. */
static struct operand test_marks(struct translation *t, unsigned size, unsigned marks) {
    emit(t->out, X86_LOAD | X86_64, RCX, IN_FRAME(t->runtime, marks));
    for (unsigned done = 0; done < size; done += 4) {
        uint32_t mask = marks * (size == 1 ? 1 : size == 2 ? 0x0101 : 0x01010101);
        emit_unary(t->out, size == 1 ? X86_TEST_I8 : X86_TEST_I32,
                   at_index(RCX, RAX, 0, (int32_t)done), mask);
        step_exit_if(t, IF_NOT_EQUAL);
    }
    return at_index(BASE, RAX, 0, 0);
}

void test_load_base(struct translation *t, int index) {
    uint32_t pc = t->region.nodes[index].pc;
    unsigned base = t->region.nodes[index].insn.rs1;
    if (is_constant(t, base) || !has_window(t->windows, pc) || (t->flow.facts.loadable >> base & 1))
        return;
    uint32_t edge = is_upper_half(pc) ? (uint32_t)HIGH_WINDOW_END : low_window_start(t->windows);
    emit_arithmetic(t->out, X86_CMP, guest(t, base), immediate(edge));
    step_exit_if(t, is_upper_half(pc) ? IF_GREATER_OR_EQUAL : IF_LESS);
    t->flow.facts.loadable |= 1U << base;
}

static struct operand checked_load_address(struct translation *t, struct insn insn) {
    if (!t->node->is_careful)
        test_load_base(t, t->index);
    if ((t->flow.facts.loadable >> insn.rs1 & 1) ||
        (is_constant(t, insn.rs1) &&
         is_in_window(t->windows, t->node->pc, constant_of(t, insn.rs1))))
        return quick_address(t, insn);
    emit_address(t, RAX, insn.rs1, insn.imm);
    return test_marks(t, isa_rows[insn.op].access_size, MARKS_STOPPING_LOADS);
}

static void test_page(struct translation *t, unsigned base, uint32_t offset, unsigned attribute) {
    struct operand page = at_index(BASE, RCX, 0, t->runtime->annex);
    if (is_constant(t, base)) {
        page =
            at(BASE, t->runtime->annex + (int32_t)((constant_of(t, base) + offset) >> PAGE_SHIFT));
    } else {
        emit_address(t, RCX, base, offset);
        emit_unary(t->out, X86_SHR_I8, in_register(RCX), PAGE_SHIFT);
    }
    if (attribute == PAGE_QUICK_STORE) {
        /* The low byte of BASE is zero. Without an immediate, the comparison fuses with the jump.
         */
        emit(t->out, X86_CMP8, BASE, page);
        step_exit_if(t, IF_GREATER_OR_EQUAL);
    } else {
        emit_unary(t->out, X86_TEST_I8, page, attribute);
        step_exit_if(t, IF_EQUAL);
    }
}

static bool is_covered(int32_t tested_offset, struct insn store) {
    int32_t distance = (int32_t)store.imm - tested_offset;
    return distance >= 0 && distance + isa_rows[store.op].access_size <= PAGE_SPILL;
}

/* The lowest offset among the stores from the same register that are sure to follow this one. */
static int32_t offset_to_test(const struct translation *t, int index) {
    struct insn store = t->region.nodes[index].insn;
    int32_t lowest = (int32_t)store.imm;
    for (int i = index; i < index + STORE_LOOKAHEAD && t->region.nodes[i].next == i + 1; i++) {
        const struct node *node = &t->region.nodes[i + 1];
        const struct isa_row *row = &isa_rows[node->insn.op];
        if (row->role == ROLE_BRANCH || row->role == ROLE_JUMP || (node->writes >> store.rs1 & 1))
            break;
        if (row->role == ROLE_STORE && row->extension != EXT_A && node->insn.rs1 == store.rs1 &&
            !node->is_careful && is_covered((int32_t)node->insn.imm, store))
            lowest = MIN(lowest, (int32_t)node->insn.imm);
    }
    return lowest;
}

void test_store_page(struct translation *t, int index) {
    unsigned base = t->region.nodes[index].insn.rs1;
    int32_t offset = offset_to_test(t, index);
    test_page(t, base, (uint32_t)offset, PAGE_QUICK_STORE);
    t->flow.facts.storable |= 1U << base;
    t->flow.facts.store_offsets[base] = (int16_t)offset;
}

static struct operand checked_store_address(struct translation *t, struct insn insn) {
    const struct facts *facts = &t->flow.facts;
    if ((facts->storable >> insn.rs1 & 1) && is_covered(facts->store_offsets[insn.rs1], insn))
        return quick_address(t, insn);
    if (t->node->is_careful) {
        test_page(t, insn.rs1, insn.imm, PAGE_WRITABLE);
        emit_address(t, RAX, insn.rs1, insn.imm);
        return test_marks(t, isa_rows[insn.op].access_size, MARKS_STOPPING_STORES);
    }
    test_store_page(t, t->index);
    return quick_address(t, insn);
}

static void load_integer(struct translation *t, unsigned op, struct insn insn) {
    struct operand address = checked_load_address(t, insn);
    emit(t->out, op, result_register(t, insn.rd), address);
    set_guest(t, insn.rd, in_register(result_register(t, insn.rd)));
}

static void store_integer(struct translation *t, unsigned of_register, unsigned of_immediate,
                          struct insn insn) {
    struct operand address = checked_store_address(t, insn);
    if (insn.rs2 == REG_ZERO)
        emit_unary(t->out, of_immediate, address, 0);
    else
        emit(t->out, of_register, into_register(t, guest(t, insn.rs2), RCX), address);
}

bool translate_access(struct translation *t, struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    if (row->extension != EXT_I)
        require_fpu(t);
    if (t->hart->trap_misaligned && row->access_size > 1) {
        emit_address(t, RAX, insn.rs1, insn.imm);
        emit_unary(t->out, X86_TEST_I8, in_register(RAX), row->access_size - 1U);
        step_exit_if(t, IF_NOT_EQUAL);
    }
    // clang-format off
    switch (insn.op) {
    case OP_LB:  load_integer(t, X86_MOVSX8, insn); break;
    case OP_LBU: load_integer(t, X86_MOVZX8, insn); break;
    case OP_LH:  load_integer(t, X86_MOVSX16, insn); break;
    case OP_LHU: load_integer(t, X86_MOVZX16, insn); break;
    case OP_LW:  load_integer(t, X86_LOAD, insn); break;
    case OP_SB:  store_integer(t, X86_STORE8, X86_SET8, insn); break;
    case OP_SH:  store_integer(t, X86_STORE16, X86_SET16, insn); break;
    case OP_SW:  store_integer(t, X86_STORE, X86_SET, insn); break;
    // clang-format on
    case OP_FLW:
    case OP_FLD:
        load_float_register(t, insn.rd, checked_load_address(t, insn), insn.op == OP_FLD);
        break;
    case OP_FSW:
    case OP_FSD:
        store_float_register(t, insn.rs2, checked_store_address(t, insn), insn.op == OP_FSD);
        break;
    default:
        return false;
    }
    return true;
}
