#include <inttypes.h>
#include <rv32dbg.h>
#include <stdio.h>

int main(void) {
    struct rv32dbg_error error;
    struct rv32dbg_machine *machine = rv32dbg_create("rv32i", &error);
    if (!machine) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    struct rv32dbg_instruction add = {.mnemonic = "addi", .rd = 10, .rs1 = 10, .immediate = 7};
    rv32dbg_write_word(machine, 0, rv32dbg_encode(&add));
    rv32dbg_write_register(machine, 10, 5);
    rv32dbg_run(machine, 100);

    struct rv32dbg_status status = rv32dbg_get_status(machine);
    printf("a0 = %" PRIu32 "\n", rv32dbg_read_register(machine, 10));
    if (status.stop == RV32DBG_ILLEGAL_INSTRUCTION)
        printf("no instruction at %" PRIu32 "\n", status.pc);
    rv32dbg_destroy(machine);
    return 0;
}
