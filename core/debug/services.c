/* The platform's side of a step: host calls and device accesses, which happen whole or not at all,
 * and whose answers are recorded once and replayed ever after. */
#include <errno.h>

#include "core/debug/internal.h"

enum { EFFORT_OF_A_REQUEST = 200, EFFORT_OF_A_SYSTEM_CALL = 10000, EFFORT_PER_BYTE = 16 };

static bool admit(void *context, struct access access) {
    return step_admit(context, access);
}

static void before_write(void *context, uint32_t address, uint32_t length) {
    struct machine *machine = context;
    if (length == 0)
        return;
    memory_before_write(machine, address, length);
    step_note_write(machine, (struct access){address, length, ACCESS_WRITE});
    if (machine->state.inspecting)
        machine->inspector.memory_written(machine->inspector.context, address, length);
}

static size_t answer_length(const struct host_request *request, int64_t result) {
    if (!request->target || result < 0)
        return 0;
    return request->op == HOST_STAT ? sizeof(struct host_stat) : (size_t)result;
}

/* The answer that needs no record: output is taken, and there is no input. Polling is thus free. */
static bool has_usual_answer(const struct host_request *request, int64_t *usual) {
    *usual = request->op == HOST_CONSOLE_WRITE ? (int64_t)request->length : 0;
    return request->op == HOST_CONSOLE_WRITE || request->op == HOST_CONSOLE_READ;
}

static int64_t replay_answer(struct machine *machine, const struct host_request *request) {
    struct journal *journal = &machine->history.journal;
    struct event *event = journal->cursor->next;
    int64_t usual;
    if (!event || event->step != machine->step || event->subject != request->op)
        return has_usual_answer(request, &usual) ? usual : -EIO;
    journal->cursor = event;
    if (event->length)
        memcpy(request->target, event->data, event->length);
    return event->value;
}

static void track_open_files(struct machine *machine, const struct host_request *request,
                             int64_t result) {
    if (request->op == HOST_OPEN && result >= 0)
        (void)ARRAY_PUSH(&machine->open_files, (struct open_file){result, machine->step});
    for (size_t i = 0; request->op == HOST_CLOSE && i < machine->open_files.count; i++) {
        if (machine->open_files.items[i].handle == request->handle)
            machine->open_files.items[i] = machine->open_files.items[--machine->open_files.count];
    }
}

void services_close_files(struct machine *machine, uint64_t opened_from) {
    for (size_t i = machine->open_files.count; i-- > 0;) {
        struct open_file file = machine->open_files.items[i];
        if (file.step >= opened_from) {
            machine->host.call(machine->host.context,
                               &(struct host_request){.op = HOST_CLOSE, .handle = file.handle});
            machine->open_files.items[i] = machine->open_files.items[--machine->open_files.count];
        }
    }
}

static int64_t call_host(void *context, const struct host_request *request) {
    struct machine *machine = context;
    int64_t usual;
    bool is_console = has_usual_answer(request, &usual);
    machine->motion.effort += is_console ? EFFORT_OF_A_REQUEST : EFFORT_OF_A_SYSTEM_CALL;
    if (is_replaying(machine))
        return replay_answer(machine, request);
    int64_t result = request->op == HOST_CONSOLE_READ
                         ? input_queue_read(&machine->input, machine->host, request)
                         : machine->host.call(machine->host.context, request);
    if (result == HOST_WOULD_BLOCK || result == HOST_REFUSED) {
        machine->stop = (struct stop){
            .reason = result == HOST_REFUSED ? STOP_HOST_REFUSED : STOP_NEEDS_INPUT, .message = ""};
        return result;
    }
    if (result > 0 && request->length)
        machine->motion.effort += (uint64_t)result * EFFORT_PER_BYTE;
    track_open_files(machine, request, result);
    if (!is_console || result != usual)
        history_record(&machine->history, (struct event){.step = machine->step,
                                                         .kind = EVENT_HOST_ANSWER,
                                                         .subject = request->op,
                                                         .value = result,
                                                         .length = answer_length(request, result),
                                                         .data = request->target});
    return result;
}

struct platform_port services_port(struct machine *machine) {
    return (struct platform_port){machine, admit, before_write, call_host};
}

struct undo {
    struct hart_snapshot hart;
    struct platform_state platform;
};

static void prepare_undo(const struct machine *machine, struct undo *undo) {
    hart_save(machine->hart, &undo->hart);
    undo->platform = machine->platform.state;
}

static bool finish(struct machine *machine, enum service service, const struct undo *undo) {
    if (service == SERVICE_DONE)
        return true;
    hart_restore(machine->hart, &undo->hart);
    machine->platform.state = undo->platform;
    size_t unread = timeline_undo_answers(machine);
    if (service == SERVICE_EXITED)
        machine->stop = (struct stop){.reason = STOP_EXITED,
                                      .exit_status = (uint8_t)machine->platform.exit_status,
                                      .message = ""};
    if (service == SERVICE_FAILED) {
        machine->input.refused = unread;
        machine->message = machine->platform.complaint;
        step_stop(machine, STOP_FAULT, SIGNAL_SYS);
    }
    return false;
}

bool services_host_call(struct machine *machine, bool semihosting) {
    struct undo undo;
    prepare_undo(machine, &undo);
    machine->record.kind = STEP_HOST_CALL;
    return finish(machine,
                  semihosting ? platform_semihost(&machine->platform)
                              : platform_ecall(&machine->platform),
                  &undo);
}

/* The hart knows only memory, so the device's value stands in the RAM behind it for one
 * instruction. */
bool services_device_access(struct machine *machine, struct insn insn, struct access access) {
    struct hart *hart = machine->hart;
    struct step_record *record = &machine->record;
    struct undo undo;
    prepare_undo(machine, &undo);
    enum service service = SERVICE_DONE;
    if (access.kind & ACCESS_READ)
        service = platform_device_read(&machine->platform, access.address, access.size,
                                       &record->old_value);
    if (service == SERVICE_DONE) {
        uint64_t ram = read_sized(hart, access.address, access.size);
        write_sized(hart, access.address, access.size, record->old_value);
        hart_execute(hart, insn);
        record->new_value = read_sized(hart, access.address, access.size);
        write_sized(hart, access.address, access.size, ram);
        if (access.kind & ACCESS_WRITE)
            service = platform_device_write(&machine->platform, access.address, access.size,
                                            record->new_value);
    }
    return finish(machine, service, &undo);
}
