/* A sound file -> its analysis -> a patch that can be saved and read again. */
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "capture/patch.h"
#include "control/settings/read.h"
#include "control/settings/save.h"
#include "fuzz/fuzz.h"

enum { MOST_FRAMES = 20000 }; /* A few packed bytes can hold a minute. */

static void save_and_read(const Settings *patch)
{
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    REQUIRE(out && patch_write(out, patch) && fclose(out) == 0);
    IniFile ini;
    Settings again = {0};
    REQUIRE(ini_parse("patch", text.bytes, text.size, &ini, NULL) &&
            patch_from_ini("patch", &ini, &again, NULL));
    settings_clear(&again);
    ini_free(&ini);
    free(text.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("input", MFD_CLOEXEC);
    REQUIRE(file >= 0 && write(file, bytes, size) == (ssize_t)size);
    char path[40];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    Clip clip;
    Fault fault = {""};
    Analysis *analysis = NULL;
    Reporter reporter = reporter_into(&fault);
    if (clip_read(path, &clip, &reporter)) {
        clip.frames = clip.frames < MOST_FRAMES ? clip.frames : MOST_FRAMES;
        analysis = analysis_of(&clip, size % 4 == 3 ? bytes[size - 1] % 128 : -1, &fault);
    }
    Settings patch = {0};
    REQUIRE(analysis ? patch_from_analysis(analysis, "Note", size % 2, &patch, &fault) : *fault.text);
    if (analysis)
        save_and_read(&patch);
    settings_clear(&patch);
    free(analysis);
    clip_free(&clip);
    close(file);
    return 0;
}
