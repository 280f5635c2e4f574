#include <stdio.h>
#include <string.h>

#include "dsp/random.h"
#include "formats/midi_file.h"
#include "support/test.h"

static Messages said;
static const Reporter reporter = {keep_message, &said};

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

TEST(a_truncated_file_is_refused_or_warned_about)
{
    for (size_t size = 0; size < sizeof format_1 - 1; size++) {
        MidiFile midi;
        said.text[0] = '\0';
        bool ok = midi_file_parse("x.mid", format_1, size, &midi, &reporter);
        assert_non_null(strstr(said.text, ok ? "x.mid: warning" : "x.mid: "));
        midi_file_free(&midi);
    }
    assert_string_equal(said.text, "x.mid: track 2, byte 67: the file is cut short");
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(format_1_shares_a_tempo_map_and_format_2_plays_in_turn),
        cmocka_unit_test(smpte_time_ignores_tempo),
        cmocka_unit_test(riff_wrapping_and_split_sysex_are_undone),
        cmocka_unit_test(a_truncated_file_is_refused_or_warned_about),
        cmocka_unit_test(damaged_files_give_ordered_events_or_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
