/* A host that loads and unloads the library, and has its own FFTW, locale, signals and floating-point mode.
 */
#include <dlfcn.h>
#include <fenv.h>
#include <fftw3.h>
#include <locale.h>
#include <padloom/padloom.h>
#include <signal.h>
#include <stdlib.h>

#include "../../src/dsp/denormals.h"
#include "guest/process.h"

enum { FRAMES = 1024, POINTS = 4096 };

static void *library;
#define CALL(name) ((__typeof__(padloom_##name) *)dlsym(library, "padloom_" #name))

static PadloomSynth *load(PadloomMode mode)
{
    library = dlopen(getenv("PADLOOM_LIBRARY"), RTLD_NOW);
    assert_non_null(library);
    PadloomSynth *synth = CALL(new)(mode, 48000, 1);
    assert_non_null(synth);
    assert_true(CALL(set)(synth, "pad/table_size", "32768"));
    return synth;
}

static void play(PadloomSynth *synth, float left[FRAMES])
{
    float right[FRAMES];
    CALL(wait_for_tables)(synth);
    CALL(process)(synth, &(PadloomMidiEvent){0, 3, (uint8_t[]){0x90, 60, 100}}, 1, left, right, FRAMES);
    assert_true(left[FRAMES - 1] != 0);
}

static void unload(PadloomSynth *synth)
{
    CALL(free)(synth);
    assert_int_equal(dlclose(library), 0);
}

static void visit(int times)
{
    for (int i = 0; i < times; i++) {
        PadloomSynth *synth = load(PADLOOM_LIVE);
        play(synth, (float[FRAMES]){0});
        assert_true(CALL(set)(synth, "pad/bandwidth", "50")); /* leaves the builders busy */
        CALL(poll)(synth);
        assert_above(count_mappings("libpadloom"), 1);
        unload(synth);
    }
}

TEST(fifty_visits_leave_nothing)
{
    int descriptors = count_paths("/proc/self/fd/*"), files = count_mappings("libfftw");
    visit(3); /* The C library keeps stacks and heaps for its next threads. */
    int mappings = count_mappings("");
    visit(50);
    assert_threads_fall_to(1);
    assert_int_equal(count_paths("/proc/self/fd/*"), descriptors);
    assert_int_equal(count_mappings("libpadloom"), 0);
    assert_int_equal(count_mappings("libfftw"), files);
    /* AddressSanitizer holds freed memory back, and the C library under a loaded FFTW leaves its heaps. */
#if !defined(__SANITIZE_ADDRESS__) && defined(PADLOOM_STATIC_FFTW)
    assert_below(count_mappings(""), mappings + 8); /* a heap for each builder that had none */
#endif
    assert_above(mappings, 1);
}

static float samples[POINTS];
static fftwf_complex bins[POINTS / 2 + 1];

static fftwf_plan host_plan(int points)
{
    return fftwf_plan_dft_r2c_1d(points, samples, bins, FFTW_ESTIMATE);
}

static void check_and_destroy(fftwf_plan plan, int points)
{
    for (int i = 0; i < points; i++)
        samples[i] = 1;
    fftwf_execute(plan);
    assert_near(bins[0][0], points, 0.01);
    assert_near(bins[1][0], 0, 0.01);
    fftwf_destroy_plan(plan);
}

TEST(the_host_keeps_its_fftw_to_itself)
{
    float expected[FRAMES], heard[FRAMES];
    fftwf_plan early = host_plan(POINTS);
    char *before = fftwf_export_wisdom_to_string();
    PadloomSynth *synth = load(PADLOOM_LIVE);
    play(synth, expected);
    char *during = fftwf_export_wisdom_to_string();
    assert_string_equal(before, during);
    free(before);
    free(during);
    unload(synth);
    check_and_destroy(early, POINTS);

    synth = load(PADLOOM_LIVE);
    for (int points = 64; points <= POINTS; points += 192) {
        CALL(poll)(synth);
        check_and_destroy(host_plan(points), points);
        fftwf_cleanup();
    }
    play(synth, heard);
    assert_memory_equal(heard, expected, sizeof heard);
    unload(synth);
    check_and_destroy(host_plan(POINTS), POINTS);
}

static void on_signal(int number)
{
    (void)number;
}

typedef struct {
    void (*handlers[NSIG])(int);
    int is_blocked[NSIG];
    locale_t locale;
    FloatMode floats;
    char global_locale[512];
} HostState;

static void read_state(HostState *host)
{
    memset(host, 0, sizeof *host);
    sigset_t mask;
    pthread_sigmask(SIG_SETMASK, NULL, &mask);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action = {0};
        sigaction(number, NULL, &action);
        host->handlers[number] = action.sa_handler;
        host->is_blocked[number] = sigismember(&mask, number);
    }
    host->locale = uselocale((locale_t)0);
    feclearexcept(FE_ALL_EXCEPT);
    READ_FLOAT_MODE(host->floats);
    snprintf(host->global_locale, sizeof host->global_locale, "%s", setlocale(LC_ALL, NULL));
}

TEST(the_hosts_modes_are_kept_and_change_neither_text_nor_tables)
{
    float expected[FRAMES], heard[FRAMES];
    PadloomSynth *synth = load(PADLOOM_LIVE);
    assert_true(CALL(set)(synth, "pad/bandwidth", "20.1"));
    play(synth, expected);
    unload(synth);

    sigset_t mask;
    sigemptyset(&mask);
    sigaddset(&mask, SIGUSR2);
    pthread_sigmask(SIG_BLOCK, &mask, NULL);
    signal(SIGUSR1, on_signal);
    assert_non_null(setlocale(LC_ALL, "C.UTF-8"));
    for (PadloomMode mode = PADLOOM_LIVE; mode <= PADLOOM_OFFLINE; mode++) {
        synth = load(mode);
        fenv_t usual;
        fegetenv(&usual);
        assert_true(CALL(set)(synth, "pad/bandwidth", "20.1"));
        fesetround(FE_UPWARD);
        denormals_flush();
        HostState before, after;
        read_state(&before);
        PadloomSynth *other = CALL(new)(PADLOOM_LIVE, 44100, 2);
        char text[32];
        CALL(get)(synth, "pad/bandwidth", text, sizeof text);
        CALL(wait_for_tables)(synth);
        play(other, heard);
        CALL(free)(other);
        read_state(&after);
        fesetenv(&usual);
        assert_memory_equal(&before, &after, sizeof before);
        assert_string_equal(text, "20.1");
        play(synth, heard);
        assert_memory_equal(heard, expected, sizeof heard);
        unload(synth);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fifty_visits_leave_nothing),
        cmocka_unit_test(the_host_keeps_its_fftw_to_itself),
        cmocka_unit_test(the_hosts_modes_are_kept_and_change_neither_text_nor_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
