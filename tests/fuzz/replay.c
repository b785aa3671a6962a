/* Stands in for libFuzzer in ordinary builds: gives the target each named file once. */
#include <stdio.h>

#include "net/whole_file.h"

enum { MAX_INPUT_SIZE = 16 << 20 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        struct buffer input = {0};
        struct error error;
        bool found = read_whole_file(argv[i], MAX_INPUT_SIZE, &input, &error);
        fprintf(stderr, "%s\n", found ? argv[i] : error.message);
        if (found)
            LLVMFuzzerTestOneInput(input.data, input.length);
        buffer_free(&input);
        if (!found)
            return 1;
    }
    return 0;
}
