/* Floating point in both precisions: orbits, a matrix product and an escape-time fractal. Every
 * fused operation is written out, so the result is the same bit for bit on any machine. */
#include <string.h>

#include "workload.h"

enum { BODY_COUNT = 8, SIDE = 48, ROUNDS = 150 };

static double position[BODY_COUNT][3], velocity[BODY_COUNT][3];
static float left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];

static void advance_orbits(void) {
    for (int i = 0; i < BODY_COUNT; i++) {
        for (int j = 0; j < i; j++) {
            double apart[3], square = 0.01;
            for (int k = 0; k < 3; k++) {
                apart[k] = position[i][k] - position[j][k];
                square = __builtin_fma(apart[k], apart[k], square);
            }
            double pull = 0.001 / (square * __builtin_sqrt(square));
            for (int k = 0; k < 3; k++) {
                velocity[i][k] -= apart[k] * pull;
                velocity[j][k] += apart[k] * pull;
            }
        }
    }
    for (int i = 0; i < BODY_COUNT * 3; i++)
        position[i / 3][i % 3] += 0.001 * velocity[i / 3][i % 3];
}

static void multiply(void) {
    for (int i = 0; i < SIDE; i++) {
        for (int j = 0; j < SIDE; j++) {
            float sum = 0;
            for (int k = 0; k < SIDE; k++)
                sum = __builtin_fmaf(left[i][k], right[k][j], sum);
            product[i][j] = sum;
        }
    }
}

static uint32_t escape_time(double cx, double cy) {
    uint32_t count = 0;
    for (double x = 0, y = 0; count < 100 && x * x + y * y < 4; count++) {
        double next = x * x - y * y + cx;
        y = 2 * x * y + cy;
        x = next;
    }
    return count;
}

int main(void) {
    uint32_t seed = 1, sum = 0;
    for (int i = 0; i < BODY_COUNT * 3; i++)
        position[i / 3][i % 3] = next_random(&seed) / 4e9;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < SIDE * SIDE; i++)
            left[i / SIDE][i % SIDE] = right[i % SIDE][i / SIDE] = (float)next_random(&seed) / 4e9F;
        multiply();
        for (int i = 0; i < 300; i++)
            advance_orbits();
        for (int y = 0; y < SIDE; y++) {
            for (int x = 0; x < SIDE; x++)
                sum += escape_time(x / 20.0 - 1.9, y / 30.0 - round / 200.0);
        }
        uint32_t low_bits;
        memcpy(&low_bits, position[3], sizeof low_bits);
        sum = mix(mix(sum, low_bits), (uint32_t)(product[5][7] * 1e5F));
    }
    return report(sum);
}
