#include <stdio.h>
#include <string.h>

#include "dsp/random.h"
#include "formats/midi_file.h"
#include "support/test.h"

static Messages said;
static const Reporter reporter = {keep_report, &said};

#define HEADER(format, tracks, division) "MThd\0\0\0\6\0" format "\0" tracks division
#define TRACK(size) "MTrk\0\0\0" size
#define END "\xFF\x2F\0"
/* A second a beat from tick 100; then two notes in running status, across a text event. */
#define TEMPO_TRACK TRACK("\x0B") "\x64\xFF\x51\3\x0F\x42\x40\0" END
#define NOTE_TRACK TRACK("\x11") "\x32\x90\x3C\x40\0\xFF\1\1x\x81\x16\x3E\x40\x32" END

/* `expected` is `time:bytes ` for each event, then the length. */
static void assert_reads_as(const char *bytes, size_t size, const char *expected)
{
    MidiFile midi;
    if (!midi_file_parse("x.mid", bytes, size, &midi, &reporter))
        fail_msg("%s", said.text);
    char text[512];
    char *end = text;
    for (size_t i = 0; i < midi.count; i++) {
        end += sprintf(end, "%g:", midi.events[i].time_s);
        for (size_t byte = 0; byte < midi.events[i].size; byte++)
            end += sprintf(end, "%02X", midi.events[i].bytes[byte]);
        *end++ = ' ';
    }
    sprintf(end, "%g", midi.length_s);
    assert_string_equal(text, expected);
    midi_file_free(&midi);
}

#define READS_AS(literal, expected) assert_reads_as(literal, sizeof(literal) - 1, expected)

static const char format_1[] = HEADER("\1", "\2", "\0\x64") TEMPO_TRACK "Junk\0\0\0\2ab" NOTE_TRACK;

TEST(format_1_shares_a_tempo_map_and_format_2_plays_in_turn)
{
    READS_AS(format_1, "0.25:903C40 0.5:FF51030F4240 1.5:903E40 2");
    READS_AS(HEADER("\2", "\2", "\0\x64") TEMPO_TRACK NOTE_TRACK,
             "0.5:FF51030F4240 0.75:903C40 1.5:903E40 1.75");
}

TEST(smpte_time_ignores_tempo)
{
    READS_AS(HEADER("\1", "\2", "\xE7\x04") TEMPO_TRACK NOTE_TRACK, "0.5:903C40 1:FF51030F4240 2:903E40 2.5");
    READS_AS(HEADER("\0", "\1", "\xE3\x01") TRACK("\4") "\x1E" END, "1.001");
}

TEST(riff_wrapping_and_split_sysex_are_undone)
{
    READS_AS("RIFF\0\0\0\0RMIDDISP\1\0\0\0x\0data\x24\0\0\0" HEADER("\0", "\1", "\0\x64")
                 TRACK("\x0E") "\0\xF0\2\x7E\1\0\xF7\2\2\xF7\0" END "LIST",
             "0:F07E0102F7 0");
}

TEST(a_truncated_file_is_refused_unless_it_ends_between_chunks_or_after_its_notes)
{
    const size_t after_track = sizeof(HEADER("\1", "\2", "\0\x64") TEMPO_TRACK) - 1;
    const size_t after_junk = sizeof format_1 - sizeof(NOTE_TRACK);
    const size_t after_notes = sizeof format_1 - sizeof("\x32" END);
    for (size_t size = 0; size < sizeof format_1 - 1; size++) {
        MidiFile midi;
        said.text[0] = '\0';
        bool ok = midi_file_parse("x.mid", format_1, size, &midi, &reporter);
        assert_int_equal(ok, size == after_track || size == after_junk || size >= after_notes);
        assert_non_null(strstr(said.text, ok ? "x.mid: warning" : "x.mid: "));
        assert_true(size < after_notes || midi.count == 3);
        if (size == after_notes - 1)
            assert_string_equal(said.text, "x.mid: track 2, byte 63: the file is cut short");
        midi_file_free(&midi);
    }
}

TEST(damaged_files_give_ordered_events_or_a_reason)
{
    Random random = 1;
    for (int trial = 0; trial < 20000; trial++) {
        char bytes[sizeof format_1];
        memcpy(bytes, format_1, sizeof bytes);
        for (int i = 0; i <= trial % 4; i++)
            bytes[random_next(&random) % sizeof bytes] =
                (char)(random_next(&random) | (trial % 2 ? 0xF0 : 0));
        MidiFile midi;
        said.text[0] = '\0';
        assert_true(midi_file_parse("x.mid", bytes, sizeof bytes, &midi, &reporter) || said.text[0]);
        for (size_t i = 0; i < midi.count; i++) {
            assert_between(midi.events[i].time_s, i ? midi.events[i - 1].time_s : 0, midi.length_s);
            assert_true(midi.events[i].bytes[0] & 0x80);
        }
        midi_file_free(&midi);
    }
}

#define ONE_TRACK(size) HEADER("\0", "\1", "\0\x64") TRACK(size)
#define WARNS(literal, expected, words)  \
    do {                                 \
        said.count = 0;                  \
        READS_AS(literal, expected);     \
        assert_int_equal(said.count, 1); \
        assert_says(said.text, words);   \
    } while (0)

TEST(harmless_damage_warns_once_and_plays)
{
    const char *notes = "0.25:903C40 1:903E40 1.25";
    WARNS(HEADER("\1", "\2", "\0\x64") TRACK("\3") "\x64\xC0\5" TRACK("\0"), "0.5:C005 0.5",
          "x.mid: warning: track 1, byte 25: the end-of-track event is missing");
    WARNS(HEADER("\0", "\1", "\0\x64") NOTE_TRACK "\x1A", notes, "warning: byte 39: ");
    WARNS(HEADER("\0", "\1", "\0\x64") NOTE_TRACK "Downloaded from a friend", notes, "warning: byte 39: ");
    WARNS(HEADER("\0", "\1", "\0\x64") NOTE_TRACK "\0\0\0\0\0\0\0\0", notes, "warning: byte 39: ");
    WARNS(HEADER("\1", "\3", "\0\x64") NOTE_TRACK, notes, "track count is 3, but the file holds 1");
    WARNS(HEADER("\1", "\0", "\0\x64") NOTE_TRACK, notes, "track count is 0, but the file holds 1");
}

TEST(a_longer_header_and_unknown_chunks_pass_in_silence)
{
    said.count = 0;
    READS_AS("MThd\0\0\0\x08\0\0\0\1\0\x64??" NOTE_TRACK "XFIH\0\0\0\1x", "0.25:903C40 1:903E40 1.25");
    assert_int_equal(said.count, 0);
}

TEST(events_at_one_time_keep_the_order_of_tracks)
{
    READS_AS(HEADER("\1", "\2", "\0\x64")
                 TRACK("\x09") "\x64\xC1\2\0\1\0" END TRACK("\x09") "\0\xC0\3\x64\4\0" END,
             "0:C003 0.5:C102 0.5:C101 0.5:C004 0.5");
}

TEST(sysex_is_whole_across_a_tempo_change_or_without_its_end)
{
    READS_AS(ONE_TRACK("\x15") "\0\xF0\2\x7E\1\0\xFF\x51\3\x0F\x42\x40\x64\xF7\2\2\xF7\0" END,
             "0:FF51030F4240 1:F07E0102F7 1");
    READS_AS(ONE_TRACK("\x10") "\0\xF0\2\x7E\1\0\xC0\5\0\xF0\1\x7D\x64" END,
             "0:F07E01F7 0:C005 0:F07DF7 0.5");
}

TEST(an_escape_passes_on_only_whole_messages)
{
    READS_AS(ONE_TRACK("\x12") "\0\xF7\6\xFA\xC0\5\xF3\1\x90\0\xF7\2\x90\x3C\0" END, "0:FA 0:C005 0:F301 0");
    READS_AS(ONE_TRACK("\x0A") "\0\xF7\3\xF0\x7E\xF7\0" END, "0:F07EF7 0");
}

TEST(a_million_ticks_do_not_drift)
{
    enum { TICKS = 1000000, TRACK_BYTES = 3 + 2 * TICKS + 4 };
    static const char head[] = HEADER("\0", "\1", "\0\x60") "MTrk\0\x1E\x84\x87\0\xC0\1";
    static char bytes[sizeof head + TRACK_BYTES];
    char *end = mempcpy(bytes, head, sizeof head - 1);
    memset(end, 1, 2 * TICKS); /* a tick, and a program change in running status */
    end = mempcpy(end + 2 * TICKS, "\0" END, 4);
    MidiFile midi;
    assert_true(midi_file_parse("x.mid", bytes, end - bytes, &midi, NULL));
    assert_int_equal(midi.count, TICKS + 1);
    assert_near(midi.events[TICKS].time_s, TICKS / 192.0, 1e-11);
    midi_file_free(&midi);
}

#define NOTES "\x32\x90\x3C\x40\x81\x16\x3E\x40\x32"
#define SETTINGS "\0\xFF\0\2\x3F\xFF\x7F\xFF\x7F\4\x24\x24\0\x10"

TEST(a_track_of_settings_that_the_header_does_not_count_is_left_out)
{
    const char *notes = "0.25:903C40 1:903E40 1.25",
               *warning = "x.mid: warning: track 2, byte 47: the header does not count this track";
#define SONG(format) HEADER(format, "\1", "\0\x64") NOTE_TRACK
    WARNS(SONG("\1") TRACK("\x16") SETTINGS "\0\0\0\x78\0" END, notes, warning);
    WARNS(SONG("\2") TRACK("\x16") SETTINGS "\0\0\0\x78\0" END, notes, warning);
    WARNS(SONG("\1") TRACK("\x7F") SETTINGS "\0\xFF\x7F\x40", notes, warning);
    /* Neither what looks like a note before the fault, nor the time that the track takes, is kept. */
    WARNS(SONG("\1") TRACK("\x09") "\x8F\0\x90\x30\x40\0\x90\xF0\0", notes, warning);
    WARNS(SONG("\1") TRACK("\x13") SETTINGS "\x8F\0" END, notes, warning);
    WARNS(SONG("\1") TRACK("\2") "\0\0" TRACK("\2") "\0\0", notes, warning);
    WARNS(SONG("\1") TRACK("\7") "\0\xC0\5\0" END, "0:C005 0.25:903C40 1:903E40 1.25", "track count is 1");

    static const char counted[] = HEADER("\1", "\2", "\0\x64") NOTE_TRACK TRACK("\2") "\0\0";
    MidiFile midi;
    assert_false(midi_file_parse("x.mid", counted, sizeof counted - 1, &midi, &reporter));
    assert_string_equal(said.text, "x.mid: track 2, byte 47: a data byte has no status byte before it");
}

TEST(a_spoilt_end_or_a_wrong_length_costs_no_note)
{
    const char *notes = "0.25:903C40 1:903E40 1.25", *both = "0.25:903C40 0.5:FF51030F4240 1.5:903E40 2";
    WARNS(ONE_TRACK("\x0C") NOTES "\xFF\x2F", notes,
          "track 1, byte 33: the file is cut short, after its last");
    WARNS(ONE_TRACK("\x0B") NOTES "\xFF\x2F", notes, "the end-of-track event lacks its last byte");
    WARNS(ONE_TRACK("\x70") NOTES END, notes, "the file is cut short, after its last note");
#define PAIR(size, end) HEADER("\1", "\2", "\0\x64") TRACK(size) NOTES end TEMPO_TRACK
    WARNS(PAIR("\x0B", "\xFF\x2F"), both, "the end-of-track event lacks its last byte");
    WARNS(PAIR("\x0C", "\xFF\x2F"), both, "the track's stated length is wrong");
    WARNS(PAIR("\x0B", END), both, "the track's stated length is wrong");
    WARNS(PAIR("\x7F", END), both, "the track's stated length is wrong");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(format_1_shares_a_tempo_map_and_format_2_plays_in_turn),
        cmocka_unit_test(smpte_time_ignores_tempo),
        cmocka_unit_test(riff_wrapping_and_split_sysex_are_undone),
        cmocka_unit_test(a_truncated_file_is_refused_unless_it_ends_between_chunks_or_after_its_notes),
        cmocka_unit_test(damaged_files_give_ordered_events_or_a_reason),
        cmocka_unit_test(harmless_damage_warns_once_and_plays),
        cmocka_unit_test(a_longer_header_and_unknown_chunks_pass_in_silence),
        cmocka_unit_test(events_at_one_time_keep_the_order_of_tracks),
        cmocka_unit_test(sysex_is_whole_across_a_tempo_change_or_without_its_end),
        cmocka_unit_test(an_escape_passes_on_only_whole_messages),
        cmocka_unit_test(a_million_ticks_do_not_drift),
        cmocka_unit_test(a_track_of_settings_that_the_header_does_not_count_is_left_out),
        cmocka_unit_test(a_spoilt_end_or_a_wrong_length_costs_no_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
