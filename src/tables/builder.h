/* Spectrum -> random phases -> inverse transform -> table. Builder threads. */
#pragma once

#include "tables/spectrum.h"
#include "tables/table.h"

/* With a recipe, everything that decides one table. */
typedef struct {
    int zone;
    uint32_t size_frames; /* output frames in the loop */
    uint32_t rate_hz;
    uint64_t seed;
    TableModulation modulation;
} TableOrder;

/* One thread's working memory, which grows as needed. Start it zeroed, apart from `plans`. */
typedef struct {
    FftPlans *plans;
    float *memory;
    size_t bytes;
} Workspace;

/* False when memory runs out. */
bool workspace_reserve(Workspace *workspace, size_t bytes);

/* Gives the memory back; the workspace stays usable. */
void workspace_clear(Workspace *workspace);

/* Half the length of the table built for `size_frames`: it is oversampled at the lower rates. */
uint32_t builder_half_frames(uint32_t size_frames, uint32_t rate_hz);

/* The highest frequency that a zone's table may hold, at the zone's own pitch. */
double builder_top_hz(const LayerValues *values, const TableOrder *order);

/* The grid of a zone's table: the fundamental exactly on an even bin, and no bin that would be heard
 * aliased at the fastest speed at which the table is played. */
SpectrumGrid builder_grid(const LayerValues *values, const TableOrder *order);

/* `second` is a spectrum to morph to, or NULL. Returns NULL when memory runs out. */
Table *builder_make_table(Workspace *workspace, const LayerValues *values, const LayerValues *second,
                          const TableOrder *order);

/* Which interpolator's droop is undone. The cheapest is the short one wherever that is as clean. */
typedef enum { DROOP_STAYS, DROOP_OF_LONG, DROOP_OF_CHEAPEST } Droop;

typedef struct {
    SpectrumGrid grid;
    uint32_t length; /* a power of two, at least twice the grid's bins */
    uint64_t seed;
    Droop droop;
} LoopOrder;

typedef struct {
    const float *samples; /* in the workspace, until its next use; NULL when memory ran out */
    float mid_share;
} Loop;

/* A mono loop with an RMS of TABLE_RMS, or silence. */
Loop builder_make_loop(Workspace *workspace, const LayerValues *values, const Partials *partials,
                       const LoopOrder *order);
