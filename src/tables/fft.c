#include "tables/fft.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "base/neutral.h"
#include "dsp/fastmath.h"
#include "tables/fftw_copy.h"

enum { SIZES = 32 };

typedef enum { FORWARD, INVERSE, FIRST_PASS, SECOND_PASS, DIRECTIONS } Direction;

enum { SHORTEST_SPLIT_LENGTH = 1 << 15, ROW_PADDING = 8, TURNED_TOGETHER = 16 };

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

/* A long transform is a complex one of half the length, laid out as a grid. Its rows are padded, so that a
 * column does not fall into one set of the cache. */
typedef struct {
    int rows, columns;
} Grid;

static Grid grid_for(size_t length)
{
    int rows = 1 << __builtin_ctzl(length) / 2;
    return (Grid){rows, (int)(length / 2) / rows};
}

/* Estimated plans leave the arrays alone, and give the same bits on every run. */
static fftwf_plan make_plan(const FftwCopy *fftw, Direction direction, size_t length, float *samples,
                            float complex *bins)
{
    Grid grid = grid_for(length);
    int wide = grid.columns + ROW_PADDING, tall = grid.rows + ROW_PADDING;
    switch (direction) {
    case FORWARD:
        return fftw->plan_dft_r2c_1d((int)length, samples, bins, FFTW_ESTIMATE);
    case INVERSE:
        return fftw->plan_dft_c2r_1d((int)length, bins, samples, FFTW_ESTIMATE);
    case FIRST_PASS: /* Each column becomes a row. */
        return fftw->plan_many_dft(1, &grid.rows, grid.columns, (float complex *)samples, NULL, wide, 1, bins,
                                   NULL, 1, tall, FFTW_BACKWARD, FFTW_ESTIMATE);
    default:
        return fftw->plan_many_dft(1, &grid.columns, grid.rows, bins, NULL, tall, 1, (float complex *)samples,
                                   NULL, tall, 1, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
}

static fftwf_plan plan_for(FftPlans *plans, Direction direction, size_t length, float *samples,
                           float complex *bins)
{
    pthread_mutex_lock(&plans->lock);
    fftwf_plan *plan = &plans->plans[direction][__builtin_ctzl(length)];
    if (!*plan) {
        HostModes host = neutral_enter(); /* A plan holds sines, which every later caller will use. */
        *plan = make_plan(&plans->fftw, direction, length, samples, bins);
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

/* Multiplies each of `count` complex values by `first` times the next power of `turn`. */
ALSO_WIDE static void rotate(float *values, int count, double complex first, double complex turn)
{
    float near[2 * TURNED_TOGETHER];
    double complex stride = 1;
    for (int i = 0; i < TURNED_TOGETHER; i++) {
        near[2 * i] = (float)creal(stride);
        near[2 * i + 1] = (float)cimag(stride);
        stride *= turn;
    }
    for (const float *end = values + 2 * count; values < end; values += 2 * TURNED_TOGETHER) {
        float far_real = (float)creal(first), far_imaginary = (float)cimag(first);
#pragma GCC unroll 1
        for (int i = 0; i < TURNED_TOGETHER; i++) {
            float real = near[2 * i] * far_real - near[2 * i + 1] * far_imaginary;
            float imaginary = near[2 * i] * far_imaginary + near[2 * i + 1] * far_real;
            float turned = values[2 * i] * real - values[2 * i + 1] * imaginary;
            values[2 * i + 1] = values[2 * i] * imaginary + values[2 * i + 1] * real;
            values[2 * i] = turned;
        }
        first *= stride;
    }
}

/* Writes, or adds, each bin with the conjugate of its mirror image taken away, or added. */
ALSO_WIDE static void fold(float *restrict row, const float *restrict bins, const float *restrict mirror,
                           int count, bool adds)
{
    for (int i = 0; i < count && !adds; i++) {
        row[2 * i] = bins[2 * i] - mirror[-2 * i];
        row[2 * i + 1] = bins[2 * i + 1] + mirror[1 - 2 * i];
    }
    for (int i = 0; i < count && adds; i++) {
        row[2 * i] += bins[2 * i] + mirror[-2 * i];
        row[2 * i + 1] += bins[2 * i + 1] - mirror[1 - 2 * i];
    }
}

/* FFTW takes longer to plan one long transform than to run eight, and runs short ones faster too. The even
 * samples come out as the real parts, and the odd ones as the imaginary. */
static bool inverse_in_two_passes(FftPlans *plans, size_t length, float complex *bins, float *samples)
{
    fftwf_plan first = plan_for(plans, FIRST_PASS, length, samples, bins);
    fftwf_plan second = plan_for(plans, SECOND_PASS, length, samples, bins);
    if (!first || !second)
        return false;
    Grid grid = grid_for(length);
    size_t wide = grid.columns + ROW_PADDING, tall = grid.rows + ROW_PADDING;
    double complex radians = 2 * M_PI * I / (double)length, turn = cexp(radians);
    for (size_t row = 0, start = 0; start < length / 2; row++, start += grid.columns) {
        float *folded = samples + 2 * row * wide;
        const float *from = (const float *)(bins + start),
                    *mirror = (const float *)(bins + length / 2 - start);
        fold(folded, from, mirror, grid.columns, false);
        rotate(folded, grid.columns, I * cexp(radians * (double)start), turn);
        fold(folded, from, mirror, grid.columns, true);
    }
    plans->fftw.execute_dft(first, (float complex *)samples, bins);
    for (int row = 1; row < grid.columns; row++)
        rotate((float *)(bins + row * tall), grid.rows, 1, cexp(radians * 2 * row));
    plans->fftw.execute_dft(second, bins, (float complex *)samples);
    for (size_t row = 1; row < (size_t)grid.columns; row++)
        memmove(samples + 2 * row * grid.rows, samples + 2 * row * tall, grid.rows * sizeof *bins);
    return true;
}

size_t fft_floats(size_t length)
{
    return length + 2 * ROW_PADDING * (size_t)grid_for(length).rows;
}

bool fft_inverse(FftPlans *plans, size_t length, float complex *bins, float *samples)
{
    if (length >= SHORTEST_SPLIT_LENGTH)
        return inverse_in_two_passes(plans, length, bins, samples);
    fftwf_plan plan = plan_for(plans, INVERSE, length, samples, bins);
    if (plan)
        plans->fftw.execute_dft_c2r(plan, bins, samples);
    return plan != NULL;
}
