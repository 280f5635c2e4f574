/* A host that runs the service through the public headers alone, as a plug-in does. */
#include <arpa/inet.h>
#include <ftw.h>
#include <padloom/service.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "guest/process.h"

enum { FRAMES = 256, PATIENCE_MS = 30000, TEXT_BYTES = 1024 };

static struct {
    char home[32];
    int threads, descriptors;
    PadloomSynth *synth;
    PadloomService *service;
    int osc;
    char said[TEXT_BYTES];
    atomic_bool is_playing, has_sounded;
    pthread_t audio;
} host;

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static void note_message(void *user, const char *message)
{
    (void)user;
    snprintf(host.said, sizeof host.said, "%s", message);
}

static void *play(void *unused)
{
    for (float left[FRAMES], right[FRAMES]; atomic_load(&host.is_playing); nap()) {
        padloom_process(host.synth, NULL, 0, left, right, FRAMES);
        if (left[FRAMES - 1] != 0)
            atomic_store(&host.has_sounded, true);
    }
    return unused;
}

static int open_host(void **state)
{
    (void)state;
    memset(&host, 0, sizeof host);
    snprintf(host.home, sizeof host.home, "/tmp/padloom-host-XXXXXX");
    assert_non_null(mkdtemp(host.home));
    setenv("XDG_DATA_HOME", host.home, 1);
    atomic_store(&host.is_playing, true);
    host.descriptors = count_paths("/proc/self/fd/*");
    host.synth = padloom_new(PADLOOM_LIVE, 48000, 1);
    assert_true(padloom_set(host.synth, "pad/table_size", "4096"));
    padloom_set_message_handler(host.synth, note_message, NULL);
    assert_int_equal(pthread_create(&host.audio, NULL, play, NULL), 0);
    host.threads = count_threads();
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int close_host(void **state)
{
    (void)state;
    atomic_store(&host.is_playing, false);
    pthread_join(host.audio, NULL);
    padloom_free(host.synth);
    return nftw(host.home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* To the port that ends an address or a URL on loopback. */
static int connect_to(int type, const char *address)
{
    struct sockaddr_in to = {.sin_family = AF_INET,
                             .sin_port = htons((uint16_t)strtol(strrchr(address, ':') + 1, NULL, 10)),
                             .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int fd = socket(AF_INET, type, 0);
    assert_int_equal(connect(fd, (struct sockaddr *)&to, sizeof to), 0);
    return fd;
}

static void start(PadloomServiceOptions options)
{
    options.size = sizeof options;
    options.osc = "0";
    host.service = padloom_service_start(host.synth, &options);
    assert_non_null(host.service);
    char address[TEXT_BYTES];
    assert_above(padloom_service_osc_address(host.service, address, sizeof address), 10);
    assert_memory_equal(address, "127.0.0.1:", 10);
    host.osc = connect_to(SOCK_DGRAM, address);
}

static void assert_nothing_is_left(void)
{
    assert_threads_fall_to(host.threads);
    assert_int_equal(count_paths("/proc/self/fd/*"), host.descriptors);
}

static void stop(void)
{
    close(host.osc);
    padloom_service_stop(host.service);
}

/* The literal's own last byte is part of the message. */
#define SEND(fd, packet) assert_int_equal(send(fd, packet, sizeof(packet), 0), sizeof(packet))

/* /midi with a blob of three bytes. */
#define NOTE_ON "/midi\0\0\0,b\0\0\0\0\0\3\x90\x3c\x64"

static void assert_answer_holds(int fd, const char *words)
{
    char answer[TEXT_BYTES];
    assert_int_equal(poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, PATIENCE_MS), 1);
    ssize_t size = recv(fd, answer, sizeof answer, 0);
    assert_true(size > 0 && memmem(answer, (size_t)size, words, strlen(words)));
}

static void wait_for(const char *path, double expected)
{
    double value = -1;
    for (int i = 0; i < PATIENCE_MS && value != expected; i++, nap()) {
        padloom_service_lock(host.service);
        padloom_get_number(host.synth, path, &value);
        padloom_service_unlock(host.service);
    }
    assert_near(value, expected, 0);
}

static const char *in_home(const char *name)
{
    static char path[TEXT_BYTES];
    snprintf(path, sizeof path, "%s/%s", host.home, name);
    return path;
}

TEST(on_its_own_thread_it_plays_edits_and_saves_and_then_leaves_nothing)
{
    start((PadloomServiceOptions){0});
    assert_true(padloom_service_start_thread(host.service));
    SEND(host.osc, NOTE_ON);
    wait_for("status/voices", 1);
    SEND(host.osc, "/patch/name\0,s\0\0Sea");
    SEND(host.osc, "/save\0\0\0,s\0\0sea");
    SEND(host.osc, "/patch/name\0,\0\0");
    assert_answer_holds(host.osc, "Sea");
    assert_int_equal(access(in_home("padloom/banks/user/001-sea.ini"), F_OK), 0);
    SEND(host.osc, "/record/start\0\0\0,\0\0");
    assert_answer_holds(host.osc, "this host does not record");
    for (int i = 0; i < PATIENCE_MS && !atomic_load(&host.has_sounded); i++)
        nap();
    assert_true(atomic_load(&host.has_sounded));
    stop();
    assert_non_null(strstr(host.said, "does not record"));
    assert_nothing_is_left();
}

static bool start_recording(void *name_heard, const char *name, char *why, size_t why_size)
{
    snprintf(name_heard, TEXT_BYTES, "%s", name);
    snprintf(why, why_size, "the tape is full");
    return strcmp(name, "two") != 0;
}

TEST(polled_by_the_host_it_reaches_the_devices_and_keeps_the_state)
{
    char heard[TEXT_BYTES] = "";
    PadloomState *kept = padloom_state_open(in_home("state.ini"), NULL);
    padloom_state_follow(kept, host.synth, false);
    start((PadloomServiceOptions){
        .state = kept,
        .devices = &(PadloomDevices){sizeof(PadloomDevices), heard, .start_recording = start_recording}});
    SEND(host.osc, "/record/start\0\0\0,s\0\0one");
    padloom_service_poll(host.service, PATIENCE_MS);
    assert_string_equal(heard, "one");
    SEND(host.osc, "/record/start\0\0\0,s\0\0two");
    padloom_service_poll(host.service, PATIENCE_MS);
    assert_answer_holds(host.osc, "the tape is full");
    SEND(host.osc, "/patch/name\0,s\0\0Sky");
    padloom_service_poll(host.service, PATIENCE_MS);
    SEND(host.osc, "/save\0\0\0,s\0\0sky");
    padloom_service_poll(host.service, PATIENCE_MS);
    stop();
    assert_int_equal(access(in_home("padloom/banks/user/001-sky.ini"), F_OK), 0);
    padloom_state_close(kept);
    assert_nothing_is_left();

    assert_true(padloom_set(host.synth, "patch/name", "Other"));
    kept = padloom_state_open(in_home("state.ini"), NULL);
    assert_true(padloom_load_setup(host.synth, padloom_state_setup_file(kept)));
    padloom_get(host.synth, "patch/name", heard, sizeof heard);
    assert_string_equal(heard, "Sky");
    assert_false(padloom_state_set_note(kept, "two\nlines", "x"));
    padloom_state_close(kept);
}

enum { ADDERS = 3, ADDITIONS = 200 };

static void *add_to_cutoff(void *unused)
{
    for (int i = 0; i < ADDITIONS; i++) {
        double cutoff_hz = 0;
        padloom_service_lock(host.service);
        padloom_get_number(host.synth, "filter/cutoff", &cutoff_hz);
        padloom_service_poll(host.service, 0); /* nests */
        padloom_set_number(host.synth, "filter/cutoff", cutoff_hz + 1);
        padloom_service_unlock(host.service);
    }
    return unused;
}

TEST(other_threads_take_turns_with_it)
{
    assert_true(padloom_set_number(host.synth, "filter/cutoff", 100));
    start((PadloomServiceOptions){0});
    assert_true(padloom_service_start_thread(host.service));
    pthread_t adders[ADDERS];
    for (int i = 0; i < ADDERS; i++)
        assert_int_equal(pthread_create(&adders[i], NULL, add_to_cutoff, NULL), 0);
    for (int i = 0; i < ADDERS; i++)
        pthread_join(adders[i], NULL);
    wait_for("filter/cutoff", 100 + ADDERS * ADDITIONS);
    stop();
    assert_nothing_is_left();
}

TEST(a_start_that_fails_says_why_and_leaves_nothing)
{
    start((PadloomServiceOptions){0});
    char taken[TEXT_BYTES];
    padloom_service_osc_address(host.service, taken, sizeof taken);
    PadloomSynth *other = padloom_new(PADLOOM_LIVE, 48000, 1);
    padloom_set_message_handler(other, note_message, NULL);
    PadloomServiceOptions options = {.size = sizeof options, .osc = taken};
    assert_null(padloom_service_start(other, &options));
    assert_non_null(strstr(host.said, "cannot listen for OSC"));
    options.is_osc_optional = true;
    options.panel = "nowhere";
    assert_null(padloom_service_start(other, &options));
    assert_non_null(strstr(host.said, "panel"));
    options.size = offsetof(PadloomServiceOptions, osc);
    PadloomService *silent = padloom_service_start(other, &options);
    assert_int_equal(padloom_service_osc_address(silent, NULL, 0), 0);
    padloom_service_stop(silent);
    padloom_free(other);
    stop();
    assert_nothing_is_left();
}

/* Opens the panel's WebSocket, and holds a key down. A mask of zeros leaves a frame's bytes as they are. */
static int hold_key(const char *url)
{
    static const char request[] =
        "GET /osc HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: cGFkbG9vbSdzIHRlc3RzIQ==\r\n\r\n";
    int browser = connect_to(SOCK_STREAM, url);
    assert_int_equal(send(browser, request, sizeof request - 1, 0), sizeof request - 1);
    assert_answer_holds(browser, " 101 ");
    SEND(browser, "\x82\x94\0\0\0\0" NOTE_ON);
    return browser;
}

TEST(the_panel_opens_and_closes_at_any_time_and_leaves_no_key_or_signal_changed)
{
    if (!HAS_PANEL)
        skip();
    signal(SIGPIPE, SIG_DFL);
    start((PadloomServiceOptions){0});
    assert_true(padloom_service_start_thread(host.service));
    for (int time = 0; time < 3; time++) {
        char url[TEXT_BYTES], again[TEXT_BYTES];
        assert_int_equal(padloom_service_panel_url(host.service, url, sizeof url), 0);
        assert_true(padloom_service_open_panel(host.service, "0"));
        padloom_service_panel_url(host.service, url, sizeof url);
        assert_memory_equal(url, "http://127.0.0.1:", 17);
        assert_true(padloom_service_open_panel(host.service, "0"));
        padloom_service_panel_url(host.service, again, sizeof again);
        assert_string_equal(again, url);
        int browser = hold_key(url);
        wait_for("status/voices", 1);
        assert_true(signal(SIGPIPE, SIG_DFL) == SIG_DFL);
        if (time < 2) {
            padloom_service_close_panel(host.service);
            wait_for("status/voices", 0);
            assert_threads_fall_to(host.threads + 1);
        } else {
            stop();
        }
        close(browser);
    }
    assert_nothing_is_left();
}

static void assert_table_answers(const char *url, const char *token, const char *status)
{
    int browser = connect_to(SOCK_STREAM, url);
    assert_true(dprintf(browser, "GET /params.json?%s HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n", token) > 0);
    assert_answer_holds(browser, status);
    close(browser);
}

TEST(on_request_loopback_needs_a_token_too_which_is_new_each_time)
{
    if (!HAS_PANEL)
        skip();
    char first[TEXT_BYTES], second[TEXT_BYTES];
    start((PadloomServiceOptions){.panel = "0", .needs_token = true});
    padloom_service_panel_url(host.service, first, sizeof first);
    padloom_service_close_panel(host.service);
    assert_true(padloom_service_open_panel(host.service, "0"));
    padloom_service_panel_url(host.service, second, sizeof second);
    assert_non_null(strstr(first, "/#token="));
    assert_table_answers(second, "", " 403 ");
    assert_table_answers(second, strchr(first, '#') + 1, " 403 ");
    assert_table_answers(second, strchr(second, '#') + 1, " 200 ");
    stop();
    assert_nothing_is_left();
}

#define HOSTED(test) cmocka_unit_test_setup_teardown(test, open_host, close_host)

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED(on_its_own_thread_it_plays_edits_and_saves_and_then_leaves_nothing),
        HOSTED(polled_by_the_host_it_reaches_the_devices_and_keeps_the_state),
        HOSTED(other_threads_take_turns_with_it),
        HOSTED(a_start_that_fails_says_why_and_leaves_nothing),
        HOSTED(the_panel_opens_and_closes_at_any_time_and_leaves_no_key_or_signal_changed),
        HOSTED(on_request_loopback_needs_a_token_too_which_is_new_each_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
