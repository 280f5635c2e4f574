/* The loop is a grid of `height` rows and `width` columns, and bin k is row k % height of column k / height.
 * The rows are transformed, turned, and then the columns are. Each lane of a vector has a row or a column to
 * itself. The loop is real, so only half of the rows are needed, and two columns share one transform. */
#include "tables/transform.h"

#include <complex.h>
#include <math.h>

#include "base/memory.h"
#include "dsp/wide.h"

enum { LANES = WIDE_LANES };

#if WIDE_LANES == 8
#define REVERSED(x) SHUFFLE(IntWide, x, x, 7, 6, 5, 4, 3, 2, 1, 0)
#else
#define REVERSED(x) SHUFFLE(IntWide, x, x, 3, 2, 1, 0)
#endif

enum { TURNED_TOGETHER = 16, COLUMNS_TOGETHER = 2 * LANES, CACHED_POINTS = 256 };

#define INLINE static inline __attribute__((always_inline))

typedef float LooseWide __attribute__((vector_size(sizeof(Wide)), aligned(4), may_alias));
typedef float Four __attribute__((vector_size(4 * sizeof(float)), aligned(4), may_alias));

typedef struct {
    Wide re, im;
} Point;

typedef struct {
    float re, im;
} Turn;

typedef struct {
    double re[LANES], im[LANES];
} ExactTurns;

typedef struct {
    uint32_t width, height;
    Point *points;      /* a row's or a column's */
    Turn *roots;        /* the circle in `width` steps */
    uint32_t *reversed; /* each column's number with its bits reversed */
} Grid;

static uint32_t width_of(uint32_t length)
{
    return 1U << (__builtin_ctz(length) + 1) / 2;
}

#ifndef TUNED_BUILD
size_t transform_plane_floats(uint32_t length)
{
    return length / 4 + CACHE_LINE_BYTES / sizeof(float);
}

size_t transform_scratch_bytes(uint32_t length)
{
    return width_of(length) * (sizeof(float[2][MAX_WIDE_LANES]) + sizeof(Turn) + sizeof(uint32_t));
}
#endif

static Grid lay_out(uint32_t length, void *scratch)
{
    uint32_t width = width_of(length), quarter = width / 4;
    Grid grid = {width, length / width, .points = scratch};
    grid.roots = (Turn *)(grid.points + width);
    grid.reversed = (uint32_t *)(grid.roots + width);
    for (uint32_t i = 0; i < width; i++) {
        grid.roots[i] = i < quarter
                            ? (Turn){(float)cos(2 * M_PI * i / width), (float)sin(2 * M_PI * i / width)}
                            : (Turn){-grid.roots[i - quarter].im, grid.roots[i - quarter].re};
        grid.reversed[i] = i ? grid.reversed[i / 2] / 2 + i % 2 * width / 2 : 0;
    }
    return grid;
}

#define SUM(a, b) ((Point){(a).re + (b).re, (a).im + (b).im})
#define DIFFERENCE(a, b) ((Point){(a).re - (b).re, (a).im - (b).im})
#define PLUS_I_TIMES(a, b) ((Point){(a).re - (b).im, (a).im + (b).re})
#define MINUS_I_TIMES(a, b) ((Point){(a).re + (b).im, (a).im - (b).re})
#define PRODUCT(a, b) ((Point){(a).re * (b).re - (a).im * (b).im, (a).re * (b).im + (a).im * (b).re})

INLINE void put(Point *to, const Point *point)
{
    Wide re = point->re, im = point->im;
    to->re = re;
    to->im = im;
}

/* Ends a butterfly of four, from the sums and differences of its opposite points. */
INLINE void spread(Point *at, size_t quarter, const Point *sums, const Point *differences, const Turn *roots,
                   size_t angle)
{
    Point first = PLUS_I_TIMES(differences[0], differences[1]), second = DIFFERENCE(sums[0], sums[1]);
    Point third = MINUS_I_TIMES(differences[0], differences[1]);
    put(at, &SUM(sums[0], sums[1]));
    if (angle == 0) {
        put(at + quarter, &second);
        put(at + 2 * quarter, &first);
        put(at + 3 * quarter, &third);
        return;
    }
    put(at + quarter, &PRODUCT(second, roots[2 * angle]));
    put(at + 2 * quarter, &PRODUCT(first, roots[angle]));
    put(at + 3 * quarter, &PRODUCT(third, roots[3 * angle]));
}

/* Splits each transform of `size` among `count` points into four, by decimation in frequency. */
INLINE void split_in_four(const Grid *grid, Point *points, size_t count, size_t size)
{
    size_t quarter = size / 4, step = grid->width >> __builtin_ctzl(size);
    const Turn *roots = grid->roots;
    for (Point *start = points; start < points + count; start += size) {
        for (size_t i = 0; i < quarter; i++) {
            Point *a = start + i, *b = a + quarter, *c = b + quarter, *d = c + quarter;
            spread(a, quarter, (Point[]){SUM(*a, *c), SUM(*b, *d)},
                   (Point[]){DIFFERENCE(*a, *c), DIFFERENCE(*b, *d)}, roots, i * step);
        }
    }
}

INLINE void split_in_two(const Grid *grid, Point *points, size_t count, size_t size)
{
    size_t half = size / 2, step = grid->width >> __builtin_ctzl(size);
    for (Point *start = points; start < points + count; start += size) {
        for (size_t i = 0; i < half; i++) {
            Point *a = start + i, *b = a + half, difference = DIFFERENCE(*a, *b);
            Turn turn = grid->roots[i * step];
            put(a, &SUM(*a, *b));
            put(b, &PRODUCT(difference, turn));
        }
    }
}

/* Splits a transform until its parts are of `last_size`, 1 or 2. They are left in bit-reversed order. */
static void split(const Grid *grid, Point *points, size_t count, size_t last_size)
{
    size_t cached = count;
    for (; cached > CACHED_POINTS; cached /= 4)
        split_in_four(grid, points, count, cached);
    for (Point *part = points; part < points + count; part += cached) {
        size_t size = cached;
        for (; size >= 4 * last_size; size /= 4)
            split_in_four(grid, part, cached, size);
        if (size > last_size)
            split_in_two(grid, part, cached, size);
    }
}

/* A row's first quarter is bins, its last is the mirror images of bins, and between them is nothing. */
static void transform_rows(const Grid *grid, uint32_t row, const float *real, const float *imaginary)
{
    size_t quarter = grid->width / 4, height = grid->height;
    for (size_t i = 0; i < quarter; i++) {
        size_t bin = row + i * height, mirror = (quarter - i) * height - row - (LANES - 1);
        Wide re = *(const LooseWide *)(real + mirror), im = -*(const LooseWide *)(imaginary + mirror);
        Point first = {*(const LooseWide *)(real + bin), *(const LooseWide *)(imaginary + bin)};
        Point last = {REVERSED(re), REVERSED(im)};
        spread(grid->points + i, quarter, (Point[]){first, last}, (Point[]){first, {-last.re, -last.im}},
               grid->roots, i);
    }
    for (size_t part = 0; part < 4; part++)
        split(grid, grid->points + part * quarter, quarter, 1);
}

/* What each of the rows is turned by from one column to the next. */
INLINE void find_steps(const Grid *grid, uint32_t row, ExactTurns *steps)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        sincos(2 * M_PI * (row + lane) / grid->width / grid->height, &steps->im[lane], &steps->re[lane]);
}

INLINE void start_turning(ExactTurns *turns)
{
    for (int lane = 0; lane < LANES; lane++) {
        turns->re[lane] = 1;
        turns->im[lane] = 0;
    }
}

/* Gives the turns as they are, and moves them on. */
INLINE void take_turns(ExactTurns *turns, const ExactTurns *steps, Point *taken)
{
    float *rounded = (float *)taken;
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES; lane++) {
        double re = turns->re[lane], im = turns->im[lane];
        rounded[lane] = (float)re;
        rounded[LANES + lane] = (float)im;
        turns->re[lane] = re * steps->re[lane] - im * steps->im[lane];
        turns->im[lane] = re * steps->im[lane] + im * steps->re[lane];
    }
}

INLINE void zip(const Four *a, const Four *b, Four *low, Four *high)
{
    Four x = *a, y = *b;
    *low = (Four){x[0], y[0], x[1], y[1]};
    *high = (Four){x[2], y[2], x[3], y[3]};
}

/* Four columns of four rows, from a vector for each column to one for each row. */
INLINE void transpose(const float *from, size_t from_step, float *to, size_t to_step)
{
    Four mixed[4];
    zip((const Four *)from, (const Four *)(from + 2 * from_step), &mixed[0], &mixed[1]);
    zip((const Four *)(from + from_step), (const Four *)(from + 3 * from_step), &mixed[2], &mixed[3]);
    zip(&mixed[0], &mixed[2], (Four *)to, (Four *)(to + to_step));
    zip(&mixed[1], &mixed[3], (Four *)(to + 2 * to_step), (Four *)(to + 3 * to_step));
}

/* Each group of columns keeps its real parts and then its imaginary ones where its frames will be. */
INLINE size_t place_of(size_t column)
{
    return 2 * column - column % COLUMNS_TOGETHER;
}

static void store_rows(const Grid *grid, uint32_t row, float *frames)
{
    size_t row_floats = 2 * (size_t)grid->width, point_floats = 2 * (size_t)LANES;
    ExactTurns steps, strides, turns;
    Point near[TURNED_TOGETHER], far, turned[TURNED_TOGETHER];
    find_steps(grid, row, &steps);
    start_turning(&strides);
    start_turning(&turns);
    for (int i = 0; i < TURNED_TOGETHER; i++)
        take_turns(&strides, &steps, &near[i]);
    for (size_t column = 0; column < grid->width; column += TURNED_TOGETHER) {
        take_turns(&turns, &strides, &far);
        for (size_t i = 0; i < TURNED_TOGETHER; i++) {
            Point turn = PRODUCT(near[i], far);
            put(&turned[i], &PRODUCT(grid->points[grid->reversed[column + i]], turn));
        }
        for (size_t lane = 0; lane < LANES; lane += 4) {
            float *start = frames + (row + lane) * row_floats;
            for (size_t i = 0; i < TURNED_TOGETHER; i += 4)
                for (size_t part = 0; part < 2; part++)
                    transpose((const float *)&turned[i] + part * LANES + lane, point_floats,
                              start + 2 * column + place_of(i) + part * COLUMNS_TOGETHER, row_floats);
        }
    }
}

/* The first row and the middle one are real, so the middle one takes the first's imaginary places. */
static void store_middle_row(const Grid *grid, float *frames)
{
    double complex turn = 1, step = cexp(I * M_PI / grid->width);
    for (size_t column = 0; column < grid->width; column++) {
        const Point *point = &grid->points[grid->reversed[column]];
        frames[place_of(column) + COLUMNS_TOGETHER] =
            (float)(point->re[0] * creal(turn) - point->im[0] * cimag(turn));
        turn *= step;
    }
}

/* Half of the columns come out as real parts, and half as imaginary ones. The last split would give the sum
 * and the difference of the mid and the side, and is left out. */
static void transform_columns(const Grid *grid, float *group)
{
    size_t height = grid->height, row_floats = 2 * (size_t)grid->width;
    Point *points = grid->points;
    const LooseWide *first = (const LooseWide *)group;
    put(points, &(Point){first[0], first[1]});
    put(points + height / 2, &(Point){first[2], first[3]});
    for (size_t row = 1; row < height / 2; row++) {
        const LooseWide *parts = (const LooseWide *)(group + row * row_floats);
        Point a = {parts[0], parts[2]}, b = {parts[1], parts[3]};
        put(points + row, &PLUS_I_TIMES(a, b));
        put(points + height - row, &(Point){a.re + b.im, b.re - a.im});
    }
    split(grid, points, height, 2);
    for (size_t row = 0; row < height / 2; row++) {
        const Point *pair = points + (grid->reversed[row] >> (grid->width > height));
        const Four *mid = (const Four *)pair, *side = (const Four *)(pair + 1);
        Four *out = (Four *)(group + row * row_floats);
        for (size_t i = 0; i < COLUMNS_TOGETHER / 4; i++)
            zip(mid + i, side + i, out + 2 * i, out + 2 * i + 1);
    }
}

void PER_KERNEL(transform_to_frames)(uint32_t length, const float *real, const float *imaginary,
                                     void *scratch, float *frames)
{
    Grid grid = lay_out(length, scratch);
    for (uint32_t row = 0; row < grid.height / 2; row += LANES) {
        transform_rows(&grid, row, real, imaginary);
        store_rows(&grid, row, frames);
    }
    transform_rows(&grid, grid.height / 2, real, imaginary);
    store_middle_row(&grid, frames);
    for (size_t column = 0; column < grid.width; column += COLUMNS_TOGETHER)
        transform_columns(&grid, frames + 2 * column);
}
