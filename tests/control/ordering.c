/* Whatever follows a program change acts on the new patch, in order, however long the load takes. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "control/remote/remote.h"
#include "support/live.h"

enum {
    SINE = 0,
    OCTAVE_UP = 1,
    MONO = 2,
    LEGATO = 3,
    FIRST_OTHER_SOURCE = 4,
    PROGRAMS = 8,
    CUTOFF_NRPN = 12 << 7 | 1
};

static Player *new_player(PadloomMode mode, const char *settings)
{
    Player *player = player_new_as(mode, RATE, 1, "");
    live_add_bank(player);
    player_midi(player, 0xC0, SINE, 0);
    player_set(player, "%s", settings);
    live_settle(player);
    return player;
}

TEST(a_key_just_after_a_program_change_sounds_with_every_source)
{
    for (int program = FIRST_OTHER_SOURCE; program < PROGRAMS; program++) {
        Player *player = new_player(PADLOOM_LIVE, "");
        player_midi(player, 0xC0, program, 0);
        player_press(player, 69);
        assert_true(peak_of(player_run(player, 0.02)) == 0);
        padloom_poll(player->synth);
        player_run(player, 0.01);
        live_settle(player);
        assert_near(level_db(player_hear(player, 0.1, 0.5)), -20, 4);
        player_free(player);
    }
}

TEST(a_short_note_keeps_its_length_however_slow_the_load)
{
    for (int delay_ms = 15; delay_ms < 3000; delay_ms *= 3) {
        Player *player = new_player(PADLOOM_LIVE, "");
        player_midi(player, 0xC0, OCTAVE_UP, 0);
        player_press(player, 69);
        player_run(player, 0.01);
        player_lift(player, 69);
        assert_true(peak_of(player_run(player, delay_ms / 1000.0)) == 0);
        live_settle(player);
        Sound sound = player_run(player, 0.1);
        assert_near((double)(sound_end(sound) - first_sound(sound)) / RATE, 0.01 + LIVE_RELEASE_S, 0.003);
        assert_near(cents_between(pitch_hz(slice(sound, 0.001, 0.009)), 880), 0, 30);
        player_free(player);
    }
}

TEST(the_pedal_holds_a_short_note_that_waited)
{
    Player *player = new_player(PADLOOM_LIVE, "");
    player_control(player, 64, 127);
    player_midi(player, 0xC0, OCTAVE_UP, 0);
    player_press(player, 69);
    player_run(player, 0.01);
    player_lift(player, 69);
    live_settle(player);
    assert_near(tone_db(player_hear(player, 1, 0.2), 880), -20, 0.1);
    player_control(player, 64, 0);
    assert_true(peak_of(player_hear(player, 0.02, 0.1)) == 0);
    player_free(player);
}

TEST(an_edit_just_after_a_program_change_is_made_to_the_new_patch)
{
    Player *player = new_player(PADLOOM_LIVE, "");
    player_midi(player, 0xC0, OCTAVE_UP, 0);
    player_run(player, 0.001);
    player_nrpn(player, CUTOFF_NRPN, 0, -1);
    player_midi(player, 0xC0, MONO, 0);
    player_nrpn(player, CUTOFF_NRPN, 127, -1);
    player_set(player, "amp/volume=-7");
    live_settle(player);
    assert_int_equal(player_get(player, "play/mode"), PLAY_MONO);
    assert_int_equal(player_get(player, "filter/cutoff"), 40000);
    player_press(player, 69);
    assert_near(level_db(player_hear(player, 0.05, 0.1)), -27, 0.1);
    player_free(player);
}

TEST(the_same_program_again_costs_nothing_until_the_patch_is_edited)
{
    Player *player = new_player(PADLOOM_LIVE, "");
    const Instrument *instrument = player->synth->sync->engine->parts[0].instrument;
    player_midi(player, 0xC0, SINE, 0);
    player_press(player, 69);
    assert_below(first_sound(player_run(player, 0.01)), 2);
    live_settle(player);
    assert_ptr_equal(player->synth->sync->engine->parts[0].instrument, instrument);

    const char *const edits[] = {"amp/volume=-9", "pad/harmonics=1 1", "patch/name=Other", NULL};
    for (int i = 0; i < 4; i++) {
        char before[64], after[64];
        const char *path = (const char *[]){"amp/volume", "pad/harmonics", "patch/name", "filter/cutoff"}[i];
        padloom_get(player->synth, path, before, sizeof before);
        if (edits[i])
            player_set(player, "%s", edits[i]);
        else
            player_nrpn(player, CUTOFF_NRPN, 3, -1);
        player_midi(player, 0xC0, SINE, 0);
        live_settle(player);
        padloom_get(player->synth, path, after, sizeof after);
        assert_string_equal(after, before);
    }
    player_free(player);
}

TEST(a_note_belongs_to_the_patch_that_it_began_with)
{
    for (int mode = PADLOOM_LIVE; mode <= PADLOOM_OFFLINE; mode++) {
        Player *player = new_player((PadloomMode)mode, "");
        for (int i = 0; i < 3; i++)
            player_press(player, (int[]){48, 55, 64}[i]);
        player_midi(player, 0xC0, MONO, 0);
        live_settle(player);
        player_lift(player, 64);
        player_press(player, 72);
        player_run(player, 0.05);
        player_press(player, 76);
        player_run(player, 0.05);
        player_midi(player, 0xC0, OCTAVE_UP, 0);
        live_settle(player);
        player_lift(player, 76); /* It falls back to 72, still on the mono patch. */
        player_run(player, 0.01);
        live_settle(player);
        Sound sound = player_hear(player, 0.1, 1);
        for (int i = 0; i < 3; i++)
            assert_near(tone_db(sound, key_hz((int[]){48, 55, 72}[i])), -20, 0.2);
        assert_int_equal(player_get(player, "status/voices"), 3);
        player_free(player);
    }
}

TEST(a_chord_is_not_cut_when_its_patch_turns_mono)
{
    Player *player = new_player(PADLOOM_OFFLINE, "");
    for (int key = 60; key < 66; key += 2)
        player_press(player, key);
    player_set(player, "play/mode=mono");
    player_lift(player, 64);
    player_run(player, 0.1);
    assert_int_equal(player_get(player, "status/voices"), 2);
    player_free(player);
}

TEST(other_parts_and_held_notes_do_not_wait)
{
    Player *player = new_player(PADLOOM_LIVE, "part/2/pad/bandwidth=0.1; part/2/pad/table_size=4096");
    player_press(player, 57);
    player_run(player, 0.05);
    player_midi(player, 0xC0, OCTAVE_UP, 0);
    player_lift(player, 57);
    player_press(player, 60);
    player_midi(player, 0x91, 69, 127);
    Sound sound = player_hear(player, 0.05, 0.2);
    assert_near(tone_db(sound, 440), -20, 0.1);
    assert_near(level_db(sound), -20, 0.1);
    player_free(player);
}

TEST(a_sequence_that_starts_with_a_program_change_starts_on_the_new_patch)
{
    Player *player =
        new_player(PADLOOM_LIVE, "master/play=off; seq/mode=steps; seq/notes=69; seq/step=4; seq/gates=0.01");
    player_set(player, "master/play=on");
    player_midi(player, 0xC0, OCTAVE_UP, 0);
    assert_true(peak_of(player_run(player, 0.1)) == 0);
    live_settle(player);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.002, 0.015)), 880), 0, 30);
    player_free(player);
}

TEST(a_load_that_never_ends_does_not_silence_the_part)
{
    for (int is_flooded = 0; is_flooded < 2; is_flooded++) {
        Player *player = new_player(PADLOOM_LIVE, "");
        player_midi(player, 0xC0, OCTAVE_UP, 0);
        player_press(player, 69);
        for (int i = 0; is_flooded && i < BACKLOG_BYTES / 16; i++)
            player_control(player, 2, i % 128);
        assert_near(tone_db(player_hear(player, is_flooded ? 0.05 : LONGEST_WAIT_S + 0.05, 0.1), 440), -20,
                    0.1);
        player_lift(player, 69);
        live_settle(player);
        assert_pitch(player_key_hz(player, 1, 69), 880);
        player_free(player);
    }
}

TEST(a_dial_spun_past_the_last_program_ends_on_that_one)
{
    Player *player = new_player(PADLOOM_LIVE, "");
    for (int program = 0; program < 100; program++)
        player_midi(player, 0xC0, program, 0);
    live_settle(player);
    assert_int_equal(player_get(player, "source"), SOURCE_WAVE);
    player_free(player);
}

typedef struct {
    PadloomSynth *synth;
    atomic_bool must_stop;
} Companion;

static void *keep_rendering(void *argument)
{
    Companion *companion = argument;
    float left[64], right[64];
    for (; !companion->must_stop; usleep(1000))
        padloom_process(companion->synth, NULL, 0, left, right, 64);
    return NULL;
}

static void send_midi(PadloomSynth *synth, int status, int first, int second)
{
    Fault fault;
    assert_true(remote_send_midi(synth, (uint8_t[]){status, first, second}, status == 0xC0 ? 2 : 3,
                                 REMOTE_NOW, &fault));
}

TEST(a_remote_control_s_messages_act_in_the_order_sent)
{
    Player *player = new_player(PADLOOM_LIVE, "");
    Companion audio = {player->synth, false};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, keep_rendering, &audio), 0);
    while (player->synth->audio_thread != (uintptr_t)thread)
        usleep(100);
    send_midi(player->synth, 0xC0, OCTAVE_UP, 0);
    send_midi(player->synth, 0x90, 69, 127);
    send_midi(player->synth, 0xC0, MONO, 0);
    player_set(player, "amp/volume=-7");
    send_midi(player->synth, 0x90, 57, 127);
    assert_true(padloom_load_patch(player->synth, 1, "legato"));
    audio.must_stop = true;
    pthread_join(thread, NULL);
    live_settle(player);
    Sound sound = player_hear(player, 0.1, 0.5);
    assert_near(tone_db(sound, 880), -20, 0.1);
    assert_near(tone_db(sound, 220), -27, 0.1);
    assert_int_equal(player_get(player, "play/mode"), PLAY_LEGATO);
    player_free(player);
}

static void *keep_polling(void *argument)
{
    Companion *companion = argument;
    for (; !companion->must_stop; usleep(5000))
        padloom_poll(companion->synth);
    return NULL;
}

TEST(freewheeling_every_note_starts_on_its_frame)
{
    Player *player = new_player(PADLOOM_LIVE, "master/max_load=0.0001");
    Companion control = {player->synth, false};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, keep_polling, &control), 0);
    padloom_set_freewheeling(player->synth, true);
    for (int program = 1; program < PROGRAMS; program++) {
        player_midi(player, 0xC0, program, 0);
        player_press(player, 20 + 12 * program);
        assert_below(first_sound(player_run(player, 0.02)), 3);
        player_lift(player, 20 + 12 * program);
        player_run(player, 0.2);
    }
    for (int key = 40; key < 80; key++)
        player_press(player, key);
    player_run(player, 0.2);
    control.must_stop = true;
    pthread_join(thread, NULL);
    assert_int_equal(player_get(player, "status/voices"), 40);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_key_just_after_a_program_change_sounds_with_every_source),
        cmocka_unit_test(a_short_note_keeps_its_length_however_slow_the_load),
        cmocka_unit_test(the_pedal_holds_a_short_note_that_waited),
        cmocka_unit_test(an_edit_just_after_a_program_change_is_made_to_the_new_patch),
        cmocka_unit_test(the_same_program_again_costs_nothing_until_the_patch_is_edited),
        cmocka_unit_test(a_note_belongs_to_the_patch_that_it_began_with),
        cmocka_unit_test(a_chord_is_not_cut_when_its_patch_turns_mono),
        cmocka_unit_test(other_parts_and_held_notes_do_not_wait),
        cmocka_unit_test(a_sequence_that_starts_with_a_program_change_starts_on_the_new_patch),
        cmocka_unit_test(a_load_that_never_ends_does_not_silence_the_part),
        cmocka_unit_test(a_dial_spun_past_the_last_program_ends_on_that_one),
        cmocka_unit_test(a_remote_control_s_messages_act_in_the_order_sent),
        cmocka_unit_test(freewheeling_every_note_starts_on_its_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
