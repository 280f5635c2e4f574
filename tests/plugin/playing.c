/* MIDI, ports and the transport, through the plug-in. */
#include <lv2/time/time.h>
#include <math.h>
#include <stdlib.h>

#include "dsp/random.h"
#include "plugin/host.h"
#include "plugin/lv2/names.h"

#define TICKING SINE_STATE "[part/1/seq]\nmode = steps\nstep = 1\nnotes = A4\ngates = 0.2\n"

TEST(it_starts_on_the_default_patch_as_the_library_plays_it)
{
    Host *host = host_new(RATE, NULL);
    Player *player = player_new("part/1/patch=default");
    HOST_SEND(host, 0, 0x95, 60, 100);
    SEND(player, 0x95, 60, 100);
    Sound sound = host_run(host, 0.5);
    player_run(player, 0.5);
    assert_above(level_db(sound), -50);
    for (int side = LEFT; side <= RIGHT; side++)
        assert_memory_equal(host->channels[side], player->channels[side], sound.frames * sizeof(float));
    assert_int_equal(host->said.count, 0);
    player_free(player);
    host_free(host);
}

TEST(it_refuses_a_host_that_lacks_the_map_or_has_a_rate_out_of_range)
{
    const LV2_Descriptor *lv2 = lv2_descriptor(0);
    assert_null(lv2_descriptor(1));
    assert_null(lv2->instantiate(lv2, RATE, "", (const LV2_Feature *[]){NULL}));
    assert_null(host_new(8000, NULL));
    assert_null(host_new(384000, NULL));
}

TEST(with_no_table_built_notes_are_on_time_at_the_start_and_after_a_program_change)
{
    Host *host = host_new(RATE, SINE_STATE);
    HOST_SEND(host, 0, 0x90, 69, 100);
    HOST_SEND(host, 100, 0x80, 69, 0);
    assert_between(first_sound(host_run(host, 0.2)), 0, 1);
    HOST_SEND(host, 50, 0xC0, 33);
    HOST_SEND(host, 50, 0x90, 40, 100);
    assert_between(first_sound(host_run(host, 0.1)), 50, 52);
    char *text = host_save(host);
    assert_says(text, "Marimba");
    free(text);
    host_free(host);
}

TEST(mpe_and_system_exclusive_messages_arrive)
{
    Host *host = host_new(RATE, SINE_STATE "[mpe]\nlower = 15\n");
    HOST_SEND(host, 0, 0xEF, 0, 80);
    HOST_SEND(host, 0, 0x9F, 57, 100);
    assert_near(cents_between(pitch_hz(slice(host_run(host, 0.6), 0.1, 0.5)), 440), 0, 0.5);
    HOST_SEND(host, 0, 0xF0, 0x7F, 0x7F, 0x04, 0x04, 0, 64 + 7, 0xF7);
    assert_pitch(host_key_hz(host, 69), key_hz(76));
    host_free(host);
}

/* More events come at once than the plug-in lists at a time. The ports move at 8,192 frames. */
static Host *play_in_blocks(uint32_t (*choose)(Random *))
{
    enum { FRAMES = 3 * 8192, NOTE_FRAMES = 1500, FLOOD = 300 };
    Host *host = host_new(RATE, "[pad]\nwave = saw\ntable_size = 8192\n[filter]\ntype = lowpass\n"
                                "[fx/1]\npreset = room\n[filter_lfo]\ndepth = 1\nsync = 0.25\n");
    Random random = 5;
    host_send_position(host, 0, LV2_TIME__speed, 1.0, LV2_TIME__beatsPerMinute, 133.0, NULL);
    for (uint32_t at = 0, frames = 0; at < FRAMES; at += frames) {
        frames = (uint32_t)fmin(choose(&random), 8192 - at % 8192);
        host->controls[CONTROL_cutoff] = host->controls[CONTROL_spread] = at < 8192 ? 0.5F : -1;
        for (uint32_t frame = at; frame < at + frames; frame++) {
            for (int i = 0; frame == 2000 && i < FLOOD; i++)
                HOST_SEND(host, frame - at, 0xB0, 74, i % 128);
            if (frame % NOTE_FRAMES == 0)
                HOST_SEND(host, frame - at, 0x90, 40 + 3 * frame / NOTE_FRAMES, 100);
            if (frame == 20001)
                HOST_SEND(host, frame - at, 0xC0, 33);
        }
        host_run_block(host, frames);
    }
    return host;
}

static uint32_t longest(Random *random) /* NOLINT(readability-non-const-parameter): as its siblings */
{
    (void)random;
    return 8192;
}

static uint32_t none_or_one(Random *random)
{
    return random_next(random) >> 20 & 1;
}

static uint32_t any_length(Random *random)
{
    return (random_next(random) >> 20) % 700;
}

TEST(blocks_of_any_length_give_the_same_samples)
{
    Host *first = play_in_blocks(longest);
    assert_between(level_db((Sound){first->channels[LEFT], first->frames, RATE}), -30, 0);
    for (int i = 0; i < 2; i++) {
        Host *other = play_in_blocks(i ? none_or_one : any_length);
        for (int side = LEFT; side <= RIGHT; side++)
            assert_memory_equal(other->channels[side], first->channels[side], first->frames * sizeof(float));
        host_free(other);
    }
    host_free(first);
}

TEST(every_port_reaches_its_offset)
{
    static const char *const paths[] = {
#define GROUP(symbol, name)
#define CONTROL(symbol, name) "offset/" #symbol,
#include "plugin/controls.def"
    };
    static const char patch[] =
        "[pad]\nwave = saw\ntable_size = 4096\nmorph_wave = square\nvowel = a\n[filter]\ntype = lowpass\n"
        "[amp_env]\nsustain = 0.5\ndecay = 0.02\n[fx/1]\ntype = reverb\n[fx/2]\ntype = echo\n[fx/3]\ntype = "
        "chorus\n"
        "[layer/2]\nsource = add\nadd/1/modulator/type = ring\n";
    Host *host = host_new(RATE, patch);
    Player *player = player_new("");
    assert_true(padloom_load_text(player->synth, patch));
    for (int i = 0; i < CONTROL_COUNT; i++) {
        host->controls[i] = (float)(i % 2 ? i + 1 : -i - 1) / 64;
        player_set(player, "%s=%.9g", paths[i], host->controls[i]);
    }
    HOST_SEND(host, 0, 0x90, 60, 100);
    SEND(player, 0x90, 60, 100);
    Sound sound = host_run(host, 0.2);
    assert_above(level_db(sound), -60);
    assert_memory_equal(sound.samples, player_run(player, 0.2).samples, sound.frames * sizeof(float));
    player_free(player);
    host_free(host);
}

TEST(a_port_holds_through_states_presets_programs_and_bad_values_and_changes_no_state)
{
    Host *host = host_new(RATE, SINE_STATE);
    char *before = host_save(host);
    host->controls[CONTROL_tune] = 50;
    assert_pitch(host_key_hz(host, 69), key_hz(69.5));
    char *after = host_save(host);
    assert_string_equal(after, before);
    assert_int_equal(host->change_count, 0);
    HOST_SEND(host, 0, 0xC0, 33);
    host_run(host, 0.01);
    host_restore_text(host, SETUP_URI, SINE_STATE);
    assert_pitch(host_key_hz(host, 69), key_hz(69.5));
    host_restore_text(host, PATCH_URI, SINE_STATE "[pitch]\ncoarse = 2\n");
    host->controls[CONTROL_tune] = NAN;
    assert_pitch(host_key_hz(host, 69), key_hz(71.5));
    host->controls[CONTROL_tune] = -INFINITY;
    assert_pitch(host_key_hz(host, 69), key_hz(70));
    free(before);
    free(after);
    host_free(host);
}

/* A step sounds on each quarter note. */
static void assert_next_steps(Host *host, double first_s, double apart_s)
{
    Sound sound = host_run(host, first_s + 1.5 * apart_s);
    assert_near(first_sound(sound) / (double)RATE, first_s, 1e-4);
    assert_near(first_sound(slice(sound, first_s + apart_s / 2, apart_s)) / (double)RATE, apart_s / 2, 1e-4);
    host_send_position(host, 0, LV2_TIME__speed, 0.0, NULL);
    assert_int_equal(sound_end(slice(host_run(host, 1), 0.2, 0.8)), 0);
}

TEST(the_sequencer_follows_the_hosts_tempo_and_place_however_they_are_given)
{
    Host *host = host_new(RATE, TICKING);
    host_send_position(host, 0, LV2_TIME__speed, 0.0, LV2_TIME__beatsPerMinute, 150.0, NULL);
    assert_int_equal(sound_end(host_run(host, 0.5)), 0);
    host_send_position(host, 240, LV2_TIME__speed, 1.0, LV2_TIME__bar, 3.0, LV2_TIME__barBeat, 1.75, NULL);
    assert_next_steps(host, 0.005 + 0.1, 0.4);
    assert_near(host_get(host, "status/tempo"), 150, 0);
    host_send_position(host, 0, LV2_TIME__speed, 1.0, LV2_TIME__frame, 0.6 * RATE, NULL);
    assert_next_steps(host, 0.2, 0.4);
    host_send_position(host, 0, LV2_TIME__speed, 1.0, LV2_TIME__beat, 8.25, LV2_TIME__beatsPerMinute, NAN,
                       NULL);
    assert_next_steps(host, 0.3, 0.4);
    host_send_position(host, 0, LV2_TIME__speed, 1.0, LV2_TIME__beatsPerMinute, 240.0, LV2_TIME__beatUnit,
                       8.0, LV2_TIME__beatsPerBar, 7.0, LV2_TIME__bar, 1.0, LV2_TIME__barBeat, 0.0, NULL);
    assert_next_steps(host, 0.25, 0.5);
    host_free(host);
}

TEST(deactivating_ends_notes_pedals_and_tails_and_the_next_note_is_on_time)
{
    Host *host = host_new(RATE, SINE_STATE "[fx/1]\npreset = hall\n");
    HOST_SEND(host, 0, 0xB0, 64, 127);
    HOST_SEND(host, 0, 0x90, 60, 100);
    assert_above(level_db(host_run(host, 0.3)), -40);
    host_reactivate(host);
    HOST_SEND(host, 200, 0x90, 69, 100);
    HOST_SEND(host, 250, 0x80, 69, 0);
    assert_between(first_sound(host_run(host, 0.2)), 200, 201);
    assert_int_equal(host_get(host, "status/voices"), 0);
    host_free(host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_starts_on_the_default_patch_as_the_library_plays_it),
        cmocka_unit_test(it_refuses_a_host_that_lacks_the_map_or_has_a_rate_out_of_range),
        cmocka_unit_test(with_no_table_built_notes_are_on_time_at_the_start_and_after_a_program_change),
        cmocka_unit_test(mpe_and_system_exclusive_messages_arrive),
        cmocka_unit_test(blocks_of_any_length_give_the_same_samples),
        cmocka_unit_test(every_port_reaches_its_offset),
        cmocka_unit_test(a_port_holds_through_states_presets_programs_and_bad_values_and_changes_no_state),
        cmocka_unit_test(the_sequencer_follows_the_hosts_tempo_and_place_however_they_are_given),
        cmocka_unit_test(deactivating_ends_notes_pedals_and_tails_and_the_next_note_is_on_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
