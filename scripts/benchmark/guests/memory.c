/* Loads and stores over 7 MiB: a sieve, a hash table, a stencil and a radix sort. */
#include "workload.h"

enum { SIEVE_SIZE = 2 << 20, TABLE_SIZE = 1 << 18, SIDE = 512, KEY_COUNT = 1 << 18, ROUNDS = 25 };

static uint8_t composite[SIEVE_SIZE];
static uint32_t table[TABLE_SIZE];
static uint32_t grids[2][SIDE][SIDE];
static uint32_t keys[2][KEY_COUNT];

static uint32_t sieve(uint8_t stamp) {
    uint32_t primes = 0;
    for (uint32_t n = 2; n < SIEVE_SIZE; n++) {
        if (composite[n] == stamp)
            continue;
        primes++;
        for (uint32_t multiple = 2 * n; multiple < SIEVE_SIZE; multiple += n)
            composite[multiple] = stamp;
    }
    return primes;
}

static uint32_t fill_table(uint32_t *seed, uint32_t stamp) {
    uint32_t probes = 0;
    for (uint32_t i = 0; i < TABLE_SIZE / 2; i++) {
        uint32_t key = next_random(seed) >> 8, slot = key % TABLE_SIZE;
        for (; table[slot] >> 24 == stamp; slot = (slot + 1) % TABLE_SIZE)
            probes++;
        table[slot] = stamp << 24 | key;
    }
    return probes;
}

static uint32_t blur(uint32_t from[SIDE][SIDE], uint32_t to[SIDE][SIDE]) {
    for (uint32_t y = 1; y < SIDE - 1; y++) {
        for (uint32_t x = 1; x < SIDE - 1; x++)
            to[y][x] = (from[y - 1][x] + from[y + 1][x] + from[y][x - 1] + from[y][x + 1] + x) / 4;
    }
    return to[SIDE / 2][SIDE / 3];
}

static uint32_t radix_sort(uint32_t *seed) {
    for (uint32_t i = 0; i < KEY_COUNT; i++)
        keys[0][i] = next_random(seed);
    for (uint32_t pass = 0; pass < 4; pass++) {
        const uint32_t *from = keys[pass % 2];
        uint32_t *to = keys[1 - pass % 2], starts[257] = {0};
        for (uint32_t i = 0; i < KEY_COUNT; i++)
            starts[(from[i] >> 8 * pass) % 256 + 1]++;
        for (uint32_t digit = 1; digit < 256; digit++)
            starts[digit] += starts[digit - 1];
        for (uint32_t i = 0; i < KEY_COUNT; i++)
            to[starts[(from[i] >> 8 * pass) % 256]++] = from[i];
    }
    return keys[0][KEY_COUNT / 3];
}

int main(void) {
    uint32_t seed = 1, sum = 0;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        sum = mix(sum, sieve((uint8_t)round));
        sum = mix(sum, fill_table(&seed, round));
        for (uint32_t pass = 0; pass < 6; pass++)
            sum = mix(sum, blur(grids[pass % 2], grids[1 - pass % 2]));
        sum = mix(sum, radix_sort(&seed));
    }
    return report(sum);
}
