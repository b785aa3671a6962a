#include "core/isa/isa.h"

const struct isa_row isa_rows[OP_COUNT] = {
    {"illegal", "not an instruction", 0, 0, FORMAT_BARE, ROLE_SYSTEM, 0},
#define INSN(id, function, mnemonic, pattern, format, extension, role, size, help)                 \
    {mnemonic, help, pattern, EXT_##extension, FORMAT_##format, ROLE_##role, size},
#include "core/isa/instructions.def"
#undef INSN
};
