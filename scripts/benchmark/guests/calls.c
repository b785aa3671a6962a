/* Calls and indirect jumps: a tree of function pointers, recursion, and a bytecode machine. */
#include "workload.h"

enum { NODE_COUNT = 255, CODE_SIZE = 96, ROUNDS = 15000 };

struct node {
    uint32_t (*evaluate)(const struct node *node, uint32_t x);
    const struct node *left, *right;
};

static struct node nodes[NODE_COUNT];
static uint8_t code[CODE_SIZE + 1];

static uint32_t leaf(const struct node *node, uint32_t x) {
    return x + (uint32_t)(node - nodes);
}

static uint32_t sum_of(const struct node *node, uint32_t x) {
    return node->left->evaluate(node->left, x) + node->right->evaluate(node->right, x);
}

static uint32_t composition(const struct node *node, uint32_t x) {
    return node->left->evaluate(node->left, node->right->evaluate(node->right, x) ^ x);
}

/* NOLINTNEXTLINE(misc-no-recursion): that is what it measures */
__attribute__((noinline)) static uint32_t hanoi(uint32_t discs, uint32_t from, uint32_t to) {
    if (discs == 0)
        return to;
    uint32_t spare = 3 - from - to, first = hanoi(discs - 1, from, spare);
    return (first * 3) ^ (hanoi(discs - 1, spare, to) + from);
}

static uint32_t interpret(uint32_t a) {
    uint32_t b = 1, cells[4] = {0};
    for (const uint8_t *next = code;; next++) {
        switch (*next) {
        case 0:
            a += b;
            break;
        case 1:
            a ^= a >> 7;
            break;
        case 2:
            b += 0x9e37;
            break;
        case 3:
            cells[b % 4] = a;
            break;
        case 4:
            b ^= cells[a % 4];
            break;
        case 5:
            a *= 9;
            break;
        case 6:
            b = a - b;
            break;
        case 7:
            a = a << 3 | a >> 29;
            break;
        default:
            return a ^ b;
        }
    }
}

int main(void) {
    uint32_t seed = 1, sum = 0;
    for (uint32_t i = 0; i < NODE_COUNT; i++) {
        nodes[i].evaluate = leaf;
        if (i < NODE_COUNT / 2)
            nodes[i] = (struct node){next_random(&seed) % 2 ? sum_of : composition,
                                     &nodes[2 * i + 1], &nodes[2 * i + 2]};
    }
    for (uint32_t i = 0; i <= CODE_SIZE; i++)
        code[i] = (uint8_t)(i < CODE_SIZE ? next_random(&seed) % 8 : 8);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        sum = mix(sum, hanoi(9, round % 3, (round + 1) % 3));
        for (int i = 0; i < 4; i++)
            sum = nodes[0].evaluate(&nodes[0], sum);
        for (int i = 0; i < 12; i++)
            sum = interpret(sum);
    }
    return report(sum);
}
