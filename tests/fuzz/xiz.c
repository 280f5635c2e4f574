/* A .xiz instrument -> a patch. A refusal says why, and what is accepted reads back from its import with
 * every value unchanged, which holds each to its parameter's range. */
#include "control/settings/patch_file.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    Setup setup = {0};
    if (patch_from_xiz("input", (const char *)bytes, size, &setup.patches[0], &reporter))
        fuzz_require_reads_back(&setup);
    else
        REQUIRE(message_count > 0);
    setup_clear(&setup);
    return 0;
}
