/* Stands in for libFuzzer in the ordinary build: gives a target each file of a folder, whole and cut short.
 */
#include <glob.h>

#include "base/file.h"
#include "fuzz/fuzz.h"
#include "support/test.h"

enum { MAX_SEED_BYTES = 1 << 20, CUTS = 16 };

static void replay(const char *path)
{
    FileContents seed;
    assert_true(file_read(path, MAX_SEED_BYTES, &seed, NULL));
    fprintf(stderr, "%s\n", path);
    for (size_t cut = 0; cut <= CUTS; cut++) {
        /* A copy of the exact size lets AddressSanitizer see any read past the end. */
        size_t size = seed.size * cut / CUTS;
        uint8_t *bytes = malloc(size + !size);
        REQUIRE(bytes);
        LLVMFuzzerTestOneInput(memcpy(bytes, seed.bytes, size), size);
        free(bytes);
    }
    free(seed.bytes);
}

static void the_target_holds_for_every_seed(void **folder)
{
    char pattern[4096];
    glob_t seeds;
    snprintf(pattern, sizeof pattern, "%s/*", (const char *)*folder);
    assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++)
        replay(seeds.gl_pathv[i]);
    globfree(&seeds);
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(the_target_holds_for_every_seed, argv[1])};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
