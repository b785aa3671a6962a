/* RV32I spells a rotation, an array index and an extension with two or three instructions, which
 * the compiler may have scheduled apart. Each is rewritten as the one instruction of Zba or Zbb
 * that does the same, provided that nobody could see the values in between: neither the guest, nor
 * an exit. */
#include "core/engine/x86/region.h"

/* Whether it is sure to be translated without an exit. */
static bool is_quiet(struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    return (row->role == ROLE_COMPUTE && row->extension == EXT_I) || row->extension == EXT_ZBA ||
           insn.op == OP_MUL || insn.op == OP_RORI;
}

/* The node whose result `reader` finds in the register, if only quiet nodes lie between; or NULL.
 */
static struct node *producer_of(const struct region *region, struct node *reader, unsigned number) {
    for (struct node *node = reader;
         node > region->nodes && !node->is_label && reader - node < LONGEST_INEXACT_RUN;) {
        if (!is_quiet((--node)->insn))
            break;
        if (node->writes >> number & 1)
            return node;
    }
    return NULL;
}

/* The node that overwrites the producer's result, if `reader` alone can see it until then; or NULL.
 */
static struct node *end_of_secret(struct region *region, struct node *producer,
                                  const struct node *reader) {
    const struct node *last =
        MIN(&region->nodes[producer->block_end], producer + LONGEST_INEXACT_RUN);
    for (struct node *node = producer + 1; node <= last && is_quiet(node->insn); node++) {
        if (node != reader && (node->reads & producer->writes))
            break;
        if (node->writes & producer->writes)
            return node;
    }
    return NULL;
}

/* Marks the nodes after `first` up to `last`, unless that would keep the counter waiting too long.
 */
static bool make_inexact(const struct region *region, struct node *first, struct node *last) {
    const struct node *before = first, *after = last;
    while (before->is_inexact)
        before--;
    while (after + 1 < region->nodes + region->count && after[1].is_inexact)
        after++;
    if (after - before > LONGEST_INEXACT_RUN)
        return false;
    while (first < last)
        (++first)->is_inexact = true;
    return true;
}

static bool is_unchanged(unsigned number, const struct node *from, const struct node *to) {
    while (from < to && !(from->writes >> number & 1))
        from++;
    return from == to;
}

static void rewrite(struct node *node, enum isa_op op, unsigned rd, unsigned rs1, unsigned rs2,
                    uint32_t imm) {
    node_set_insn(node, (struct insn){.op = (uint8_t)op,
                                      .rd = (uint8_t)rd,
                                      .rs1 = (uint8_t)rs1,
                                      .rs2 = (uint8_t)rs2,
                                      .imm = imm,
                                      .length = node->insn.length});
}

static void erase(struct node *node) {
    rewrite(node, OP_ADDI, REG_ZERO, REG_ZERO, REG_ZERO, 0);
}

static bool fuse_rotation(struct region *region, struct node *node) {
    struct node *a = producer_of(region, node, node->insn.rs1),
                *b = producer_of(region, node, node->insn.rs2);
    if (!a || !b)
        return false;
    struct node *first = MIN(a, b), *second = MAX(a, b);
    struct insn left = (a->insn.op == OP_SLLI ? a : b)->insn,
                right = (a->insn.op == OP_SLLI ? b : a)->insn;
    if (left.op != OP_SLLI || right.op != OP_SRLI || left.imm + right.imm != 32 ||
        left.rs1 != right.rs1 || !is_unchanged(left.rs1, first, second))
        return false;
    struct node *first_end = end_of_secret(region, first, node),
                *second_end = end_of_secret(region, second, node);
    if (!first_end || !second_end || !make_inexact(region, first, MAX(first_end, second_end)))
        return false;
    erase(first);
    if (is_unchanged(left.rs1, second + 1, node)) {
        erase(second);
        rewrite(node, OP_RORI, node->insn.rd, left.rs1, REG_ZERO, right.imm);
    } else {
        rewrite(second, OP_RORI, second->insn.rd, left.rs1, REG_ZERO, right.imm);
        rewrite(node, OP_ADDI, node->insn.rd, second->insn.rd, REG_ZERO, 0);
    }
    return true;
}

/* What a left shift by `amount` and then `user` come to, or OP_ILLEGAL. */
static enum isa_op fused_op(uint32_t amount, struct insn user) {
    if (user.op == OP_ADD)
        return amount >= 1 && amount <= 3 ? (enum isa_op)(OP_SH1ADD + amount - 1) : OP_ILLEGAL;
    if (user.imm != amount || (amount != 16 && amount != 24))
        return OP_ILLEGAL;
    if (user.op == OP_SRLI)
        return amount == 16 ? OP_ZEXT_H : OP_ANDI;
    return amount == 16 ? OP_SEXT_H : OP_SEXT_B;
}

static bool fuse_shift(struct region *region, struct node *node, unsigned shifted, unsigned other) {
    struct node *shift = producer_of(region, node, shifted);
    if (!shift || shift->insn.op != OP_SLLI || shifted == other)
        return false;
    enum isa_op op = fused_op(shift->insn.imm, node->insn);
    unsigned source = shift->insn.rs1;
    struct node *end = end_of_secret(region, shift, node);
    if (op == OP_ILLEGAL || !end || !is_unchanged(source, shift + 1, node) ||
        !make_inexact(region, shift, end))
        return false;
    erase(shift);
    rewrite(node, op, node->insn.rd, source, other, op == OP_ANDI ? UINT8_MAX : 0);
    return true;
}

static bool fuse(struct region *region, struct node *node) {
    struct insn insn = node->insn;
    switch (insn.op) {
    case OP_ADD:
        return fuse_rotation(region, node) || fuse_shift(region, node, insn.rs1, insn.rs2) ||
               fuse_shift(region, node, insn.rs2, insn.rs1);
    case OP_OR:
    case OP_XOR:
        return fuse_rotation(region, node);
    case OP_SRLI:
    case OP_SRAI:
        return fuse_shift(region, node, insn.rs1, REG_ZERO);
    default:
        return false;
    }
}

void region_fuse_idioms(struct region *region) {
    for (int i = 0; i < region->count; i++)
        fuse(region, &region->nodes[i]);
}
