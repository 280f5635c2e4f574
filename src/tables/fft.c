#include "tables/fft.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>

enum { SIZES = 32 };

typedef enum { FORWARD, INVERSE } Direction;

struct FftPlans {
    pthread_mutex_t lock;
    fftwf_plan plans[2][SIZES];
};

FftPlans *fft_plans_new(void)
{
    /* The planner is shared with whatever else in the process uses FFTW. */
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftwf_make_planner_thread_safe);

    FftPlans *plans = calloc(1, sizeof *plans);
    if (plans)
        pthread_mutex_init(&plans->lock, NULL);
    return plans;
}

void fft_plans_free(FftPlans *plans)
{
    if (!plans)
        return;
    for (int direction = FORWARD; direction <= INVERSE; direction++)
        for (int size = 0; size < SIZES; size++)
            if (plans->plans[direction][size])
                fftwf_destroy_plan(plans->plans[direction][size]);
    pthread_mutex_destroy(&plans->lock);
    free(plans);
}

/* Estimated plans leave the arrays alone, and give the same bits on every run. */
static fftwf_plan plan_for(FftPlans *plans, Direction direction, size_t length, float *samples,
                           float complex *bins)
{
    pthread_mutex_lock(&plans->lock);
    fftwf_plan *plan = &plans->plans[direction][__builtin_ctzl(length)];
    if (!*plan)
        *plan = direction == FORWARD ? fftwf_plan_dft_r2c_1d((int)length, samples, bins, FFTW_ESTIMATE)
                                     : fftwf_plan_dft_c2r_1d((int)length, bins, samples, FFTW_ESTIMATE);
    fftwf_plan result = *plan;
    pthread_mutex_unlock(&plans->lock);
    return result;
}

bool fft_forward(FftPlans *plans, size_t length, float *samples, float complex *bins)
{
    fftwf_plan plan = plan_for(plans, FORWARD, length, samples, bins);
    if (plan)
        fftwf_execute_dft_r2c(plan, samples, bins);
    return plan != NULL;
}

bool fft_inverse(FftPlans *plans, size_t length, float complex *bins, float *samples)
{
    fftwf_plan plan = plan_for(plans, INVERSE, length, samples, bins);
    if (plan)
        fftwf_execute_dft_c2r(plan, bins, samples);
    return plan != NULL;
}
