/* Why a file is not an RV32 executable, and what to do about it. */
#include <endian.h>
#include <string.h>

#include "core/program/storage.h"

#define RV32_FLAGS "-march=rv32imac -mabi=ilp32"

static const struct {
    uint16_t machine;
    const char *name;
} foreign_machines[] = {
    {EM_X86_64, "x86-64"}, {EM_386, "x86"},     {EM_AARCH64, "AArch64"}, {EM_ARM, "ARM"},
    {EM_MIPS, "MIPS"},     {EM_PPC, "PowerPC"}, {EM_PPC64, "PowerPC"},   {EM_AVR, "AVR"},
    {EM_XTENSA, "Xtensa"}, {EM_S390, "IBM Z"},  {EM_SPARC, "SPARC"},     {EM_68K, "68000"},
};

bool program_is_elf(const uint8_t *bytes, size_t size) {
    return size >= SELFMAG && memcmp(bytes, ELFMAG, SELFMAG) == 0;
}

static const char *machine_name(uint16_t machine) {
    for (size_t i = 0; i < COUNT(foreign_machines); i++) {
        if (foreign_machines[i].machine == machine)
            return foreign_machines[i].name;
    }
    return "another processor";
}

/* The fields read here lie at the same offsets in a 64-bit header. */
static bool check_target(const Elf32_Ehdr *header, struct error *error) {
    bool big_endian = header->e_ident[EI_DATA] == ELFDATA2MSB;
    uint16_t machine = big_endian ? be16toh(header->e_machine) : le16toh(header->e_machine);
    if (machine != EM_RISCV)
        return FAIL(error,
                    "the program is for %s (ELF machine %u), not RISC-V; build it with a cross "
                    "compiler, such as riscv64-unknown-elf-gcc " RV32_FLAGS,
                    machine_name(machine), machine);
    if (header->e_ident[EI_CLASS] == ELFCLASS64)
        return FAIL(error, "the program is 64-bit (RV64), and this machine is 32-bit; build it "
                           "with " RV32_FLAGS);
    if (big_endian)
        return FAIL(error, "the program is big-endian, and this machine is little-endian; build "
                           "it without -mbig-endian");
    if (header->e_ident[EI_CLASS] != ELFCLASS32 || header->e_ident[EI_DATA] != ELFDATA2LSB)
        return FAIL(error, "the ELF header is damaged; copy or build the file again");
    return true;
}

static bool check_type(uint16_t type, struct error *error) {
    if (type == ET_REL)
        return FAIL(error, "this is a relocatable object file, not a program; link it first, "
                           "which the compiler does when -c is left out");
    if (type == ET_DYN)
        return FAIL(error, DYNAMIC);
    if (type != ET_EXEC)
        return FAIL(error, "this ELF file is %s, not an executable; name the linked program",
                    type == ET_CORE ? "a core dump" : "of an unknown type");
    return true;
}

static bool table_fits(uint32_t offset, uint16_t count, size_t entry_size, size_t size) {
    return count == 0 || le32toh(offset) + (uint64_t)le16toh(count) * entry_size <= size;
}

bool elf_check_header(const uint8_t *bytes, size_t size, struct error *error) {
    Elf32_Ehdr header;
    if (!program_is_elf(bytes, size))
        return FAIL(error, "this is not an ELF file; for a flat image, give --raw ADDRESS");
    if (size < sizeof header)
        return FAIL(error, TRUNCATED, "its header goes", size);
    memcpy(&header, bytes, sizeof header);
    if (!check_target(&header, error) || !check_type(le16toh(header.e_type), error))
        return false;
    if ((le32toh(header.e_flags) & EF_RISCV_FLOAT_ABI) == EF_RISCV_FLOAT_ABI_QUAD)
        return FAIL(error, "the program needs quad-precision floating point (Q), which this "
                           "machine lacks; build it with -march=rv32gc -mabi=ilp32d");
    if (!table_fits(header.e_phoff, header.e_phnum, sizeof(Elf32_Phdr), size))
        return FAIL(error, TRUNCATED, "its program headers go", size);
    if (!table_fits(header.e_shoff, header.e_shnum, sizeof(Elf32_Shdr), size))
        return FAIL(error, TRUNCATED, "its section headers go", size);
    return true;
}
