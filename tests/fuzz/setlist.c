/* INI text -> a set list. A refusal says why, and what is accepted can be saved and read back unchanged.
 * The sounds that it names are not opened. */
#include "base/file.h"
#include "control/setlist/list_file.h"
#include "fuzz/fuzz.h"

static char *resave(const void *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    IniFile ini = {0};
    Setlist list = {0};
    bool is_read = ini_parse("input", bytes, size, &ini, &reporter) &&
                   setlist_from_ini("/input", &ini, &list, &reporter);
    ini_free(&ini);
    REQUIRE(is_read || message_count > 0);
    if (!is_read)
        return NULL;
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    REQUIRE(out);
    setlist_write(out, &list);
    REQUIRE(fclose(out) == 0);
    setlist_clear(&list);
    return text.bytes;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_resave_twice(resave, bytes, size);
}
