/* The path from a handler's answer to bytes. */
#include "gdbstub/state.h"

/* The numbers are errno values, which is a custom and not a rule. */
static const struct {
    const char *plain, *worded;
} fixed_answers[] = {
    [ANSWER_OK] = {"OK", "OK"},
    [ANSWER_UNSUPPORTED] = {"", ""},
    [ANSWER_MALFORMED] = {"E16", "E.malformed packet"},
    [ANSWER_BAD_ADDRESS] = {"E0e", "E.that memory cannot be accessed"},
    [ANSWER_REFUSED] = {"E01", "E.the request was refused"},
    [ANSWER_NO_PROCESS] = {"E03", "E.the program is not running"},
    [ANSWER_NO_MEMORY] = {"E0c", "E.the server is out of memory"},
};

void stub_send(struct gdb_stub *stub, const struct buffer *payload) {
    struct client *client = &stub->client;
    size_t start = client->output.length;
    client->output.failed |= payload->failed;
    frame_packet(&client->output, payload->data, payload->length);
    if (client->output.failed) {
        buffer_truncate(&client->output, start);
    } else if (!client->no_acks) {
        buffer_clear(&client->last_packet);
        buffer_append(&client->last_packet, client->output.data + start,
                      client->output.length - start);
    }
}

enum answer stub_reply(struct gdb_stub *stub, const char *text) {
    buffer_clear(&stub->reply);
    buffer_append_text(&stub->reply, text);
    return ANSWER_REPLY;
}

void stub_answer(struct gdb_stub *stub, enum answer answer) {
    if (answer == ANSWER_NONE)
        return;
    if (answer == ANSWER_REPLY && stub->reply.failed)
        answer = ANSWER_NO_MEMORY;
    if (answer != ANSWER_REPLY)
        stub_reply(stub, stub->client.takes_error_text ? fixed_answers[answer].worded
                                                       : fixed_answers[answer].plain);
    stub_send(stub, &stub->reply);
}
