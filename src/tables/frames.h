/* The band-limited frames of a wavetable, for one zone. Builder threads, unless noted.
 *
 * Such a table has `frame_count` frames of `half_frames` points, a power of two. The points are those of a
 * cubic B-spline, which is as clean as straight lines with a quarter as many. Each frame has its last point
 * again before it, and its first three after it. The loudest has an RMS of TABLE_RMS before the band limit.
 */
#pragma once

#include "params/wavetable.h"
#include "tables/builder.h"

enum { FRAME_GUARD_POINTS = 4 };

/* Control thread. Makes a recipe of cycles play the table, if that is not NULL, in place of its custom wave.
 * The table is borrowed. */
void frames_join_recipe(Wavetable *wavetable, LayerValues *recipe);

/* Any thread. The least table size that keeps every frame, and the frames that a size has room for. */
uint32_t frames_whole_size(const Wavetable *wavetable);
uint32_t frames_kept_at(uint32_t size_frames);

/* Any thread. The most that the table may take. A budget that shortens loops thins the frames out. */
uint64_t frames_most_bytes(const LayerValues *recipe, const TableOrder *order);

/* NULL when memory runs out. */
Table *frames_make_table(Workspace *workspace, const LayerValues *recipe, const TableOrder *order);
