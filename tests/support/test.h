/* cmocka, with the headers it needs first, and checks on measured figures. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "padloom/padloom.h"

/* Fails on NaN too. */
#define assert_between(value, low, high)                                          \
    do {                                                                          \
        double measured_ = (value), low_ = (low), high_ = (high);                 \
        if (!(measured_ >= low_ && measured_ <= high_))                           \
            fail_msg("%s is %g, outside %g..%g", #value, measured_, low_, high_); \
    } while (0)

#define assert_near(value, expected, tolerance) \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))
#define assert_below(value, limit) assert_between(value, -1e300, limit)
#define assert_above(value, limit) assert_between(value, limit, 1e300)

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Keeps the latest message for the test to read. */
typedef struct {
    char text[2048];
    int count;
} Messages;

static inline void keep_message(void *messages, const char *message)
{
    snprintf(((Messages *)messages)->text, sizeof(((Messages *)messages)->text), "%s", message);
    ((Messages *)messages)->count++;
}

static inline void keep_report(void *messages, const PadloomReport *report)
{
    keep_message(messages, report->text);
}

#define assert_says(text, words)                             \
    do {                                                     \
        if (!strstr(text, words))                            \
            fail_msg("'%s' does not say '%s'", text, words); \
    } while (0)

/* Needs measure.h. */
#define assert_pitch(hz, expected_hz) assert_near(cents_between(hz, expected_hz), 0, 0.1)

/* Sweeps and tables are shorter under qemu, whose floating point is far slower. */
#ifdef PADLOOM_EMULATED
enum { IS_EMULATED = 1 };
#else
enum { IS_EMULATED = 0 };
#endif
