/* Long runs of arithmetic on many live registers, in the shapes of ChaCha, SHA-256 and table AES.
 */
#include "workload.h"

enum { ROUNDS = 300000 };

static uint32_t constants[64], tables[4][256], state[16];

static inline uint32_t rotate(uint32_t value, unsigned count) {
    return value >> count | value << (32 - count);
}

#define HALF(a, b, c, d, first, second)                                                            \
    x[a] += x[b], x[d] = rotate(x[d] ^ x[a], first), x[c] += x[d],                                 \
                  x[b] = rotate(x[b] ^ x[c], second)
#define QUARTER(a, b, c, d) HALF(a, b, c, d, 16, 20), HALF(a, b, c, d, 24, 25)

__attribute__((noinline)) static void stream_block(void) {
    uint32_t x[16];
#pragma GCC unroll 16
    for (int i = 0; i < 16; i++)
        x[i] = state[i];
    for (int round = 0; round < 10; round++) {
        QUARTER(0, 4, 8, 12), QUARTER(1, 5, 9, 13), QUARTER(2, 6, 10, 14), QUARTER(3, 7, 11, 15);
        QUARTER(0, 5, 10, 15), QUARTER(1, 6, 11, 12), QUARTER(2, 7, 8, 13), QUARTER(3, 4, 9, 14);
    }
#pragma GCC unroll 16
    for (int i = 0; i < 16; i++)
        state[i] += x[i];
}

__attribute__((noinline)) static void hash_block(void) {
    uint32_t w[64];
    for (int i = 0; i < 16; i++)
        w[i] = state[i];
    for (int i = 16; i < 64; i++)
        w[i] = w[i - 16] + w[i - 7] +
               (rotate(w[i - 15], 7) ^ rotate(w[i - 15], 18) ^ w[i - 15] >> 3) +
               (rotate(w[i - 2], 17) ^ rotate(w[i - 2], 19) ^ w[i - 2] >> 10);
    uint32_t a = w[0], b = w[1], c = w[2], d = w[3], e = w[4], f = w[5], g = w[6], h = w[7];
#pragma GCC unroll 8
    for (int i = 0; i < 64; i++) {
        uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) +
                         constants[i] + w[i];
        uint32_t second =
            (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = first + second;
    }
    state[0] += a ^ e, state[1] += b ^ f, state[2] += c ^ g, state[3] += d ^ h;
}

static inline uint32_t column(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return tables[0][a >> 24] ^ tables[1][b >> 16 & 255] ^ tables[2][c >> 8 & 255] ^
           tables[3][d & 255];
}

__attribute__((noinline)) static void cipher_block(uint32_t *block) {
    uint32_t a = block[0], b = block[1], c = block[2], d = block[3];
    for (const uint32_t *key = constants; key < constants + 40; key += 4) {
        uint32_t e = column(a, b, c, d), f = column(b, c, d, a), g = column(c, d, a, b),
                 h = column(d, a, b, c);
        a = e ^ key[0], b = f ^ key[1], c = g ^ key[2], d = h ^ key[3];
    }
    block[0] = a, block[1] = b, block[2] = c, block[3] = d;
}

int main(void) {
    uint32_t seed = 1, sum = 0;
    for (int i = 0; i < 1024; i++)
        state[i % 16] = constants[i % 64] = tables[i / 256][i % 256] = next_random(&seed);
    for (int round = 0; round < ROUNDS; round++) {
        stream_block();
        hash_block();
        for (int i = 0; i < 16; i += 4)
            cipher_block(&state[i]);
        sum = mix(sum, state[5]);
    }
    return report(sum);
}
