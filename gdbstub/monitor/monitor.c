#include "gdbstub/monitor/monitor.h"

#include "core/support/spelling.h"
#include "gdbstub/packets/packets.h"

static monitor_command monitor_help;

static const struct command {
    const char *name;
    const char *arguments; /* as help shows them; "" if it takes none */
    monitor_command *run;
    const char *help; /* NULL for another server's spelling, which editors send */
} commands[] = {
    {"help", "", monitor_help, "list these commands"},
    {"halt", "", monitor_halt, "make sure that the machine is halted"},
    {"reset", "[halt]", monitor_reset, "start the same program afresh, halted at its entry"},
    {"rebuild", "", monitor_rebuild, "assemble the source again, for the symbols of the next run"},
    {"icount", "", monitor_icount, "how many instructions have run"},
    {"history", "", monitor_history, "how far back history reaches, and what it costs"},
    {"goto", "N|+N|-N|MARK|begin|end", monitor_goto, "go to an instruction count in history"},
    {"mark", "NAME", monitor_mark, "name the present moment"},
    {"marks", "", monitor_marks, "list the named moments"},
    {"last-write", "ADDRESS [LENGTH]", monitor_last_write, "when and by what it was last written"},
    {"trail", "[N]", monitor_trail, "the last N instructions, with what each changed"},
    {"explain", "[ADDRESS | word 0x...]", monitor_explain, "an instruction's fields and effect"},
    {"explain-trap", "", monitor_explain_trap, "the last trap in words"},
    {"catch-traps", "on|off", monitor_catch_traps, "stop before the program's trap handler runs"},
    {"stop-at-exit", "on|off", monitor_stop_at_exit, "stop at the exit, so that you can go back"},
    {"check", "on|off", monitor_check, "stop at the instruction that breaks a rule"},
    {"input", "[TEXT]", monitor_input, "give the program a line of console input"},
    {"end-input", "", monitor_end_input, "give the program an end of file"},
    {"stop", "", monitor_halt, NULL},
    {"system_reset", "", monitor_reset, NULL},
    {"jtag_reset", "", monitor_reset, NULL},
    {"_reset", "", monitor_reset, NULL},
};

static enum answer monitor_help(struct gdb_stub *stub, UNUSED char *line) {
    enum { USAGE_WIDTH = 30 };
    for (const struct command *command = commands; command < commands + COUNT(commands); command++)
        if (command->help)
            relay_say(stub, "%s %-*s %s", command->name, USAGE_WIDTH - (int)strlen(command->name),
                      command->arguments, command->help);
    return ANSWER_OK;
}

static enum answer refuse_unknown(struct gdb_stub *stub, const char *name) {
    struct near_miss near = near_miss_for(name, strlen(name));
    for (size_t i = 0; i < COUNT(commands); i++)
        near_miss_consider(&near, commands[i].name);
    if (near.best)
        relay_say(stub, "There is no monitor command \"%.64s\". Did you mean %s?", name, near.best);
    else
        relay_say(stub, "There is no monitor command \"%.64s\". `monitor help` lists them.", name);
    return ANSWER_REFUSED;
}

static enum answer run_line(struct gdb_stub *stub, char *line) {
    const char *name = take_word(&line);
    if (!*name)
        return monitor_help(stub, line);
    for (const struct command *command = commands; command < commands + COUNT(commands);
         command++) {
        if (strcmp(command->name, name) != 0)
            continue;
        bool has_stray_words = !*command->arguments && *take_word(&line);
        enum answer answer = has_stray_words ? ANSWER_MALFORMED : command->run(stub, line);
        if (answer == ANSWER_MALFORMED)
            relay_say(stub, "Usage: monitor %s %s", name, command->arguments);
        return answer;
    }
    return refuse_unknown(stub, name);
}

/* qRcmd,hex */
enum answer packet_monitor(struct gdb_stub *stub, struct scan *args) {
    scan_expect(args, ",");
    struct bytes text = scan_hex_field(args);
    if (!scan_finished(args) || memchr(text.data, 0, text.length))
        return ANSWER_MALFORMED;
    text.data[text.length] = 0;
    stub_halt_detached(stub);
    stub->services.note_move(stub->services.context, false);
    stub->relay.mid_line = false; /* the user has typed a command since */
    enum answer answer = run_line(stub, (char *)text.data);
    relay_pass_on_notice(stub);
    relay_flush(stub);
    return answer;
}

enum answer monitor_travel(struct gdb_stub *stub, struct resume resume,
                           enum answer (*on_arrival)(struct gdb_stub *stub)) {
    stub->on_arrival = on_arrival;
    machine_resume(stub->machine, resume);
    return stub_start_task(stub, TASK_MONITOR);
}

enum answer monitor_arrive(struct gdb_stub *stub, struct stop stop) {
    enum answer answer = ANSWER_REFUSED;
    if (stop.reason == STOP_STEPPED) {
        answer = stub->on_arrival(stub);
    } else {
        relay_say(stub, "The command did not finish. %s", stop.message);
        monitor_moved(stub);
    }
    relay_flush(stub);
    return answer;
}

void monitor_moved(struct gdb_stub *stub) {
    stop_forget(stub);
    if (stub->client.is_lldb)
        relay_say(stub, "LLDB shows the old registers until its next stop: `stepi` updates them.");
    else if (!stub->services.note_move(stub->services.context, true))
        relay_say(stub, "GDB shows the old state until its next stop, or until "
                        "`maintenance flush register-cache` and `maintenance flush dcache`.");
}
