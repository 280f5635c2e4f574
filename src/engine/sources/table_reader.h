/* One read head in one table. Audio thread. */
#pragma once

#include "dsp/fastmath.h"
#include "tables/table.h"

#define PHASE_ONE ((float)(1 << PHASE_FRACTION_BITS))
#define LEAST_MONO_POWER 0.25F

typedef struct {
    TableHead head;
    Table *table;   /* NULL when unused */
    uint32_t frame; /* of the half table, at the head's phase 0 */
    float side_sign;
} Reader;

typedef struct {
    float speed; /* the frequency over A4's */
    float width, morph;
    float step_s;    /* since the last aim */
    float per_frame; /* one over the ramp's length; 0 sets the values at once */
    float level;
} SourceAim;

/* Moves whole frames from the head's phase to its pointer, wrapping at the half table's end. */
static inline void reader_rebase(Reader *reader)
{
    TableHead *head = &reader->head;
    reader->frame += head->phase >> PHASE_FRACTION_BITS;
    head->phase &= (1U << PHASE_FRACTION_BITS) - 1;
    if (reader->frame >= reader->table->half_frames) {
        reader->frame -= reader->table->half_frames;
        reader->side_sign = -reader->side_sign;
        head->side_gain = -head->side_gain;
    }
    head->frames = reader->table->frames + 2 * (size_t)reader->frame;
}

static inline uint32_t reader_step_for(const Table *table, float speed)
{
    return (uint32_t)(int32_t)(clamp(speed, 0, min_of(table->fastest_speed, MAX_HEAD_SPEED)) * PHASE_ONE +
                               0.5F);
}

/* For a head whose gains have arrived. */
static inline void reader_aim_speed(Reader *reader, float speed, float per_frame)
{
    TableHead *head = &reader->head;
    reader_rebase(reader);
    uint32_t step = reader_step_for(reader->table, speed * reader->table->reference_speed);
    if (per_frame == 0)
        head->step = step;
    /* Truncation keeps the step from overshooting; the next aim makes up the rest. */
    head->step_delta = (int32_t)((float)(int32_t)(step - head->step) * per_frame);
    head->mid_delta = head->side_delta = 0;
}

static inline void reader_aim(Reader *reader, const SourceAim *aim, float weight)
{
    TableHead *head = &reader->head;
    reader_aim_speed(reader, aim->speed, aim->per_frame);
    weight *= aim->level;
    if (aim->width < 1) { /* Narrowing takes away side power, so the rest makes up for it. */
        float power = lerp(aim->width * aim->width, 1,
                           lerp(reader->table->mid_shares[0], reader->table->mid_shares[1], aim->morph));
        weight /= sqrtf(max_of(power, LEAST_MONO_POWER));
    }
    float side_gain = weight * aim->width * reader->side_sign;
    if (aim->per_frame == 0) {
        head->mid_gain = weight;
        head->side_gain = side_gain;
    }
    head->mid_delta = (weight - head->mid_gain) * aim->per_frame;
    head->side_delta = (side_gain - head->side_gain) * aim->per_frame;
}

/* Like sounds add as amplitudes and unlike ones as powers. This is their level when `share` is the second's.
 */
static inline float blend_level(float share, float likeness)
{
    float rest = 1 - share;
    return sqrtf(share * share + rest * rest + 2 * share * rest * likeness);
}

/* A head whose offset is 0 is new, and is set at once. */
static inline void morph_aim(MorphHead *head, const Table *table, const SourceAim *aim, float share)
{
    float gain = 1 / blend_level(aim->morph, table->morph_likeness);
    float weights[2] = {gain * (1 - aim->morph), gain * aim->morph};
    for (int i = 0; i < 2; i++) {
        if (head->offset == 0 || aim->per_frame == 0)
            head->weights[i] = head->aims[i] = weights[i];
        head->deltas[i] = (weights[i] - head->aims[i]) * aim->per_frame;
    }
    head->share = share;
    head->offset = table->second_offset;
}
