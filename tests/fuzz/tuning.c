/* Any scale, such as a .tun or a .xsz, -> the tuning's values. A refusal says why, and what is accepted reads
 * back from a setup unchanged. Other programs' files come this way too. */
#include "control/settings/tuning_file.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    Setup setup = {0};
    if (tuning_from_scale("input", bytes, size, &setup.master, &reporter))
        fuzz_require_reads_back(&setup);
    else
        REQUIRE(message_count > 0);
    setup_clear(&setup);
    return 0;
}
