/* The subtractive source: noise through a chain of band-passes at each harmonic. */
#include "engine/sources/bands.h"
#include "engine/voice/voice.h"
#include "tables/positions.h"

enum { SUB_BLOCKS = 2, MAX_GROUPS = MAX_SUB_BANDS / BAND_LANES, GROUPS_PER_BLOCK = MAX_GROUPS / SUB_BLOCKS };

/* Only harmonics that sound take a lane. One that an edit brings in takes the next, and keeps it. */
typedef struct {
    BandGroup *groups[MAX_GROUPS];    /* the first in each block is that block */
    uint8_t harmonics[MAX_SUB_BANDS]; /* of each lane, from 0 */
    uint64_t present;                 /* a bit for each harmonic that has a lane */
    int count, stages;
    bool is_stereo, has_begun;
    uint32_t epoch;
    float positions[POSITION_ROWS];
    BandTuning tuning;
    Envelope envelope;
} Sub;

_Static_assert(GROUPS_PER_BLOCK * sizeof(BandGroup) <= SOURCE_BLOCK_BYTES, "the groups fit their blocks");
_Static_assert(sizeof(Sub) <= SOURCE_STATE_BYTES, "the state fits its block");

static Sub *state_of(const Voice *voice)
{
    return (Sub *)voice->block->state;
}

static int group_count(const Sub *sub)
{
    return (sub->count + BAND_LANES - 1) / BAND_LANES;
}

static float item_or(const NumberList *list, int index, float absent)
{
    return index < list_length(list) ? list->values[index] : absent;
}

static void open_voice(Voice *voice, const Plan *plan, const Timing *timing)
{
    (void)timing;
    Sub *sub = state_of(voice);
    sub->stages = (int)plan->params[P_SUB_STAGES];
    sub->is_stereo = plan->params[P_SUB_STEREO] == SWITCH_ON;
    EnvelopeShape shape = envelope_shape(plan->params, voice->layer->lists, P_SUB_ENV_ATTACK);
    envelope_start(&sub->envelope, &shape, voice->note.pitch);
}

static void close_voice(Voice *voice)
{
    for (int index = 0; index < MAX_GROUPS; index += GROUPS_PER_BLOCK)
        source_block_give_back(voice->layer->source_memory, state_of(voice)->groups[index]);
}

/* The group of the next lane; NULL when there is no memory for it. */
static BandGroup *next_group(Sub *sub, SourceMemory *source_memory)
{
    int index = sub->count / BAND_LANES;
    BandGroup **group = &sub->groups[index];
    if (!*group) {
        *group = index % GROUPS_PER_BLOCK == 0 ? source_block_take(source_memory) : group[-1] + 1;
        if (*group)
            memset(*group, 0, sizeof **group);
    }
    return *group;
}

static void place_band(Sub *sub, int band)
{
    BandGroup *group = sub->groups[band / BAND_LANES];
    float ratio = (float)position_of(sub->positions, sub->harmonics[band] + 1, 1);
    group->ratio[band % BAND_LANES] = ratio;
    group->log_ratio[band % BAND_LANES] = ratio > 0 ? log2f(ratio) : 0;
}

/* Whether anything has changed. */
static bool follow_lists(Voice *voice, const float *params)
{
    Sub *sub = state_of(voice);
    const NumberList *levels = voice->layer->lists[P_SUB_HARMONICS];
    double power = 1e-60;
    for (int harmonic = 0; harmonic < list_length(levels); harmonic++) {
        power += (double)levels->values[harmonic] * levels->values[harmonic];
        bool is_new = levels->values[harmonic] > 0 && !(sub->present >> harmonic & 1);
        BandGroup *group = is_new ? next_group(sub, voice->layer->source_memory) : NULL;
        if (!group)
            continue;
        band_start(group, sub->count % BAND_LANES, sub->stages,
                   sub->has_begun ? START_STEADY : (int)params[P_SUB_START],
                   db_to_gain(params[P_SUB_START_LEVEL]), sub->is_stereo, &voice->random);
        sub->present |= (uint64_t)1 << harmonic;
        sub->harmonics[sub->count] = (uint8_t)harmonic;
        place_band(sub, sub->count++);
    }
    float scale = (float)(TABLE_RMS / sqrt(power));
    bool has_changed = false;
    for (int band = 0; band < sub->count; band++) {
        BandGroup *group = sub->groups[band / BAND_LANES];
        int lane = band % BAND_LANES;
        float level = scale * item_or(levels, sub->harmonics[band], 0);
        float width = item_or(voice->layer->lists[P_SUB_WIDTHS], sub->harmonics[band], 1);
        has_changed |= level != group->level[lane] || width != group->width[lane];
        group->level[lane] = level;
        group->width[lane] = width;
    }
    return has_changed;
}

/* Whether any has moved. */
static bool follow_positions(Sub *sub, const float *rows)
{
    bool has_moved = false;
    for (int row = 0; row < POSITION_ROWS; row++) {
        has_moved |= sub->positions[row] != rows[row];
        sub->positions[row] = rows[row];
    }
    for (int band = 0; has_moved && band < sub->count; band++)
        place_band(sub, band);
    return has_moved;
}

static BandTuning step_tuning(Voice *voice, const SourceSpan *span)
{
    const float *params = span->plan->params;
    Envelope *envelope = &state_of(voice)->envelope;
    EnvelopeShape shape = envelope_shape(params, voice->layer->lists, P_SUB_ENV_ATTACK);
    if (voice->is_released && !envelope->is_released)
        envelope_release(envelope, &shape, 0, 0);
    envelope_advance(envelope, &shape, (float)span->frames * span->timing->frame_s);
    float controlled = part_spread_octaves(voice->layer->instrument->part, voice->note.channel);
    /* The offset moves every band by the same number of Hz, so it comes off the fundamental. */
    return (BandTuning){max_of(span->speed * REFERENCE_HZ - params[P_PITCH_OFFSET], 1),
                        params[P_PITCH_OFFSET], params[P_SUB_BANDWIDTH] / CENTS_PER_OCTAVE,
                        params[P_SUB_BANDWIDTH_SCALE],
                        fast_exp2(controlled + params[P_SUB_ENV_DEPTH] * envelope->value)};
}

static bool is_same_tuning(const BandTuning *a, const BandTuning *b)
{
    return a->fundamental_hz == b->fundamental_hz && a->offset_hz == b->offset_hz &&
           a->width_octaves == b->width_octaves && a->width_scale == b->width_scale &&
           a->widening == b->widening;
}

static void render(Voice *voice, const SourceSpan *span)
{
    Sub *sub = state_of(voice);
    const Timing *timing = span->timing;
    BandTuning tuning = step_tuning(voice, span);
    bool must_tune =
        follow_positions(sub, span->plan->params + P_SUB_POSITIONS) || !is_same_tuning(&tuning, &sub->tuning);
    if (!sub->has_begun || sub->epoch != timing->epoch)
        must_tune |= follow_lists(voice, span->plan->params);
    for (int index = 0; must_tune && index < group_count(sub); index++) {
        bands_tune(sub->groups[index], &tuning, sub->stages, timing->rate_hz);
        if (!sub->has_begun)
            sub->groups[index]->weight = sub->groups[index]->weight_goal;
    }
    sub->tuning = tuning;
    sub->epoch = timing->epoch;
    sub->has_begun = true;
    bands_render(sub->groups, group_count(sub), sub->stages, sub->is_stereo, timing->glide_share,
                 &voice->random, &voice->block->output, span->frames);
}

const SourceKind PER_KERNEL(source_sub) = {.state_bytes = sizeof(Sub),
                                           .extra_blocks = SUB_BLOCKS,
                                           .open = open_voice,
                                           .render = render,
                                           .close = close_voice};
