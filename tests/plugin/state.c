/* What a project keeps of the plug-in. */
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "dsp/random.h"
#include "plugin/host.h"
#include "plugin/lv2/names.h"
#include "plugin/midnam.h"

static void use_german_locale(void)
{
    make_german_locale();
    assert_non_null(setlocale(LC_ALL, "de_DE"));
    assert_string_equal(localeconv()->decimal_point, ",");
}

static void assert_state_is(Host *host, const char *expected)
{
    char *text = host_save(host);
    assert_string_equal(text, expected);
    free(text);
}

TEST(a_state_needs_none_of_its_files_nor_its_rate_or_locale)
{
    const char *patch =
        scratch_file("mine.ini", "[patch]\nname = \"Grüße \\\"1,5\\\"\"\nvolume = -1.234567\n" SINE_STATE);
    const char *scale = scratch_file("five.scl", "Five\n5\n240.5\n480.25\n3/2\n960.125\n2/1\n");
    Host *host = host_new(44100, NULL);
    Instance *instance = &host->plugin->instance;
    host_edit(host, "part/1/patch", patch);
    padloom_service_lock(instance->service);
    assert_true(padloom_load_scale(instance->synth, scale));
    padloom_service_unlock(instance->service);
    char *saved = host_save(host);
    host_free(host);
    assert_int_equal(unlink(patch) | unlink(scale), 0);

    use_german_locale();
    host = host_new(96000, NULL);
    assert_int_equal(host_restore(host, SETUP_URI, LV2_ATOM__String, saved, strlen(saved) + 1),
                     LV2_STATE_SUCCESS);
    assert_state_is(host, saved);
    assert_says(saved, "Grüße");
    assert_true(host_get(host, "patch/volume") == -1.234567F);
    assert_pitch(host_key_hz(host, 69), 440);
    assert_pitch(host_key_hz(host, 74), 880);
    assert_near(cents_between(host_key_hz(host, 71), host_key_hz(host, 70)), 240.5, 0.1);
    assert_int_equal(host->said.count, 0);
    host_free(host);
    free(saved);
    setlocale(LC_ALL, "C");
}

static void assert_is_refused(Host *host, const char *type, const char *bytes, size_t size)
{
    for (int is_preset = 0; is_preset < 2; is_preset++) {
        host->said = (Messages){0};
        assert_int_not_equal(host_restore(host, is_preset ? PATCH_URI : SETUP_URI, type, bytes, size),
                             LV2_STATE_SUCCESS);
        assert_says(host->said.text, "the sound stays as it is");
    }
}

TEST(empty_cut_and_random_states_keep_the_present_sound)
{
    Host *host = host_new(RATE, NULL);
    char *other = host_save(host);
    host_restore_text(host, SETUP_URI, SINE_STATE "[pitch]\ncoarse = 12\n");
    char *present = host_save(host);
    HOST_SEND(host, 0, 0x90, 57, 100);
    host_run(host, 0.1);

    assert_int_equal(host_restore(host, NULL, LV2_ATOM__String, "", 0), LV2_STATE_SUCCESS);
    for (size_t size = 0; size < strlen(other); size++)
        assert_is_refused(host, LV2_ATOM__String, other, size);
    assert_is_refused(host, LV2_ATOM__Chunk, other, strlen(other) + 1);
    static const char *const whole[] = {INSTANCE_END_MARK, "[setup]\nformat = 99\n" INSTANCE_END_MARK,
                                        "[pitch]\ncoarse = high\n" INSTANCE_END_MARK};
    for (size_t i = 0; i < sizeof whole / sizeof *whole; i++)
        assert_is_refused(host, LV2_ATOM__String, whole[i], strlen(whole[i]));
    Random random = 1;
    for (int round = 0; round < 200; round++) {
        char noise[300];
        for (size_t i = 0; i < sizeof noise; i++)
            noise[i] = (char)(random_next(&random) >> 20);
        if (round % 2)
            memcpy(noise + sizeof noise - sizeof INSTANCE_END_MARK, INSTANCE_END_MARK,
                   sizeof INSTANCE_END_MARK);
        assert_is_refused(host, LV2_ATOM__String, noise, sizeof noise);
    }
    assert_state_is(host, present);
    assert_pitch(pitch_hz(host_run(host, 0.5)), 440);
    assert_int_equal(host->change_count, 0);
    free(other);
    free(present);
    host_free(host);
}

TEST(a_preset_replaces_the_patch_and_keeps_the_tuning)
{
    Host *host = host_new(RATE, "[tuning]\nreference_pitch = 415\n[pitch]\ncoarse = 5\n");
    host_restore_text(host, PATCH_URI, SINE_STATE);
    assert_pitch(host_key_hz(host, 69), 415);
    host_free(host);
}

TEST(an_edit_marks_the_project_as_changed_once_and_a_restore_does_not)
{
    Host *host = host_new(RATE, SINE_STATE);
    host_key_hz(host, 69);
    assert_int_equal(host->change_count, 0);
    host_edit(host, "filter/cutoff", "900");
    host_run(host, 0.1);
    assert_int_equal(host->change_count, 1);
    host_free(host);
}

TEST(program_names_are_xml_text_whatever_they_hold)
{
    scratch_file("data/padloom/banks/R&B/007-\"a\" <b>\xFF.ini", SINE_STATE);
    setenv("XDG_DATA_HOME", scratch_file("data", NULL), 1);
    Host *host = host_new(RATE, NULL);
    char *names = midnam_write(&host->plugin->instance, "model");
    assert_says(names, "<Patch Number=\"34\" ProgramChange=\"33\" Name=\"marimba\"/>");
    assert_says(names, "<PatchBank Name=\"R&#38;B\"><MIDICommands><ControlChange Control=\"0\" Value=\"0\"/>"
                       "<ControlChange Control=\"32\" Value=\"2\"/>");
    assert_says(names, "ProgramChange=\"6\" Name=\"&#34;a&#34; &#60;b&#62;?\"");
    HOST_SEND(host, 0, 0xB0, 0, 0);
    HOST_SEND(host, 0, 0xB0, 32, 2);
    HOST_SEND(host, 0, 0xC0, 6);
    assert_pitch(host_key_hz(host, 69), 440);
    assert_near(host_get(host, "pad/bandwidth"), 0.1, 1e-6);
    free(names);
    host_free(host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_state_needs_none_of_its_files_nor_its_rate_or_locale),
        cmocka_unit_test(empty_cut_and_random_states_keep_the_present_sound),
        cmocka_unit_test(a_preset_replaces_the_patch_and_keeps_the_tuning),
        cmocka_unit_test(an_edit_marks_the_project_as_changed_once_and_a_restore_does_not),
        cmocka_unit_test(program_names_are_xml_text_whatever_they_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
