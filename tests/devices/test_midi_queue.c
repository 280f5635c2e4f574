#include "support/test.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include "base/clock.h"
#include "devices/alsa/midi_decoder.h"
#include "devices/block_clock.h"
#include "devices/midi_queue.h"

enum {
    RATE_HZ = 50000,
    FRAME_NS = NS_PER_S / RATE_HZ,
    BLOCK_FRAMES = 250,
    BLOCK_NS = BLOCK_FRAMES * FRAME_NS
};

static MidiQueue *queue;
static PadloomMidiEvent events[MIDI_QUEUE_CAPACITY];

static int set_up(void **state)
{
    queue = midi_queue_new();
    *state = alsa_midi_decoder_new(queue);
    return 0;
}

static int tear_down(void **state)
{
    alsa_midi_decoder_free(*state);
    midi_queue_free(queue);
    return 0;
}

static void write_short(int64_t time_ns, int status, int first, int second)
{
    midi_queue_write(queue, time_ns, (const uint8_t[]){(uint8_t)status, (uint8_t)first, (uint8_t)second}, 3);
}

static size_t read_block(int64_t due_ns)
{
    return midi_queue_read(queue, due_ns, BLOCK_FRAMES, RATE_HZ, events, MIDI_QUEUE_CAPACITY);
}

#define assert_message(event, literal)                                    \
    do {                                                                  \
        assert_int_equal((event).size, sizeof(literal) - 1);              \
        assert_memory_equal((event).bytes, literal, sizeof(literal) - 1); \
    } while (0)

TEST(events_keep_their_spacing_though_the_audio_thread_wakes_unevenly)
{
    enum { SPACING_FRAMES = 137, COUNT = 1000, MOST_JITTER_NS = 3 * NS_PER_MS };
    for (int64_t i = 0; i < COUNT; i++)
        write_short(NS_PER_S + i * SPACING_FRAMES * FRAME_NS, 0x90, 60, 100);
    BlockClock clock = {0};
    int64_t previous_frame = -1, heard = 0;
    for (int64_t block = 0; heard < COUNT; block++) {
        int64_t now_ns = NS_PER_S + block * BLOCK_NS + block * 7919 % 11 * MOST_JITTER_NS / 10;
        size_t count = read_block(block_clock_advance(&clock, now_ns, BLOCK_NS));
        for (size_t i = 0; i < count; i++, heard++) {
            int64_t frame = block * BLOCK_FRAMES + events[i].frame;
            assert_in_range(events[i].frame, 0, BLOCK_FRAMES - 1);
            if (previous_frame >= 0) /* The jitter is 150 frames; 25 is half a millisecond. */
                assert_near(frame - previous_frame, SPACING_FRAMES, 25);
            previous_frame = frame;
        }
    }
}

TEST(the_block_clock_follows_drift_and_restarts_after_a_stall)
{
    BlockClock clock = {0};
    int64_t now_ns = NS_PER_S;
    for (int block = 0; block < 10000; block++) {
        now_ns += BLOCK_NS + (block < 5000 ? 1 : -1) * BLOCK_NS / 1000;
        assert_between(now_ns - block_clock_advance(&clock, now_ns, BLOCK_NS), 0, 0.5 * NS_PER_MS);
    }
    assert_int_equal(block_clock_advance(&clock, now_ns + NS_PER_S, BLOCK_NS), now_ns + NS_PER_S);
}

TEST(late_events_come_first_and_early_ones_wait)
{
    write_short(0, 0x90, 1, 1);
    write_short(NS_PER_S - 1, 0x90, 2, 1);
    write_short(NS_PER_S, 0x90, 3, 1);
    assert_int_equal(read_block(NS_PER_S), 2);
    assert_int_equal(events[0].frame, 0);
    assert_int_equal(events[1].frame, BLOCK_FRAMES - 1);
    assert_int_equal(read_block(NS_PER_S + BLOCK_NS), 1);
    assert_message(events[0], "\x90\x03\x01");
}

TEST(a_full_queue_keeps_note_offs_pedals_and_bend_ahead_of_newer_notes)
{
    for (int i = 0; i < MIDI_QUEUE_CAPACITY; i++)
        write_short(0, 0x90, 60, 100);
    write_short(0, 0x80, 60, 0);
    write_short(0, 0x90, 61, 100);
    write_short(0, 0x9F, 62, 0);
    write_short(0, 0xB0, 64, 127);
    write_short(0, 0xB0, 64, 0);
    write_short(0, 0xE0, 0, 64);
    assert_false(midi_queue_catch_up(queue, 0));
    assert_int_equal(read_block(1), MIDI_QUEUE_CAPACITY);

    write_short(0, 0x90, 60, 99);
    assert_int_equal(read_block(1), 5);
    assert_message(events[0], "\x80\x3C\x00");
    assert_message(events[1], "\xB0\x40\x00");
    assert_message(events[2], "\xE0\x00\x40");
    assert_message(events[3], "\x9F\x3E\x00");
    assert_message(events[4], "\x90\x3C\x63");
}

TEST(sysex_passes_whole_or_not_at_all)
{
    static uint8_t sysex[MIDI_MAX_MESSAGE_BYTES + 1];
    for (size_t i = 0; i < sizeof sysex; i++)
        sysex[i] = (uint8_t)(i ? i % 127 : 0xF0);
    midi_queue_write(queue, 0, sysex, sizeof sysex);
    for (int i = 0; i < 20; i++) /* Nine fit, and the start of a tenth. */
        midi_queue_write(queue, 0, sysex, MIDI_MAX_MESSAGE_BYTES);
    size_t whole = 0;
    for (size_t count = read_block(1); count > 0; count = read_block(1)) {
        for (size_t i = 0; i < count; i++, whole++) {
            assert_int_equal(events[i].size, MIDI_MAX_MESSAGE_BYTES);
            assert_memory_equal(events[i].bytes, sysex, MIDI_MAX_MESSAGE_BYTES);
        }
    }
    assert_int_equal(whole, 9);
    write_short(0, 0x90, 60, 100);
    assert_int_equal(read_block(1), 1);
    assert_message(events[0], "\x90\x3C\x64");
}

static void *flood(void *done)
{
    for (int i = 0; i < 200000; i++) {
        write_short(0, 0x90, i % 128, 100);
        write_short(0, 0x80, i % 128, 0);
    }
    while (!midi_queue_catch_up(queue, 0))
        sched_yield();
    atomic_store((atomic_bool *)done, true);
    return NULL;
}

TEST(a_flood_from_another_thread_leaves_no_key_down)
{
    atomic_bool done = false;
    pthread_t writer;
    pthread_create(&writer, NULL, flood, &done);
    bool down[128] = {false};
    size_t total = 0;
    for (bool more = true; more;) {
        bool writing = !atomic_load(&done);
        size_t count = midi_queue_read(queue, 1, BLOCK_FRAMES, RATE_HZ, events, 7);
        for (size_t i = 0; i < count; i++, total++)
            down[events[i].bytes[1]] = events[i].bytes[0] == 0x90;
        more = writing || count > 0;
    }
    pthread_join(writer, NULL);
    assert_above(total, MIDI_QUEUE_CAPACITY);
    assert_null(memchr(down, true, sizeof down));
}

TEST(sequencer_events_become_whole_messages)
{
    snd_seq_event_t event = {0};
    snd_seq_ev_set_noteon(&event, 2, 60, 100);
    alsa_midi_decoder_take(*state, &event, 0);
    alsa_midi_decoder_take(*state, &event, 0);
    event.type = SND_SEQ_EVENT_PORT_SUBSCRIBED;
    alsa_midi_decoder_take(*state, &event, 0);
    snd_seq_ev_set_controller(&event, 0, 1, 0x101);
    event.type = SND_SEQ_EVENT_CONTROL14;
    alsa_midi_decoder_take(*state, &event, 0);
    assert_int_equal(read_block(1), 4);
    assert_message(events[0], "\x92\x3C\x64");
    assert_message(events[1], "\x92\x3C\x64");
    assert_message(events[2], "\xB0\x01\x02");
    assert_message(events[3], "\xB0\x21\x01");
}

static void take_from(AlsaMidiDecoder *decoder, int sender, int type, int number, int value)
{
    snd_seq_event_t event = {.source.client = (unsigned char)sender};
    if (type == SND_SEQ_EVENT_NOTEON)
        snd_seq_ev_set_noteon(&event, 2, number, value);
    else
        snd_seq_ev_set_controller(&event, 2, number, value);
    alsa_midi_decoder_take(decoder, &event, 0);
}

TEST(a_sender_that_goes_lifts_only_what_it_alone_holds)
{
    take_from(*state, 20, SND_SEQ_EVENT_NOTEON, 60, 100);
    take_from(*state, 24, SND_SEQ_EVENT_NOTEON, 60, 100);
    take_from(*state, 24, SND_SEQ_EVENT_NOTEON, 61, 100);
    take_from(*state, 24, SND_SEQ_EVENT_NOTEON, 62, 100);
    take_from(*state, 24, SND_SEQ_EVENT_NOTEON, 62, 0);
    take_from(*state, 24, SND_SEQ_EVENT_CONTROLLER, 64, 127);
    assert_int_equal(read_block(1), 6);
    alsa_midi_decoder_release(*state, (snd_seq_addr_t){.client = 24}, 0);
    assert_int_equal(read_block(1), 2);
    assert_memory_equal(events[0].bytes, "\x82\x3D\x00", 3);
    assert_memory_equal(events[1].bytes, "\xB2\x40\x00", 3);
    alsa_midi_decoder_release(*state, (snd_seq_addr_t){.client = 20}, 0);
    assert_int_equal(read_block(1), 1);
    assert_memory_equal(events[0].bytes, "\x82\x3C\x00", 3);
}

static void take_fragment(AlsaMidiDecoder *decoder, int sender, const char *bytes)
{
    char copy[8];
    snd_seq_event_t event = {.source.client = (unsigned char)sender};
    snd_seq_ev_set_sysex(&event, strlen(bytes), memcpy(copy, bytes, strlen(bytes)));
    alsa_midi_decoder_take(decoder, &event, 0);
}

TEST(sysex_fragments_are_joined_for_each_sender)
{
    take_fragment(*state, 20, "\x09\xF7"); /* An end with no start. */
    take_fragment(*state, 20, "\xF0\x01");
    take_fragment(*state, 24, "\xF0\x02");
    take_fragment(*state, 20, "\x03\xF7");
    take_fragment(*state, 24, "\x04\xF7");
    take_fragment(*state, 20, "\xF0"); /* One that is too long. */
    for (int i = 0; i < MIDI_MAX_MESSAGE_BYTES; i++)
        take_fragment(*state, 20, "\x05");
    take_fragment(*state, 20, "\xF7");
    assert_int_equal(read_block(1), 2);
    assert_message(events[0], "\xF0\x01\x03\xF7");
    assert_message(events[1], "\xF0\x02\x04\xF7");
}

TEST(releasing_all_lifts_pedals_and_keys_on_every_channel)
{
    midi_queue_release_all(queue, 0);
    assert_int_equal(read_block(1), 3 * 16);
    assert_message(events[0], "\xB0\x40\x00");
    assert_message(events[3 * 16 - 1], "\xBF\x7B\x00");
}

#define WITH_QUEUE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_QUEUE(events_keep_their_spacing_though_the_audio_thread_wakes_unevenly),
        WITH_QUEUE(the_block_clock_follows_drift_and_restarts_after_a_stall),
        WITH_QUEUE(late_events_come_first_and_early_ones_wait),
        WITH_QUEUE(a_full_queue_keeps_note_offs_pedals_and_bend_ahead_of_newer_notes),
        WITH_QUEUE(sysex_passes_whole_or_not_at_all),
        WITH_QUEUE(a_flood_from_another_thread_leaves_no_key_down),
        WITH_QUEUE(sequencer_events_become_whole_messages),
        WITH_QUEUE(a_sender_that_goes_lifts_only_what_it_alone_holds),
        WITH_QUEUE(sysex_fragments_are_joined_for_each_sender),
        WITH_QUEUE(releasing_all_lifts_pedals_and_keys_on_every_channel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
