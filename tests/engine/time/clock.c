/* When a sequencer's steps fall, under each kind of clock. */
#include <math.h>
#include <stdlib.h>

#include "dsp/random.h"
#include "support/player.h"

#define CLICKS                                                                                        \
    "pad/table_size=4096; amp_env/attack=0; amp_env/release=0.001; master/limiter=off; seq/notes=A5;" \
    "seq/gates=0.1;"

enum { MOST_ONSETS = 8192, LONGEST_BLOCK = 8192, GAP_FRAMES = 16, LONG_RUN_S = IS_EMULATED ? 20 : 600 };
enum { CLOCK = 0xF8, START = 0xFA, CONTINUE = 0xFB, STOP = 0xFC, SONG_POSITION = 0xF2 };

/* Keeps only the frames at which notes start. */
static struct {
    Player *player;
    long frame, last_sound, delay;
    int count;
    long onsets[MOST_ONSETS];
} tape;

static Player *begin(int rate_hz, int block_frames, const char *settings)
{
    Player *keyed = player_new_as(PADLOOM_OFFLINE, rate_hz, 1, CLICKS);
    player_press(keyed, 81);
    tape.delay = (long)first_sound(player_run(keyed, 0.01)); /* An attack begins with a zero. */
    player_free(keyed);
    tape.player = player_new_as(PADLOOM_OFFLINE, rate_hz, 1, CLICKS "seq/mode=steps");
    player_set(tape.player, "%s", settings);
    tape.player->block_frames = block_frames;
    tape.frame = tape.count = 0;
    tape.last_sound = -2L * GAP_FRAMES;
    return tape.player;
}

static void run_until(long end)
{
    static float left[LONGEST_BLOCK], right[LONGEST_BLOCK];
    while (tape.frame < end) {
        long frames =
            end - tape.frame < tape.player->block_frames ? end - tape.frame : tape.player->block_frames;
        padloom_process(tape.player->synth, NULL, 0, left, right, (uint32_t)frames);
        for (int i = 0; i < frames; i++, tape.frame++) {
            if (left[i] == 0)
                continue;
            if (tape.frame - tape.last_sound > GAP_FRAMES && tape.count < MOST_ONSETS)
                tape.onsets[tape.count++] = tape.frame - tape.delay;
            tape.last_sound = tape.frame;
        }
    }
}

static void assert_onset(int index, double frame, double tolerance)
{
    assert_in_range(index, 0, tape.count - 1);
    if (fabs((double)tape.onsets[index] - frame) > tolerance + 1e-4)
        fail_msg("step %d is at frame %ld, not %.2f", index, tape.onsets[index], frame);
}

TEST(steps_land_on_their_frame_for_ten_minutes)
{
    static const struct {
        int rate_hz, block_frames, seconds;
        const char *settings;
        double step_s, swing;
    } cases[] = {
        {44100, 8191, LONG_RUN_S, "master/tempo=133.7; seq/step=1/3", 60 / 133.7 / 3, 0.5},
        {22051, 61, LONG_RUN_S, "master/tempo=97.123; seq/step=2/7; seq/swing=2/3", 60 / 97.123 * 2 / 7,
         2. / 3},
        {192000, 1000, LONG_RUN_S, "master/tempo=61.1; seq/step=0.7", 60 / 61.1 * 0.7, 0.5},
        {48000, 1, 2, "master/tempo=399.9; seq/step=1/5; seq/swing=0.3", 60 / 399.9 / 5, 0.3},
    };
    for (int i = 0; i < 4; i++) {
        Player *player = begin(cases[i].rate_hz, cases[i].block_frames, cases[i].settings);
        run_until((long)cases[i].seconds * cases[i].rate_hz);
        assert_near(tape.count, cases[i].seconds / cases[i].step_s, 1.5);
        for (int step = 0; step < tape.count; step++)
            assert_onset(
                step, (step + step % 2 * (2 * cases[i].swing - 1)) * cases[i].step_s * cases[i].rate_hz, 0.5);
        player_free(player);
    }
}

TEST(steps_stay_on_their_frame_through_thousands_of_tempo_changes)
{
    Player *player = begin(44100, 777, "seq/step=1/3");
    Random random = 3;
    long double beat = 0;
    int step = 0;
    for (int change = 0; tape.frame < 44100L * LONG_RUN_S; change++) {
        int draw = (int)(random_next(&random) % 600000);
        int beat_us = 300000 + draw, milli_bpm = 70000 + draw / 6;
        if (change % 2)
            SEND(player, 0xFF, 0x51, 3, beat_us >> 16, beat_us >> 8 & 255, beat_us & 255);
        else
            player_set(player, "master/tempo=%d.%03d", milli_bpm / 1000, milli_bpm % 1000);
        long double beat_frames = 44100 * (change % 2 ? beat_us / 1e6L : 60000.0L / milli_bpm);
        long start = tape.frame, frames = 1000 + (long)(random_next(&random) % 9000);
        run_until(start + frames);
        /* One that straddles a change is heard a frame into the next tempo. */
        for (; step < tape.count; step++)
            assert_onset(step, (double)(start + (step / 3.0L - beat) * beat_frames),
                         tape.onsets[step] > start ? 0.5 : 3);
        beat += frames / beat_frames;
    }
    assert_near(tape.count, (double)(3 * beat), 1);
    player_free(player);
}

TEST(the_play_switch_stops_the_steps_and_starts_them_from_the_top)
{
    Player *player = begin(RATE, 128, "seq/notes=A5 . . A5 .; seq/gates=0.9");
    run_until(1000);
    player_set(player, "master/play=off");
    run_until(40001);
    assert_in_range(tape.last_sound, 1000, 1400);
    player_set(player, "master/play=on");
    run_until(60000);
    assert_int_equal(tape.count, 3);
    assert_onset(1, 40001, 0);
    assert_onset(2, 58001, 0);
    player_free(player);
}

/* One each 1,000 frames, which is 120 BPM, from the present frame. */
static void send_clocks(int count, int jitter_frames)
{
    Random random = 7;
    long start = tape.frame;
    for (int clock = 0; clock < count; clock++) {
        long jitter = lroundf((float)jitter_frames * random_bipolar(&random));
        run_until(start + 1000L * clock + jitter);
        SEND(tape.player, CLOCK);
    }
    run_until(start + 1000L * count);
}

TEST(steps_between_jittery_midi_clocks_stay_within_the_jitter)
{
    enum { JITTER_FRAMES = 48, BEATS = LONG_RUN_S / 5 };
    Player *player = begin(RATE, 256, "master/clock=midi; master/tempo=50; seq/step=1/5");
    send_clocks(48, JITTER_FRAMES);
    assert_int_equal(tape.count, 0);
    SEND(player, START);
    send_clocks(24 * BEATS, JITTER_FRAMES);
    assert_int_equal(tape.count, 5 * BEATS);
    for (int step = 0; step < tape.count; step++)
        assert_onset(step, 48000 + 4800 * step, JITTER_FRAMES + 3);
    player_free(player);
}

TEST(midi_stop_continue_and_song_position_move_the_steps)
{
    Player *player = begin(RATE, 256, "master/tempo=50; seq/notes=A5 . . A5 . . . .; seq/gates=0.9");
    SEND(player, START);
    send_clocks(3, 0);
    SEND(player, STOP);
    run_until(100000); /* long enough for the internal clock to take over, were it allowed to */
    assert_in_range(tape.last_sound, 3000, 3400);
    SEND(player, CONTINUE);
    send_clocks(30, 0);
    SEND(player, STOP);
    SEND(player, SONG_POSITION, 7, 1);
    run_until(140000);
    SEND(player, CONTINUE);
    send_clocks(12, 0);
    assert_int_equal(tape.count, 3);
    assert_onset(1, 115000, 0);
    assert_onset(2, 146000, 0);
    assert_near(player_get(player, "status/tempo"), 120, 0.01);
    player_free(player);
}

TEST(a_lost_midi_clock_leaves_no_note_hanging)
{
    Player *player = begin(RATE, 256, "master/clock=midi; seq/gates=8");
    SEND(player, START);
    send_clocks(3, 0);
    run_until(60000);
    assert_in_range(tape.last_sound, 26000, 26400);
    player_free(player);
}

TEST(a_clock_that_never_sends_start_only_sets_the_pace)
{
    Player *player = begin(RATE, 256, "master/tempo=50");
    send_clocks(96, 0);
    assert_int_equal(tape.count, 16);
    assert_onset(15, 90000, 0);
    player_free(player);
}

/* The host rounds its position down to a tick, as JACK's masters do. */
static void roll(bool is_rolling, double bpm, double beat, int blocks)
{
    for (int block = 0; block < blocks; block++) {
        double moved = is_rolling ? block * 250 * bpm / 60 / RATE : 0;
        padloom_set_transport(tape.player->synth, is_rolling, bpm, floor((beat + moved) * 1920) / 1920);
        run_until(tape.frame + 250);
    }
}

TEST(steps_follow_the_hosts_transport_as_it_rolls_stops_and_jumps)
{
    Player *player = begin(RATE, 250, "seq/step=1; seq/notes=A5 A5 .");
    roll(false, 131, 0, 40);
    roll(true, 131, 0, 4000);
    assert_int_equal(tape.count, 31);
    for (int i = 0; i < tape.count; i++)
        assert_onset(i, 10000 + (i + floor(i / 2.0)) * 60 * RATE / 131, 0.5);
    roll(false, 131, 45.5, 40);
    tape.count = 0;
    roll(true, 120, 1.5, 200); /* from frame 1,020,000 */
    roll(true, 120, -3, 20);
    assert_int_equal(tape.count, 2);
    assert_onset(0, 1056000, 0);
    assert_onset(1, 1070000, 0);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_land_on_their_frame_for_ten_minutes),
        cmocka_unit_test(steps_stay_on_their_frame_through_thousands_of_tempo_changes),
        cmocka_unit_test(the_play_switch_stops_the_steps_and_starts_them_from_the_top),
        cmocka_unit_test(steps_between_jittery_midi_clocks_stay_within_the_jitter),
        cmocka_unit_test(midi_stop_continue_and_song_position_move_the_steps),
        cmocka_unit_test(a_lost_midi_clock_leaves_no_note_hanging),
        cmocka_unit_test(a_clock_that_never_sends_start_only_sets_the_pace),
        cmocka_unit_test(steps_follow_the_hosts_transport_as_it_rolls_stops_and_jumps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
