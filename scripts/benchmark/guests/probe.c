/* A hot loop for a debugger to put things around. */
#include "workload.h"

#ifdef DATA_IN_CODE
#define PLACE __attribute__((section(".text.data,\"aw\",@progbits #")))
#else
#define PLACE __attribute__((aligned(4096)))
#endif

volatile uint32_t rounds = 1;
uint8_t bulk[16 << 20];

/* The watched word is in the middle of the hot data, and only written at the start. */
PLACE volatile struct { uint32_t below[16], watched, above[16], round; } hot = {.round = 1};

__attribute__((noinline, aligned(4096))) static uint32_t churn(uint32_t count) {
    /* Room for breakpoints that never hit, in the page of the loop. */
    __asm__ volatile("j 1f\n.globl never_run\nnever_run:\n.rept 400\nnop\n.endr\n1:");
    uint32_t seed = 1, sum = 0;
    for (uint32_t round = 0; round < count; round++) {
        hot.round = round;
        __asm__ volatile(".globl each_round\neach_round:");
        uint32_t value = next_random(&seed);
        sum += hot.above[value % 16];
        hot.below[round % 16] = sum;
        hot.above[round % 16] = value;
    }
    return sum;
}

__attribute__((noinline)) int finish(uint32_t sum) {
    return report(sum);
}

int main(void) {
    hot.watched = 1 + *(volatile uint8_t *)bulk;
    return finish(churn(rounds));
}
