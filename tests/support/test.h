/* cmocka, with the headers it needs first, and checks on measured figures. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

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
