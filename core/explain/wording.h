/* How numbers, registers, addresses and instructions are written in every explanation. */
#ifndef CORE_EXPLAIN_WORDING_H
#define CORE_EXPLAIN_WORDING_H

#include "core/debug/machine.h"
#include "core/hart/softfloat.h"
#include "core/support/phrase.h"

/* Small numbers in decimal, and the rest in hex. */
struct phrase word_signed(uint32_t value);
struct phrase word_unsigned(uint32_t value);
/* The fewest digits that identify the number. */
struct phrase word_float(uint64_t bits, enum precision precision);

/* "0x10010004 <list+4>", or the address alone. */
struct phrase word_address(const struct machine *machine, uint32_t address);
/* A word of unknown type: a small number, an address, or hex with its decimal value. */
struct phrase word_value(const struct machine *machine, uint32_t value);
/* What an access of `size` bytes found or left in memory. */
struct phrase word_contents(const struct machine *machine, uint64_t value, uint32_t size);
/* A device need not hold what was stored in it, so less can be said about it. */
bool is_device(const struct machine *machine, uint32_t address);
/* "word at 0x10010004 <list+4>". */
struct phrase word_location(const struct machine *machine, struct access access);

struct phrase word_register_name(uint32_t number);
/* The value that the register has in `hart`, which may be an earlier or an imagined one. */
struct phrase word_register(const struct machine *machine, const struct hart *hart,
                            uint32_t number);

/* "sum.s:12", else "loop+4", else the address. */
struct phrase word_line(const struct machine *machine, uint32_t address);
/* "loop (sum.s:12)", or as much of it as is known. */
struct phrase word_place(const struct machine *machine, uint32_t address);
/* "0x00400008 in loop (sum.s:12)", or as much of it as is known. */
struct phrase word_code_address(const struct machine *machine, uint32_t address);
/* Disassembly, with a target by its name. */
struct phrase word_instruction(const struct machine *machine, struct insn insn, uint32_t pc);

const char *word_privilege(uint32_t privilege);

#endif
