#include "tables/fft.h"

#include <pthread.h>
#include <string.h>

#include "base/neutral.h"
#include "tables/fftw_copy.h"

enum { SIZES = 32 };

typedef enum { FORWARD, INVERSE, DIRECTIONS } Direction;

struct FftPlans {
    pthread_mutex_t lock; /* guards the planner too */
    int holders;
    FftwCopy fftw;
    fftwf_plan plans[DIRECTIONS][SIZES];
};

FftPlans *fft_plans_new(void)
{
    static FftPlans plans = {.lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_mutex_lock(&plans.lock);
    bool is_open = plans.holders > 0 || fftw_copy_open(&plans.fftw);
    plans.holders += is_open;
    pthread_mutex_unlock(&plans.lock);
    return is_open ? &plans : NULL;
}

void fft_plans_free(FftPlans *plans)
{
    if (!plans)
        return;
    pthread_mutex_lock(&plans->lock);
    if (--plans->holders == 0) {
        for (int direction = FORWARD; direction < DIRECTIONS; direction++)
            for (int size = 0; size < SIZES; size++)
                if (plans->plans[direction][size])
                    plans->fftw.destroy_plan(plans->plans[direction][size]);
        memset(plans->plans, 0, sizeof plans->plans);
        fftw_copy_close(&plans->fftw);
    }
    pthread_mutex_unlock(&plans->lock);
}

/* Estimated plans leave the arrays alone, and give the same bits on every run. */
static fftwf_plan plan_for(FftPlans *plans, Direction direction, size_t length, float *samples,
                           float complex *bins)
{
    pthread_mutex_lock(&plans->lock);
    fftwf_plan *plan = &plans->plans[direction][__builtin_ctzl(length)];
    if (!*plan) {
        HostModes host = neutral_enter(); /* A plan holds sines, which every later caller will use. */
        *plan = direction == FORWARD ? plans->fftw.plan_dft_r2c_1d((int)length, samples, bins, FFTW_ESTIMATE)
                                     : plans->fftw.plan_dft_c2r_1d((int)length, bins, samples, FFTW_ESTIMATE);
        neutral_leave(&host);
    }
    fftwf_plan result = *plan;
    pthread_mutex_unlock(&plans->lock);
    return result;
}

bool fft_forward(FftPlans *plans, size_t length, float *samples, float complex *bins)
{
    fftwf_plan plan = plan_for(plans, FORWARD, length, samples, bins);
    if (plan)
        plans->fftw.execute_dft_r2c(plan, samples, bins);
    return plan != NULL;
}

bool fft_inverse(FftPlans *plans, size_t length, float complex *bins, float *samples)
{
    fftwf_plan plan = plan_for(plans, INVERSE, length, samples, bins);
    if (plan)
        plans->fftw.execute_dft_c2r(plan, bins, samples);
    return plan != NULL;
}
