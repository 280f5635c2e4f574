#include "fuzz/fuzz.h"

#include <errno.h>
#include <ftw.h>
#include <math.h>
#include <string.h>

#include "base/utf8.h"
#include "control/settings/read.h"
#include "control/settings/save.h"

enum { BLOCK_FRAMES = 80 };

static struct {
    char *home, *data, *neutral_setup;
    PadloomSynth *synth;
    int message_count;
} studio;

void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    abort();
}

static void check_message(void *message_count, const PadloomReport *report)
{
    const char *message = report->text;
    char *printable = strdup(message);
    REQUIRE(printable && *printable);
    utf8_make_printable(printable);
    REQUIRE(strcmp(printable, message) == 0);
    free(printable);
    ++*(int *)message_count;
}

Reporter fuzz_reporter(int *message_count)
{
    *message_count = 0;
    return (Reporter){check_message, message_count};
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_folder(const char *path)
{
    REQUIRE(nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0 || errno == ENOENT);
}

static void close_studio(void)
{
    padloom_free(studio.synth);
    remove_folder(studio.home);
}

static void open_studio(void)
{
    const char *parent = getenv("TMPDIR");
    REQUIRE(asprintf(&studio.home, "%s/padloom-fuzz-XXXXXX", parent && *parent == '/' ? parent : "/tmp") > 0);
    REQUIRE(mkdtemp(studio.home) && asprintf(&studio.data, "%s/data", studio.home) > 0);
    REQUIRE(setenv("XDG_DATA_HOME", studio.data, 1) == 0 && atexit(close_studio) == 0);
    REQUIRE(setenv("XDG_DATA_DIRS", studio.home, 1) == 0 && setenv("HOME", studio.home, 1) == 0);
    studio.synth = padloom_new(PADLOOM_OFFLINE, PADLOOM_MIN_RATE_HZ, 1);
    REQUIRE(studio.synth && asprintf(&studio.neutral_setup, "%s/neutral.ini", studio.home) > 0);
    padloom_set_report_handler(studio.synth, check_message, &studio.message_count);
    REQUIRE(padloom_save_setup(studio.synth, studio.neutral_setup));
}

PadloomSynth *fuzz_synth(void)
{
    static const uint8_t system_reset = 0xFF;
    if (!studio.synth)
        open_studio();
    remove_folder(studio.data);
    REQUIRE(padloom_load_setup(studio.synth, studio.neutral_setup));
    fuzz_synth_play(studio.synth, &(PadloomMidiEvent){0, 1, &system_reset}, 1);
    return studio.synth;
}

void fuzz_synth_play(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count)
{
    float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
    /* Each time, as the input may have raised it. */
    REQUIRE(padloom_set_number(synth, "master/table_memory", 1));
    padloom_process(synth, events, event_count, left, right, BLOCK_FRAMES);
    padloom_poll(synth);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        REQUIRE(isfinite(left[frame]) && isfinite(right[frame]));
}

int fuzz_resave_twice(Resaver *resave, const void *bytes, size_t size)
{
    char *saved = resave(bytes, size);
    if (saved) {
        char *saved_again = resave(saved, strlen(saved));
        REQUIRE(saved_again && strcmp(saved, saved_again) == 0);
        free(saved_again);
    }
    free(saved);
    return 0;
}

static void require_kept(const Settings *before, const Settings *after)
{
    for (size_t i = 0; i < before->count; i++) {
        const Setting *same = settings_find(after, before->entries[i].address);
        REQUIRE(same && value_is_same(&same->value, &before->entries[i].value));
    }
}

void fuzz_require_reads_back(const Setup *setup)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    REQUIRE(out && setup_write(out, setup) && fclose(out) == 0);
    IniFile ini;
    Setup again = {0};
    REQUIRE(ini_parse("import", text, length, &ini, NULL));
    REQUIRE(setup_from_ini("import", &ini, &again, NULL));
    require_kept(&setup->master, &again.master);
    for (int part = 0; part < MAX_PARTS; part++) {
        require_kept(&setup->parts[part], &again.parts[part]);
        require_kept(&setup->patches[part], &again.patches[part]);
    }
    setup_clear(&again);
    ini_free(&ini);
    free(text);
}
