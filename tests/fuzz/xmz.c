/* A .xmz session -> a setup. A refusal says why, and what is accepted reads back from its import unchanged,
 * which holds each value to its parameter's range. */
#include "control/settings/session_file.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    Setup setup;
    if (setup_from_xmz("input", (const char *)bytes, size, &setup, &reporter))
        fuzz_require_reads_back(&setup);
    else
        REQUIRE(message_count > 0);
    setup_clear(&setup);
    return 0;
}
