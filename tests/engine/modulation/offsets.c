/* Each offset must sound as the edit to the patch that it stands for. */
#include <math.h>

#include "support/player.h"

#define SAW "pad/table_size=8192; pad/wave=saw;"
#define FILTERED SAW "filter/type=lowpass; filter/cutoff=800; filter/q=1;"
#define SWEPT FILTERED "filter_env/depth=2; filter_env/attack=0.02; filter_env/decay=0.05;"
#define SHAPED SAW "amp_env/attack=0.04; amp_env/decay=0.05; amp_env/sustain=0.5; amp_env/release=0.04;"
#define FREE SAW "amp_env/points=0 0, 0.04 1, 0.05 0.5, 0.04 0; amp_env/sustain_point=3;"
#define MACRO(n)                                                                                     \
    FILTERED "route/1/source=macro" #n "; route/1/target=filter/cutoff; route/1/amount=3; macro/" #n \
             "/value=0.5;"
#define ADDITIVE "source=add; add/1/wave=saw; add/1/unison/count=3; add/1/modulator/type=frequency;"
#define BODY SAW "pad/resonance=200 -20, 800 0, 2000 -20;"

static const struct {
    const char *patch, *offset;
    double value;
    const char *edit;
} cases[] = {
    {MACRO(1), "macro1", 1, "macro/1/value=1"},
    {MACRO(2), "macro2", -1, "macro/2/value=0"},
    {MACRO(3), "macro3", 0.5, "macro/3/value=0.75"},
    {MACRO(4), "macro4", -0.5, "macro/4/value=0.25"},
    {MACRO(5) "route/1/target=pad/bandwidth", "macro5", 1, "macro/5/value=1"},
    {MACRO(6) "route/1/target=patch/volume", "macro6", 1, "macro/6/value=1"},
    {MACRO(7) "route/1/center=0.5", "macro7", 1, "macro/7/value=1"},
    {MACRO(8), "macro8", 1, "macro/8/value=1"},
    {SAW "master/volume=-3", "level", -9, "master/volume=-12"},
    {SAW "amp/pan=0.5", "pan", -0.5, "amp/pan=-0.25"},
    {SAW, "tune", 30, "pitch/fine=30"},
    {ADDITIVE, "tune", 30, "pitch/fine=30"},
    {SAW, "velocity", -1, "amp/velocity=0"},
    {FILTERED, "cutoff", 2, "filter/cutoff=3200"},
    {MACRO(1), "cutoff", -1, "filter/cutoff=400"},
    {FILTERED, "resonance", 2, "filter/q=4"},
    {SWEPT, "filter_env", 1.5, "filter_env/depth=3.5"},
    {SWEPT, "filter_time", 1, "filter_env/attack=0.04; filter_env/decay=0.1; filter_env/release=0.2"},
    {SHAPED, "attack", 1, "amp_env/attack=0.08"},
    {SHAPED "amp_env/attack=0", "attack", 2, "amp_env/attack=0.06"},
    {SHAPED, "decay", -1, "amp_env/decay=0.025"},
    {SHAPED, "sustain", 0.5, "amp_env/sustain=0.75"},
    {SHAPED, "release", 2, "amp_env/release=0.16"},
    {FREE, "attack", 1, "amp_env/points=0 0, 0.08 1, 0.05 0.5, 0.04 0"},
    {FREE, "decay", 1, "amp_env/points=0 0, 0.04 1, 0.1 0.5, 0.04 0"},
    {FREE, "sustain", -0.5, "amp_env/points=0 0, 0.04 1, 0.05 0.25, 0.04 0"},
    {FREE, "release", 1, "amp_env/points=0 0, 0.04 1, 0.05 0.5, 0.08 0"},
    {SAW "pad/bandwidth=20", "spread", 2, "pad/bandwidth=80"},
    {"source=sub; sub/bandwidth=20", "spread", 1, "sub/bandwidth=40"},
    {ADDITIVE, "spread", 1, "add/detune=2"},
    {SAW "pad/morph_wave=square; pad/morph=0.5", "morph", 0.5, "pad/morph=0.75"},
    {BODY, "body", 1, "pad/resonance_shift=1"},
    {ADDITIVE, "fm", -0.5, "add/modulation=0.5"},
    {SAW, "vibrato", 40, "pitch_lfo/depth=40"},
    {SAW "pitch_lfo/depth=40; pitch_lfo/rate=4", "vibrato_rate", 1, "pitch_lfo/rate=8"},
    {SAW, "tremolo", 6, "amp_lfo/depth=6"},
    {FILTERED, "wah", 2, "filter_lfo/depth=2"},
    {SAW "fx/1/type=reverb; fx/1/mix=0.5", "reverb", -1, "fx/1/mix=0"},
    {SAW "send/1/type=reverb; send/1/mix=0.5; send1=1", "reverb", 1, "send/1/mix=1"},
    {SAW "insert/1/type=echo; insert/1/part=1; insert/1/mix=0.5", "echo", 0.5, "insert/1/mix=0.75"},
    {SAW "fx/1/type=flanger; fx/1/mix=0.5", "chorus", -0.5, "fx/1/mix=0.25"},
    {SAW, "width", -1, "amp/width=0"},
};

static Player *play(Player *player)
{
    player_midi(player, 0x90, 57, 90);
    player_run(player, 0.25);
    player_lift(player, 57);
    player_run(player, 0.15);
    return player;
}

/* Relative to the first's level, on both sides. */
static double difference_db(const Player *a, const Player *b)
{
    double power = 0, difference = 1e-30;
    for (int side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < a->frames; i++) {
            power += pow(a->channels[side][i], 2);
            difference += pow(a->channels[side][i] - b->channels[side][i], 2);
        }
    }
    return 10 * log10(difference / power);
}

static void set_share(Player *player, const char *path, double value)
{
    PadloomParameterId id = 0;
    assert_true(padloom_find_parameter(player->synth, path, &id));
    padloom_set_host_offset(player->synth, id, value);
}

TEST(every_offset_sounds_as_the_edit_that_it_stands_for)
{
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Player *plain = player_new(cases[i].patch), *edited = player_new(cases[i].patch),
               *offset = player_new(cases[i].patch);
        player_set(edited, "%s", cases[i].edit);
        player_set(offset, "offset/%s=%g", cases[i].offset, cases[i].value);
        double effect_db = difference_db(play(edited), play(plain)),
               error_db = difference_db(edited, play(offset));
        if (!(effect_db > -30 && error_db < -50))
            fail_msg("offset/%s for '%s': the edit changes %g dB, and the offset misses by %g dB",
                     cases[i].offset, cases[i].edit, effect_db, error_db);
        player_free(plain);
        player_free(edited);
        player_free(offset);
    }
}

TEST(an_offset_glides_under_a_held_note_and_leaves_nothing_behind)
{
    Player *player = player_new(STEADY "; route/1/source=wheel; route/1/target=amp/volume; route/1/amount=3");
    player_press(player, 69);
    player_run(player, 0.1);
    player_set(player, "offset/tune=50; offset/level=-12");
    assert_below(roughness(player_run(player, 0.02), 440), 0.001);
    Sound moved = player_hear(player, 0.1, 0.5);
    assert_pitch(pitch_hz(moved), key_hz(69.5));
    double moved_db = level_db(moved);
    player_set(player, "offset/tune=0; offset/level=0");
    Sound back = player_hear(player, 0.1, 0.5);
    assert_pitch(pitch_hz(back), 440);
    assert_near(level_db(back) - moved_db, 12, 0.1);
    player_free(player);
}

TEST(the_hosts_share_adds_to_the_setting_outlasts_loads_and_is_not_saved)
{
    Player *player = player_new(STEADY "; offset/tune=20");
    char before[1024], after[1024];
    padloom_save_text(player->synth, before, sizeof before);
    set_share(player, "offset/tune", 30);
    set_share(player, "offset/tune", NAN);
    set_share(player, "master/volume", -90);
    assert_pitch(player_key_hz(player, 1, 69), key_hz(69.5));
    padloom_save_text(player->synth, after, sizeof after);
    assert_string_equal(after, before);
    assert_true(padloom_load_text(player->synth, "[pad]\nbandwidth = 0.1\n"));
    assert_pitch(player_key_hz(player, 1, 69), key_hz(69.3));
    assert_true(padloom_set_rate(player->synth, RATE));
    assert_pitch(player_key_hz(player, 1, 69), key_hz(69.3));
    set_share(player, "offset/tune", INFINITY);
    player_set(player, "offset/tune=20");
    assert_pitch(player_key_hz(player, 1, 69), key_hz(70));
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_offset_sounds_as_the_edit_that_it_stands_for),
        cmocka_unit_test(an_offset_glides_under_a_held_note_and_leaves_nothing_behind),
        cmocka_unit_test(the_hosts_share_adds_to_the_setting_outlasts_loads_and_is_not_saved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
