/* Attaching, detaching, killing and running again. */
#include <stdlib.h>

#include "gdbstub/packets/packets.h"

static void take_process(struct gdb_stub *stub) {
    stub->client.has_process = true;
    stop_forget(stub);
}

static void release_process(struct gdb_stub *stub) {
    stub->client.has_process = false;
    stub->relay.reading = false;
    stop_forget(stub);
}

static void begin_afresh(struct gdb_stub *stub) {
    stub->program_ended = false;
    relay_restart(&stub->relay);
    marks_free(&stub->marks);
}

static bool restart(struct gdb_stub *stub, const char *path, int argc, const char *const *argv,
                    struct error *error) {
    stub_halt_detached(stub);
    if (!stub->services.restart(stub->services.context, path, argc, argv, error))
        return false;
    begin_afresh(stub);
    return true;
}

/* A client always finds a halted program: one that has ended is started again. */
void process_attach(struct gdb_stub *stub) {
    stub_halt_detached(stub);
    struct error error;
    if (stub->program_ended && !restart(stub, "", 0, NULL, &error)) {
        stub->services.reset(stub->services.context);
        begin_afresh(stub);
    }
    take_process(stub);
}

/* Reads an optional ;pid. GDB invents one, so its value means nothing. */
static bool scan_process(struct scan *args) {
    if (scan_accept(args, ";") || scan_accept(args, ":"))
        scan_number(args);
    return scan_finished(args);
}

enum answer packet_attached(struct gdb_stub *stub, struct scan *args) {
    if (!scan_process(args))
        return ANSWER_MALFORMED;
    return stub_reply(stub, stub->options.outlives_client ? "1" : "0");
}

enum answer packet_attach(struct gdb_stub *stub, struct scan *args) {
    if (!scan_process(args))
        return ANSWER_MALFORMED;
    process_attach(stub);
    return stop_reply(stub);
}

static void end_plain_link(struct client *client) {
    if (!client->extended)
        client->link = GDB_LINK_FINISHED;
}

enum answer packet_detach(struct gdb_stub *stub, struct scan *args) {
    if (!scan_process(args))
        return ANSWER_MALFORMED;
    release_process(stub);
    stub_remove_stops(stub);
    end_plain_link(&stub->client);
    machine_resume(stub->machine, (struct resume){.kind = RESUME_CONTINUE});
    stub_start_task(stub, TASK_DETACHED);
    return ANSWER_OK;
}

/* GDB takes the points to have gone with the process, and never removes them. */
void process_end(struct gdb_stub *stub) {
    release_process(stub);
    breakpoints_clear(stub);
    stub->task = TASK_NONE;
    stub->program_ended = true;
}

/* The protocol gives k no reply, and GDB would take one for that of its next packet. LLDB waits for
 * one all the same. */
enum answer packet_kill(struct gdb_stub *stub, UNUSED struct scan *args) {
    process_end(stub);
    end_plain_link(&stub->client);
    return stub->client.is_lldb ? stub_reply(stub, "X09") : ANSWER_NONE;
}

enum answer packet_kill_process(struct gdb_stub *stub, struct scan *args) {
    if (!scan_process(args))
        return ANSWER_MALFORMED;
    process_end(stub);
    return ANSWER_OK;
}

/* Decodes ;hex into a string that starts where the semicolon was, to make room for its NUL. */
static const char *scan_word(struct scan *args) {
    char *word = (char *)args->next;
    scan_expect(args, ";");
    struct bytes text = scan_hex_field(args);
    args->failed |= memchr(text.data, 0, text.length) != NULL;
    if (args->failed)
        return "";
    memmove(word, text.data, text.length);
    word[text.length] = 0;
    return word;
}

/* GDB 13 shows none of it, which is why the log has it too. */
static enum answer reply_error(struct gdb_stub *stub, const struct error *error) {
    stub_reply(stub, "E.");
    for (const char *next = error->message; *next; next++)
        buffer_append_byte(&stub->reply, strchr("$#*}\n", *next) ? ' ' : (uint8_t)*next);
    return ANSWER_REPLY;
}

static enum answer run(struct gdb_stub *stub, const char *path, int argc, const char *const *argv) {
    struct error error;
    if (!restart(stub, path, argc, argv, &error))
        return reply_error(stub, &error);
    take_process(stub);
    return stop_reply(stub);
}

/* vRun;file[;argument]... */
enum answer packet_run(struct gdb_stub *stub, struct scan *args) {
    const char *path = scan_word(args);
    ARRAY(const char *) words = {0};
    bool fits = true;
    while (fits && scan_has_more(args))
        fits = ARRAY_PUSH(&words, scan_word(args));
    enum answer answer = fits ? ANSWER_MALFORMED : ANSWER_NO_MEMORY;
    if (fits && scan_finished(args))
        answer = run(stub, path, (int)words.count, words.items);
    free((void *)words.items);
    return answer;
}

/* RXX, which has no reply: GDB follows it with ? */
enum answer packet_restart(struct gdb_stub *stub, struct scan *args) {
    scan_number(args);
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    run(stub, "", 0, NULL);
    return ANSWER_NONE;
}
