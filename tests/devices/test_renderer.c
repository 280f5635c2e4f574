/* The synth is replaced by one that notes what it is given, and renders the number of each frame. The
 * recorder notes the rate. */
#include "support/test.h"

#include "base/clock.h"
#include "devices/null_output.h"
#include "devices/renderer.h"

enum { RATE_HZ = 48000, BLOCK_FRAMES = 256, MANY_EVENTS = 20000 };

struct PadloomSynth {
    uint32_t rate_hz;
    uint32_t frames, frames_at_wake;
    double tempo_bpm;
    bool is_freewheeling;
    int xruns;
    size_t event_count;
    PadloomMidiEvent events[MANY_EVENTS + 1];
};

static PadloomSynth fake;
static uint32_t recorded_rate_hz;
static bool recorder_may_wait;
static float block[2][BLOCK_FRAMES], part[2][BLOCK_FRAMES];
static float *const part_sides[] = {part[0], part[1]};

void padloom_wake(PadloomSynth *synth)
{
    (void)synth;
}

void padloom_wake_if_needed(PadloomSynth *synth)
{
    synth->frames_at_wake = synth->frames;
}

void padloom_process_parts(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count,
                           float *left, float *right, float *const *parts, int part_count, uint32_t frames)
{
    for (size_t i = 0; i < event_count; i++) {
        synth->events[synth->event_count] = events[i];
        synth->events[synth->event_count++].frame += synth->frames;
    }
    for (uint32_t i = 0; i < frames; i++) {
        left[i] = right[i] = (float)synth->frames++;
        for (int side = 0; side < 2 * part_count; side++)
            parts[side][i] = -left[i];
    }
}

void padloom_set_transport(PadloomSynth *synth, bool is_rolling, double tempo_bpm, double beat)
{
    (void)is_rolling, (void)beat;
    synth->tempo_bpm = tempo_bpm;
}

void recorder_capture(Recorder *recorder, const float *left, const float *right, uint32_t frames,
                      uint32_t rate_hz)
{
    (void)recorder, (void)left, (void)right, (void)frames;
    recorded_rate_hz = rate_hz;
}

bool padloom_set_rate(PadloomSynth *synth, uint32_t rate_hz)
{
    synth->rate_hz = rate_hz;
    return rate_hz <= PADLOOM_MAX_RATE_HZ;
}

void padloom_count_xrun(PadloomSynth *synth)
{
    synth->xruns++;
}

void padloom_set_freewheeling(PadloomSynth *synth, bool is_freewheeling)
{
    synth->is_freewheeling = is_freewheeling;
}

void recorder_set_freewheeling(Recorder *recorder, bool is_freewheeling)
{
    (void)recorder;
    recorder_may_wait = is_freewheeling;
}

static int set_up(void **state)
{
    fake.frames = 0;
    fake.event_count = 0;
    *state = renderer_new(&fake, NULL);
    return renderer_set_rate(*state, RATE_HZ) ? 0 : -1;
}

static int tear_down(void **state)
{
    renderer_free(*state);
    return 0;
}

static float render_last_sample(Renderer *renderer)
{
    renderer_begin(renderer, block[0], block[1], BLOCK_FRAMES);
    renderer_set_part_outputs(renderer, part_sides, 1);
    renderer_set_transport(renderer, (Transport){.tempo_bpm = 90});
    renderer_finish(renderer);
    return block[0][BLOCK_FRAMES - 1];
}

TEST(any_number_of_events_arrives_in_order_at_their_frames)
{
    static const uint8_t direct[] = {0x90, 60, 100}, queued[] = {0x80, 61, 0};
    midi_queue_write(renderer_queue(*state), 0, queued, sizeof queued);
    renderer_begin(*state, block[0], block[1], BLOCK_FRAMES);
    renderer_set_part_outputs(*state, part_sides, 1);
    for (uint32_t i = 0; i < MANY_EVENTS; i++)
        renderer_add_event(*state, (PadloomMidiEvent){i * BLOCK_FRAMES / MANY_EVENTS, sizeof direct, direct});
    renderer_finish(*state);

    assert_int_equal(fake.event_count, MANY_EVENTS + 1);
    assert_int_equal(fake.frames_at_wake, BLOCK_FRAMES);
    assert_memory_equal(fake.events[0].bytes, queued, sizeof queued);
    for (uint32_t i = 0; i < MANY_EVENTS; i++)
        assert_int_equal(fake.events[i + 1].frame, i * BLOCK_FRAMES / MANY_EVENTS);
    for (int i = 0; i < BLOCK_FRAMES; i++) {
        assert_near(block[1][i], i, 0);
        assert_near(part[1][i], -i, 0);
    }
}

TEST(a_new_rate_is_set_only_while_audio_leaves_the_synth_alone)
{
    assert_above(render_last_sample(*state), 1);
    renderer_announce_rate(*state, 96000);
    assert_true(renderer_follow_rate(*state));
    assert_int_equal(fake.rate_hz, RATE_HZ);

    fake.tempo_bpm = 0;
    assert_near(render_last_sample(*state), 0, 0);
    assert_near(part[1][BLOCK_FRAMES - 1], 0, 0);
    assert_near(fake.tempo_bpm, 0, 0);
    assert_int_equal(recorded_rate_hz, 96000);
    assert_int_equal(fake.frames, BLOCK_FRAMES);
    assert_true(renderer_follow_rate(*state));
    assert_int_equal(fake.rate_hz, 96000);
    assert_above(render_last_sample(*state), 1);

    renderer_announce_rate(*state, 384000);
    render_last_sample(*state);
    assert_false(renderer_follow_rate(*state));
}

TEST(freewheeling_reaches_the_synth_and_the_recorder_and_counts_no_xruns)
{
    renderer_set_freewheeling(*state, true);
    renderer_count_xrun(*state);
    assert_true(fake.is_freewheeling && recorder_may_wait);
    assert_int_equal(fake.xruns, 0);
    renderer_set_freewheeling(*state, false);
    renderer_count_xrun(*state);
    assert_false(fake.is_freewheeling || recorder_may_wait);
    assert_int_equal(fake.xruns, 1);
}

TEST(the_null_output_keeps_to_the_clock)
{
    Text why = {0};
    AudioOutput *output = null_output_open(&(AudioRequest){NULL, RATE_HZ, BLOCK_FRAMES}, &why);
    int64_t start_ns = clock_now_ns();
    assert_true(output->start(output, *state, &why));
    clock_sleep_until(start_ns + NS_PER_S);
    output->close(output);
    double elapsed_s = (double)(clock_now_ns() - start_ns) / NS_PER_S;
    /* A busy machine can only make it slower. */
    assert_between(fake.frames, 0.55 * RATE_HZ, elapsed_s * RATE_HZ + BLOCK_FRAMES + 1);
}

#define WITH_RENDERER(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_RENDERER(any_number_of_events_arrives_in_order_at_their_frames),
        WITH_RENDERER(a_new_rate_is_set_only_while_audio_leaves_the_synth_alone),
        WITH_RENDERER(freewheeling_reaches_the_synth_and_the_recorder_and_counts_no_xruns),
        WITH_RENDERER(the_null_output_keeps_to_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
