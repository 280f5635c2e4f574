/* What a host needs of the public API, which alone is used here. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/busy.h"
#include "support/live.h"

static char *saved_text(Player *player)
{
    int length = padloom_save_text(player->synth, NULL, 0);
    assert_above(length, 10);
    char *text = malloc(length + 1);
    assert_int_equal(padloom_save_text(player->synth, text, length + 1), length);
    assert_int_equal(strlen(text), length);
    return text;
}

static void assert_same_sound(Player *a, Player *b)
{
    player_press(a, 69);
    player_press(b, 69);
    Sound first = player_run(a, 0.2), second = player_run(b, 0.2);
    assert_above(level_db(first), -40);
    assert_memory_equal(first.samples, second.samples, first.frames * sizeof(float));
}

TEST(the_whole_setup_comes_back_from_its_text)
{
    Player *saver = player_new(busy_settings), *loader = player_new("part/9/volume=-3; amp/volume=-20");
    player_set(saver, "patch/name=\"Caf\xC3\xA9\" # [x]");
    char *text = saved_text(saver), cut[8];
    assert_int_equal(padloom_save_text(saver->synth, cut, sizeof cut), strlen(text));
    assert_int_equal(strlen(cut), sizeof cut - 1);
    assert_true(padloom_load_text(loader->synth, text) && padloom_load_text(saver->synth, text));
    char *again = saved_text(loader);
    assert_string_equal(again, text);
    assert_same_sound(saver, loader);
    free(text);
    free(again);
    player_free(saver);
    player_free(loader);
}

static void keep_fields(void *kept, const PadloomReport *report)
{
    *(PadloomReport *)kept = (PadloomReport){.severity = report->severity, .line = report->line};
}

TEST(a_bad_text_changes_nothing_and_its_severity_is_a_field)
{
    Player *player = player_new("filter/cutoff=555");
    PadloomReport report;
    padloom_set_report_handler(player->synth, keep_fields, &report);
    const char *const texts[] = {NULL,
                                 "",
                                 "; nothing\n[master]\n",
                                 "\x1F\x8B\x08",
                                 "[filter]\ncutoff = 9\n",
                                 "[filter]\ntype = : warning: \n"};
    for (int i = 0; i < 6; i++) {
        report = (PadloomReport){0};
        assert_false(padloom_load_text(player->synth, texts[i]));
        assert_int_equal(report.severity, PADLOOM_ERROR);
        assert_int_equal(player_get(player, "filter/cutoff"), 555);
    }
    assert_int_equal(report.line, 2);
    player_midi(player, 0xC0, 127, 0);
    assert_int_equal(report.severity, PADLOOM_WARNING);
    player_free(player);
}

TEST(one_synth_goes_offline_and_back_with_its_notes)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, "pad/wave=saw"),
           *offline = player_new("pad/wave=saw");
    assert_true(padloom_set_mode(player->synth, PADLOOM_OFFLINE));
    assert_same_sound(player, offline);
    player_midi(player, 0xC0, 2, 0);
    player_midi(offline, 0xC0, 2, 0);
    assert_same_sound(player, offline);
    assert_false(padloom_set_mode(player->synth, (PadloomMode)7));

    assert_true(padloom_set_mode(player->synth, PADLOOM_LIVE));
    player_midi(player, 0xC0, 4, 0);
    assert_above(level_db(player_run(player, 0.1)), -40);
    for (int i = 0; i < 60000 && player_get(player, "status/building") > 0; i++)
        usleep(1000); /* Threads build the tables again, unasked. */
    assert_int_equal(player_get(player, "status/building"), 0);
    player_free(player);
    player_free(offline);
}

TEST(a_new_rate_does_not_bring_the_volume_back_up)
{
    Player *player = player_new(STEADY);
    player_control(player, 11, 20);
    player_control(player, 64, 127);
    assert_true(padloom_set_rate(player->synth, 44100));
    player->rate_hz = 44100;
    player_press(player, 69);
    assert_near(level_db(player_hear(player, 0.05, 0.1)), -20 + 40 * log10(20.0 / 127), 0.1);
    player_lift(player, 69);
    player_run(player, 0.1);
    assert_false(padloom_is_sounding(player->synth));
    player_free(player);
}

typedef struct {
    Player *player;
    int count, limit;
} Tally;

static bool check_parameter(void *user, const PadloomParameter *parameter)
{
    Tally *tally = user;
    char text[256];
    PadloomParameterId id = 0;
    assert_above(padloom_get(tally->player->synth, parameter->path, text, sizeof text), 0);
    assert_int_equal(padloom_find_parameter(tally->player->synth, parameter->path, &id),
                     parameter->nrpn >= 0);
    if (strcmp(parameter->path, "part/1/layer/1/filter/cutoff") == 0)
        assert_true(parameter->min == 10 && parameter->max == 40000 && parameter->initial == 2000 &&
                    parameter->is_logarithmic && parameter->is_routable && parameter->nrpn == 128 * 12 + 1 &&
                    parameter->instances == 48);
    if (parameter->type == PADLOOM_CHOICE)
        assert_string_equal(text, parameter->choices[(int)parameter->initial]);
    return ++tally->count != tally->limit;
}

static bool load_patch(void *user, const PadloomPatch *patch)
{
    Tally *tally = user;
    char name[512];
    snprintf(name, sizeof name, "%s/%s", patch->bank_name, patch->name);
    assert_true(padloom_load_patch(tally->player->synth, 1, name));
    assert_int_equal(patch->program, tally->count + 1);
    assert_near(player_get(tally->player, "patch/volume"), 0.001 * tally->count, 1e-6);
    return ++tally->count != tally->limit;
}

static bool load_setup(void *user, const char *name)
{
    Tally *tally = user;
    tally->count += padloom_load_setup(tally->player->synth, name);
    return true;
}

TEST(what_is_listed_can_be_read_or_loaded)
{
    Tally tally = {.player = player_new("")};
    padloom_list_parameters(check_parameter, &tally);
    assert_above(tally.count, 600);
    tally = (Tally){tally.player, 0, 6};
    live_add_bank(tally.player);
    padloom_list_patches(tally.player->synth, load_patch, &tally);
    assert_int_equal(tally.count, 6);
    tally.count = 0;
    padloom_list_setups(tally.player->synth, load_setup, &tally);
    assert_above(tally.count, 3);
    player_free(tally.player);
}

typedef struct {
    PadloomSynth *synth;
    char told[1024];
} Listener;

static void note_change(void *user, const char *path)
{
    Listener *listener = user;
    char value[64] = "";
    if (!strstr(path, "patch") && strcmp(path, "setup") != 0)
        padloom_get(listener->synth, path, value, sizeof value);
    size_t length = strlen(listener->told);
    snprintf(listener->told + length, sizeof listener->told - length, "%s=%s;", path, value);
}

TEST(the_host_hears_of_changes_from_every_side)
{
    Player *player = player_new("");
    Listener listener = {.synth = player->synth};
    padloom_set_change_handler(player->synth, note_change, &listener);
    player_set(player, "filter/cutoff=555");
    player_control(player, 91, 127);
    player_midi(player, 0xC0, 2, 0);
    assert_true(padloom_load_text(player->synth, "[master]\nvolume = -3\n"));
    padloom_set_change_handler(player->synth, NULL, NULL);
    player_set(player, "volume=-1");
    assert_string_equal(listener.told,
                        "part/1/layer/1/filter/cutoff=555;part/1/send1=1;part/1/patch=;setup=;");
    player_free(player);
}

static PadloomParameterId id_of(Player *player, const char *path)
{
    PadloomParameterId id = 0;
    assert_true(padloom_find_parameter(player->synth, path, &id));
    return id;
}

TEST(a_parameter_event_acts_on_its_frame_and_before_that_frame_s_notes)
{
    enum { FRAMES = 9600, AT = 1001 };
    static float left[FRAMES], right[FRAMES];
    Player *player = player_new(STEADY "; enabled=off");
    PadloomParameterEvent events[] = {{0, 0, 1},
                                      {1, UINT64_MAX, 1},
                                      {2, id_of(player, "pan") + 999, 1},
                                      {3, id_of(player, "volume"), NAN},
                                      {AT, id_of(player, "enabled"), 1},
                                      {AT, id_of(player, "transpose"), 12.2},
                                      {AT, id_of(player, "amp/pan"), -1e99}};
    PadloomMidiEvent notes[] = {{AT - 1, 3, (uint8_t[]){0x90, 50, 127}}, {AT, 3, (uint8_t[]){0x90, 69, 127}}};
    padloom_process_events(player->synth, notes, 2, events, 7, left, right, NULL, 0, FRAMES);
    Sound sound = {left, FRAMES, RATE};
    assert_between(first_sound(sound), AT, AT + 1);
    assert_pitch(pitch_hz(slice(sound, 0.05, 0.15)), 880);
    assert_below(peak_of((Sound){right, FRAMES, RATE}), 1e-6);
    assert_int_equal(player_get(player, "transpose"), 12);
    assert_true(padloom_is_sounding(player->synth));
    padloom_panic(player->synth);
    player_run(player, 0.05);
    assert_false(padloom_is_sounding(player->synth));
    player_free(player);
}

TEST(an_unchanged_value_sent_in_every_block_changes_nothing)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, "pad/table_size=4096; fx/1/type=reverb");
    Listener listener = {.synth = player->synth};
    padloom_set_change_handler(player->synth, note_change, &listener);
    PadloomParameterEvent events[] = {{0, id_of(player, "pad/bandwidth"), 33},
                                      {0, id_of(player, "fx/1/reverb/size"), 2},
                                      {0, id_of(player, "fx/1/mix"), 0.5}};
    for (int block = 0; block < 100; block++) {
        float left[64], right[64];
        events[1].value = block == 51 ? 3 : 2; /* There and back, before the control thread has looked. */
        padloom_process_events(player->synth, NULL, 0, events, 3, left, right, NULL, 0, 64);
        if (block % 10 == 9)
            padloom_poll(player->synth);
    }
    assert_string_equal(listener.told,
                        "part/1/layer/1/pad/bandwidth=33;part/1/fx/1/reverb/size=2;part/1/fx/1/mix=0.5;"
                        "part/1/fx/1/reverb/size=3;part/1/fx/1/reverb/size=2;");
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_setup_comes_back_from_its_text),
        cmocka_unit_test(a_bad_text_changes_nothing_and_its_severity_is_a_field),
        cmocka_unit_test(one_synth_goes_offline_and_back_with_its_notes),
        cmocka_unit_test(a_new_rate_does_not_bring_the_volume_back_up),
        cmocka_unit_test(what_is_listed_can_be_read_or_loaded),
        cmocka_unit_test(the_host_hears_of_changes_from_every_side),
        cmocka_unit_test(a_parameter_event_acts_on_its_frame_and_before_that_frame_s_notes),
        cmocka_unit_test(an_unchanged_value_sent_in_every_block_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
