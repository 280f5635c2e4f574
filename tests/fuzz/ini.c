/* INI text -> settings. A refusal says why, and what is accepted can be saved and read back unchanged.
 * The patches that a setup names are not opened. */
#include "control/settings/read.h"
#include "control/settings/save.h"
#include "fuzz/fuzz.h"

static char *resave(const void *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    IniFile ini;
    if (!ini_parse("input", bytes, size, &ini, &reporter)) {
        REQUIRE(message_count > 0);
        return NULL;
    }
    Setup setup = {0};
    bool is_setup = ini_find_setup_entry(&ini) != NULL;
    bool is_read = is_setup ? setup_from_ini("input", &ini, &setup, &reporter)
                            : patch_from_ini("input", &ini, &setup.patches[0], &reporter);
    ini_free(&ini);
    if (!is_read) {
        REQUIRE(message_count > 0);
        return NULL;
    }
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    REQUIRE(out && (is_setup ? setup_write(out, &setup) : patch_write(out, &setup.patches[0])));
    REQUIRE(fclose(out) == 0);
    setup_clear(&setup);
    return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_resave_twice(resave, bytes, size);
}
