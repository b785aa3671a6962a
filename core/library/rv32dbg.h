/* rv32dbg: a RISC-V (RV32) machine as a C library.
 *
 * A machine has 32 registers, a pc, 2^32 zeroed bytes of little-endian memory, and a status that
 * says why and where it stopped. It does no I/O of its own. Machines share nothing, so each thread
 * may run its own. */
#ifndef RV32DBG_H
#define RV32DBG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

struct rv32dbg_machine;

/* Why a call failed, for the user. A pointer to one may be NULL. */
struct rv32dbg_error {
    char message[512];
};

const char *rv32dbg_version(void);

/* `isa` is a string such as "rv32i", or NULL for every extension. NULL on failure. */
struct rv32dbg_machine *rv32dbg_create(const char *isa, struct rv32dbg_error *error);

/* Accepts NULL. */
void rv32dbg_destroy(struct rv32dbg_machine *machine);

/* Both start afresh, at the program's entry and with a stack. A failure changes nothing. */
bool rv32dbg_load_elf(struct rv32dbg_machine *machine, const void *bytes, size_t size,
                      struct rv32dbg_error *error);
bool rv32dbg_load_assembly(struct rv32dbg_machine *machine, const char *source,
                           struct rv32dbg_error *error);

bool rv32dbg_find_symbol(const struct rv32dbg_machine *machine, const char *name,
                         uint32_t *address);

/* What the program's input and output calls reach. Without `write` its output is dropped, and
 * without `read` it has no input. */
struct rv32dbg_console {
    void *context;
    void (*write)(void *context, int stream, const void *bytes, size_t size); /* stream 1 or 2 */
    size_t (*read)(void *context, void *bytes, size_t size);                  /* 0 at the end */
};

void rv32dbg_set_console(struct rv32dbg_machine *machine, struct rv32dbg_console console);

/* x0 stays zero. A register that the machine lacks reads as zero, and writing it yields false. */
uint32_t rv32dbg_read_register(const struct rv32dbg_machine *machine, unsigned number);
bool rv32dbg_write_register(struct rv32dbg_machine *machine, unsigned number, uint32_t value);
uint32_t rv32dbg_read_pc(const struct rv32dbg_machine *machine);
bool rv32dbg_write_pc(struct rv32dbg_machine *machine, uint32_t pc);

/* At any alignment; addresses wrap. A write yields false past 1 GiB of written memory, or if it
 * meets a device that refuses it. */
uint8_t rv32dbg_read_byte(const struct rv32dbg_machine *machine, uint32_t address);
uint16_t rv32dbg_read_half(const struct rv32dbg_machine *machine, uint32_t address);
uint32_t rv32dbg_read_word(const struct rv32dbg_machine *machine, uint32_t address);
bool rv32dbg_write_byte(struct rv32dbg_machine *machine, uint32_t address, uint8_t value);
bool rv32dbg_write_half(struct rv32dbg_machine *machine, uint32_t address, uint16_t value);
bool rv32dbg_write_word(struct rv32dbg_machine *machine, uint32_t address, uint32_t value);

/* The instruction that a machine stops at has had no effect. */
enum rv32dbg_stop {
    RV32DBG_RUNNING, /* it has not stopped */
    RV32DBG_EXITED,
    RV32DBG_PARKED, /* in a jump to itself, or a wfi, that nothing can end */
    RV32DBG_EBREAK,
    RV32DBG_ILLEGAL_INSTRUCTION,
    RV32DBG_MISALIGNED,
    RV32DBG_BAD_ACCESS,
    RV32DBG_BAD_CALL, /* an ecall or semihosting call that cannot be served */
};

struct rv32dbg_status {
    enum rv32dbg_stop stop;
    uint32_t pc;
    int exit_status;
    uint64_t steps;      /* since the machine was made or loaded */
    const char *message; /* a sentence or ""; valid until the machine next runs or is loaded */
};

/* Both try the instruction at pc even after a stop, so mending its cause is enough to go on. */
enum rv32dbg_stop rv32dbg_step(struct rv32dbg_machine *machine);
enum rv32dbg_stop rv32dbg_run(struct rv32dbg_machine *machine, uint64_t steps);

/* Why and where the last step or run ended. */
struct rv32dbg_status rv32dbg_get_status(const struct rv32dbg_machine *machine);

/* Operands that an instruction lacks are zero. */
struct rv32dbg_instruction {
    const char *mnemonic; /* a compressed instruction is given as its base form */
    unsigned rd, rs1, rs2, rs3;
    unsigned rounding_mode;
    int32_t immediate; /* for lui and auipc in place: the low 12 bits are zero */
};

/* Returns the length, 2 or 4, of the instruction in the low bits of `word`; 0 if it is illegal. */
unsigned rv32dbg_decode(uint32_t word, struct rv32dbg_instruction *instruction);

/* Returns the 32-bit form, or 0 if the mnemonic is unknown or an operand does not fit. */
uint32_t rv32dbg_encode(const struct rv32dbg_instruction *instruction);

/* Writes text as snprintf does, and returns the instruction's length. 64 bytes are enough. */
unsigned rv32dbg_disassemble(uint32_t word, uint32_t pc, char *text, size_t size);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
