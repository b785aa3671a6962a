#include "net/cli/options.h"

enum {
    DEFAULT_PORT = 1234,
    DEFAULT_HISTORY = 256 << 20,
    DEFAULT_RUN_HISTORY = 64 << 20, /* it only serves to show the jumps before a fault */
    DEFAULT_OUTPUT_LIMIT = 256 << 20,
    DEFAULT_TRACE_LIMIT = 1 << 30,
};

#define FIELD(member) offsetof(struct settings, member), sizeof(((struct settings *)0)->member)

static const struct option debug_options[] = {
    {"--gdb", "PATH", VALUE_TEXT, FIELD(gdb), "the GDB to start (default: one found on PATH)"},
    {"--tui", NULL, VALUE_ON, FIELD(tui), "show source, disassembly and registers"},
};

static const struct option serve_options[] = {
    {"--port", "N", VALUE_PORT, FIELD(port), "port on 127.0.0.1 (default 1234; 0 picks one)"},
    {"--listen", "HOST:PORT", VALUE_TEXT, FIELD(listen), "listen there; IPv6 is [::1]:1234"},
    {"--socket", "PATH", VALUE_TEXT, FIELD(socket), "listen on a Unix socket"},
    {"--stdio", NULL, VALUE_ON, FIELD(stdio), "speak the protocol on stdin and stdout"},
    {"--once", NULL, VALUE_ON, FIELD(once), "exit when the first debugger has left"},
};

static const struct option run_options[] = {
    {"--max-steps", "N", VALUE_COUNT, FIELD(max_steps), "stop after N instructions"},
    {"--report", "FILE", VALUE_TEXT, FIELD(report), "write the outcome and registers as JSON"},
    {"--dump", "WHAT", VALUE_LIST, FIELD(dumps), "report memory: SYMBOL[:BYTES], ADDRESS[:BYTES]"},
    {"--trace", "FILE", VALUE_TEXT, FIELD(trace), "write a commit log like Spike's --log-commits"},
    {"--max-trace", "SIZE", VALUE_SIZE, FIELD(trace_limit),
     "size allowed for that log (default 1G)"},
};

static const struct option asm_options[] = {
    {"-o", "FILE", VALUE_TEXT, FIELD(output), "the ELF file to write"},
};

static const struct option disasm_options[] = {
    {"--source", NULL, VALUE_ON, FIELD(as_source), "print source that assembles to the same bytes"},
};

static const struct option hardware_options[] = {
    {"--machine", "auto|flat|virt", VALUE_CHOICE, FIELD(guest.machine.board),
     "no devices, or those of QEMU's virt board"},
    {"--engine", "auto|interpreter|jit", VALUE_CHOICE, FIELD(guest.machine.engine.kind),
     "how to execute; the results are the same"},
    {"--misaligned", "allow|trap", VALUE_CHOICE, FIELD(guest.machine.trap_misaligned),
     "what a misaligned load or store does"},
    {"--no-null-guard", NULL, VALUE_OFF, FIELD(guest.machine.null_guard),
     "let the program use the first page"},
    {"--memory-limit", "SIZE", VALUE_SIZE, FIELD(guest.machine.memory_limit),
     "memory that the program may write (default 1G)"},
    {"--history", "SIZE", VALUE_SIZE, FIELD(guest.machine.history_limit),
     "memory for going back (default 256M; 0 is off)"},
    {"--max-output", "SIZE", VALUE_SIZE, FIELD(guest.output_limit),
     "console output allowed (default 256M)"},
    {"--ecalls", "auto|venus", VALUE_CHOICE, FIELD(guest.machine.ecalls),
     "newlib's and RARS's calls, or Venus's"},
    {"--check", NULL, VALUE_ON, FIELD(guest.check), "stop at calling and memory mistakes"},
};

static const struct option program_options[] = {
    {"--isa", "STRING", VALUE_ISA, FIELD(guest.machine.extensions),
     "only these extensions, as in rv32i or rv32imac"},
    {"--raw", "ADDRESS", VALUE_ADDRESS, FIELD(program.raw_address),
     "PROGRAM is a flat image that starts at ADDRESS"},
    {"--text-address", "ADDRESS", VALUE_ADDRESS, FIELD(program.assembler.text_address),
     "where assembled code goes (default 0x00400000)"},
    {"--data-address", "ADDRESS", VALUE_ADDRESS, FIELD(program.assembler.data_address),
     "where assembled data goes (default 0x10010000)"},
    {"--compress", NULL, VALUE_ON, FIELD(program.assembler.compress),
     "assemble to compressed instructions"},
    {"--allow-dir", "DIR", VALUE_LIST, FIELD(guest.allowed_directories),
     "allow the host's files under DIR (repeatable)"},
};

static const struct option general_options[] = {
    {"--help", NULL, VALUE_ON, FIELD(help), "print this help"},
    {"--version", NULL, VALUE_ON, FIELD(version), "print the version"},
};

enum {
    DEBUG = 1 << COMMAND_DEBUG,
    SERVE = 1 << COMMAND_SERVE,
    RUN = 1 << COMMAND_RUN,
    ASM = 1 << COMMAND_ASM,
    DISASM = 1 << COMMAND_DISASM,
    ALL = DEBUG | SERVE | RUN | ASM | DISASM,
};

const struct option_group option_groups[] = {
    {"Options of debug", DEBUG, debug_options, COUNT(debug_options)},
    {"Options of serve", SERVE, serve_options, COUNT(serve_options)},
    {"Options of run", RUN, run_options, COUNT(run_options)},
    {"Options of asm", ASM, asm_options, COUNT(asm_options)},
    {"Options of disasm", DISASM, disasm_options, COUNT(disasm_options)},
    {"The machine (debug, serve, run)", DEBUG | SERVE | RUN, hardware_options,
     COUNT(hardware_options)},
    {"The program", ALL, program_options, COUNT(program_options)},
    {"General", ALL, general_options, COUNT(general_options)},
};
const size_t option_group_count = COUNT(option_groups);

struct settings default_settings(enum command_id command) {
    struct settings settings = {
        .command = command,
        .program = {.assembler = assembler_default_options()},
        .guest = {.machine = machine_default_options(), .output_limit = DEFAULT_OUTPUT_LIMIT},
        .port = DEFAULT_PORT,
        .max_steps = UINT64_MAX,
        .trace_limit = DEFAULT_TRACE_LIMIT,
    };
    settings.guest.machine.null_guard = true;
    settings.guest.machine.debugged = leads_to_a_debugger(command);
    settings.guest.machine.history_limit =
        command == COMMAND_RUN ? DEFAULT_RUN_HISTORY : DEFAULT_HISTORY;
    return settings;
}
