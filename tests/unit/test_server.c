/* The server on a real loopback socket, with the client in the same thread. */
#include "tests/unit/support/unit.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/server/server.h"

struct fixture {
    struct server server;
    struct guest_options guest;
    struct program_files no_program;
    int client;
};

static int open_fixture(void **state) {
    struct fixture *fixture = *state = calloc(1, sizeof *fixture);
    assert_non_null(fixture);
    fixture->guest.machine = machine_default_options();
    struct target_setup setup = {.guest = &fixture->guest, .program = &fixture->no_program};
    assert_true(server_open(&fixture->server, &setup));
    assert_true(server_listen_tcp(&fixture->server, "127.0.0.1", 0));
    assert_false(fixture->server.listener.is_public);

    struct sockaddr address;
    int length = sizeof address;
    assert_int_equal(uv_tcp_getsockname(&fixture->server.listener.tcp, &address, &length), 0);
    fixture->client = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(connect(fixture->client, &address, (socklen_t)length), 0);
    while (!fixture->server.link)
        uv_run(&fixture->server.loop, UV_RUN_ONCE);
    return 0;
}

static int close_fixture(void **state) {
    struct fixture *fixture = *state;
    close(fixture->client);
    server_close(&fixture->server);
    free(fixture);
    return 0;
}

static void send_text(const struct fixture *fixture, const char *text) {
    assert_int_equal(write(fixture->client, text, strlen(text)), strlen(text));
}

/* Runs the loop until `count` packets have come, and returns the bytes that they took. */
static size_t receive(struct fixture *fixture, size_t count) {
    size_t total = 0;
    while (count > 0) {
        char bytes[0x4000];
        uv_run(&fixture->server.loop, UV_RUN_NOWAIT);
        ssize_t length = recv(fixture->client, bytes, sizeof bytes, MSG_DONTWAIT);
        assert_int_not_equal(length, 0);
        for (ssize_t i = 0; i < length; i++, total++)
            count -= bytes[i] == '#';
    }
    return total;
}

static bool is_busy(const struct fixture *fixture) {
    return uv_is_active((const uv_handle_t *)&fixture->server.idle);
}

TEST(the_loop_spins_only_while_the_guest_runs) {
    struct fixture *fixture = *cmocka_state;
    send_text(fixture, "$M1000,4:0505fdbf#04"); /* 1: c.addi a0, 1; c.j 1b */
    receive(fixture, 1);
    uv_run(&fixture->server.loop, UV_RUN_NOWAIT);
    assert_false(is_busy(fixture));

    const struct hart *hart = machine_hart(fixture->server.target.guest.machine);
    uint32_t before = read_x(hart, REG_A0);
    send_text(fixture, "$c1000#24");
    while (hart->steps == 0)
        uv_run(&fixture->server.loop, UV_RUN_ONCE);
    assert_true(is_busy(fixture));

    shutdown(fixture->client, SHUT_WR);
    while (fixture->server.link || is_busy(fixture))
        uv_run(&fixture->server.loop, UV_RUN_NOWAIT);
    assert_int_equal(read_x(hart, REG_A0) - before, (uint32_t)((hart->steps + 1) / 2));
}

TEST(replies_wait_for_a_slow_reader_and_none_is_lost) {
    enum { REQUESTS = 400, REPLY = sizeof "+$b#00" - 1 + 0xf000 };
    struct fixture *fixture = *cmocka_state;
    const struct link *link = fixture->server.link;
    for (unsigned i = 0; i < REQUESTS; i++)
        send_text(fixture, "$x1000,f000#5b");
    while (link->unsent.length == 0 || is_busy(fixture))
        uv_run(&fixture->server.loop, UV_RUN_NOWAIT);
    assert_in_range(link->unsent.length, 1, REPLY);
    assert_in_range(gdb_stub_output(fixture->server.target.stub)->length, 0, REPLY);
    assert_in_range(receive(fixture, REQUESTS), REQUESTS * REPLY - 2, REQUESTS * REPLY);
}

/* Nothing listens on these. */
TEST(any_address_beyond_loopback_is_warned_of) {
    static const struct {
        const char *host;
        bool is_public;
    } cases[] = {{"127.9.9.9", false}, {"::1", false},      {"::ffff:127.0.0.1", false},
                 {"0.0.0.0", true},    {"192.0.2.1", true}, {"::", true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct sockaddr_in6 address;
        assert_true(uv_ip4_addr(cases[i].host, 0, (struct sockaddr_in *)&address) == 0 ||
                    uv_ip6_addr(cases[i].host, 0, &address) == 0);
        struct listener listener;
        listener_describe(&listener, (const struct sockaddr *)&address);
        char text[400] = "";
        FILE *stream = fmemopen(text, sizeof text, "w");
        assert_non_null(stream);
        listener_announce(&listener, stream);
        assert_int_equal(fclose(stream), 0);
        assert_int_equal(strstr(text, "warning: other hosts") != NULL, cases[i].is_public);
        assert_non_null(strstr(strstr(text, "listening on "), cases[i].host));
    }
}

#define SERVER_TEST(name) cmocka_unit_test_setup_teardown(name, open_fixture, close_fixture)

int main(void) {
    const struct CMUnitTest tests[] = {
        SERVER_TEST(the_loop_spins_only_while_the_guest_runs),
        SERVER_TEST(replies_wait_for_a_slow_reader_and_none_is_lost),
        cmocka_unit_test(any_address_beyond_loopback_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
