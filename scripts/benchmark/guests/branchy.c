/* Decisions that depend on the data: a scanner, an LZ77 match finder and a heap sort. */
#include "workload.h"

enum { TEXT_SIZE = 1 << 15, HASH_SIZE = 1 << 12, KEY_COUNT = 2000, ROUNDS = 500 };

static uint8_t text[TEXT_SIZE + 32];
static uint16_t last_seen[HASH_SIZE];
static uint32_t keys[KEY_COUNT];

static void write_text(uint32_t *seed) {
    static const char *const words[] = {"while ",     "(count ", "< 100", ") {\n",  "total ",
                                        "+= ",        "0x1f",    "; ",    "3.25e8", "}\n",
                                        "\"a text\"", "if ",     "index", "    "};
    for (uint32_t length = 0; length < TEXT_SIZE;) {
        for (const char *next = words[next_random(seed) % 14]; *next; next++)
            text[length++] = (uint8_t)*next;
    }
}

static uint32_t scan(void) {
    enum { BETWEEN, NAME, NUMBER, STRING } state = BETWEEN;
    uint32_t counts[4] = {0};
    for (uint32_t i = 0; i < TEXT_SIZE; i++) {
        uint8_t c = text[i];
        int is_letter = c >= 'a' && c <= 'z', is_digit = c >= '0' && c <= '9';
        if (state == STRING) {
            state = c == '"' ? BETWEEN : STRING;
        } else if (state == BETWEEN || !(is_letter || is_digit || (state == NUMBER && c == '.'))) {
            state = is_letter ? NAME : is_digit ? NUMBER : c == '"' ? STRING : BETWEEN;
            counts[state]++;
        }
    }
    return mix(mix(counts[0], counts[1]), mix(counts[2], counts[3]));
}

static uint32_t find_matches(void) {
    uint32_t size = 0;
    for (uint32_t i = 1; i < TEXT_SIZE;) {
        uint32_t hash = (text[i] * 961U + text[i + 1] * 31U + text[i + 2]) % HASH_SIZE;
        uint32_t earlier = last_seen[hash], length = 0;
        last_seen[hash] = (uint16_t)i;
        while (earlier < i && length < 18 && text[earlier + length] == text[i + length])
            length++;
        size += length >= 3 ? 17 : 9;
        i += length >= 3 ? length : 1;
    }
    return size;
}

static void sift(uint32_t root, uint32_t count) {
    uint32_t key = keys[root];
    for (uint32_t child; (child = 2 * root + 1) < count; root = child) {
        if (child + 1 < count && keys[child + 1] > keys[child])
            child++;
        if (keys[child] <= key)
            break;
        keys[root] = keys[child];
    }
    keys[root] = key;
}

static uint32_t sort(uint32_t *seed) {
    for (uint32_t i = 0; i < KEY_COUNT; i++)
        keys[i] = next_random(seed);
    for (uint32_t i = KEY_COUNT / 2; i-- > 0;)
        sift(i, KEY_COUNT);
    for (uint32_t count = KEY_COUNT - 1; count > 0; count--) {
        uint32_t largest = keys[0];
        keys[0] = keys[count];
        keys[count] = largest;
        sift(0, count);
    }
    return keys[KEY_COUNT / 3];
}

int main(void) {
    uint32_t seed = 1, sum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        write_text(&seed);
        sum = mix(sum, scan());
        sum = mix(sum, find_matches());
        sum = mix(sum, sort(&seed));
    }
    return report(sum);
}
