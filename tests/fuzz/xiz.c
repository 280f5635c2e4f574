/* A .xiz instrument -> a patch. A refusal says why, and what is accepted reads back from its import with
 * every value unchanged, which holds each to its parameter's range. */
#include "control/settings/patch_file.h"
#include "control/settings/read.h"
#include "control/settings/save.h"
#include "fuzz/fuzz.h"

static Settings save_and_read(const Settings *patch)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    REQUIRE(out && patch_write(out, patch) && fclose(out) == 0);
    IniFile ini;
    Settings again;
    REQUIRE(ini_parse("import", text, length, &ini, NULL));
    REQUIRE(patch_from_ini("import", &ini, &again, NULL));
    ini_free(&ini);
    free(text);
    return again;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    Settings patch;
    if (!patch_from_xiz("input", (const char *)bytes, size, &patch, &reporter)) {
        REQUIRE(message_count > 0);
        return 0;
    }
    Settings again = save_and_read(&patch);
    for (size_t i = 0; i < patch.count; i++) {
        const Setting *same = settings_find(&again, patch.entries[i].address);
        REQUIRE(same && value_is_same(&same->value, &patch.entries[i].value));
    }
    settings_clear(&again);
    settings_clear(&patch);
    return 0;
}
