#include "engine/modulation/envelope.h"

#include "dsp/fastmath.h"

enum { ADSR_POINTS = 4, ADSR_SUSTAIN_POINT = 2, NO_POINT = -1 };

#define SHORTEST_ATTACK_S 0.00025F
#define SHORTEST_FALL_S 0.002F
#define SHORTEST_LOOP_STAGE_S 0.001F
#define BRIEF_STAGE_STEPS 32

/* A dB stage is straight in the logarithm of the gain plus this, so that it can end at true silence. */
#define DB_FLOOR 0.010101F

static bool is_free(const EnvelopeShape *shape)
{
    return list_length(shape->points) > 0;
}

static int last_point(const EnvelopeShape *shape)
{
    return (is_free(shape) ? shape->points->count / 2 : ADSR_POINTS) - 1;
}

static int sustain_point(const EnvelopeShape *shape)
{
    int point = is_free(shape) ? (int)shape->params[ENV_SUSTAIN_POINT] - 1 : ADSR_SUSTAIN_POINT;
    return point <= last_point(shape) ? point : NO_POINT;
}

static float level_of(const EnvelopeShape *shape, int point)
{
    float level = point == ADSR_SUSTAIN_POINT ? shape->params[ENV_SUSTAIN] : (float)(point == 1);
    if (is_free(shape))
        level = shape->points->values[2 * clamp_int(point, 0, last_point(shape)) + 1];
    if (shape->offsets && point == sustain_point(shape) && point < last_point(shape))
        return moved_by_share(level, shape->offsets->sustain, 0, max_of(level, 1));
    return level;
}

/* A free shape's first stage counts as its attack if it rises, and all after its sustain as its release. */
static float offset_time_s(const EnvelopeShape *shape, int point, float time_s)
{
    const EnvelopeOffsets *offsets = shape->offsets;
    int sustain = sustain_point(shape);
    bool is_attack = point == 0 || (point == 1 && level_of(shape, 1) >= level_of(shape, 0));
    bool is_release = sustain != NO_POINT && point > sustain;
    float factor = is_release ? offsets->release : is_attack ? offsets->attack : offsets->decay;
    return factor > 1 ? time_s + max_of(time_s, offsets->least_growing_s) * (factor - 1) : time_s * factor;
}

static float scaled_time_s(const Envelope *envelope, const EnvelopeShape *shape, int point, float time_s)
{
    const float *params = shape->params - P_AMP_ENV_ATTACK;
    if (params[P_AMP_ENV_ATTACK_SCALE] == 1 && params[P_AMP_ENV_RELEASE_SCALE] == 1)
        return time_s;
    int sustain = sustain_point(shape), highest = 0;
    if (sustain == NO_POINT ? envelope->is_released && point == last_point(shape) : point > sustain)
        return time_s * params[P_AMP_ENV_RELEASE_SCALE];
    for (int other = 1; other <= last_point(shape); other++)
        highest =
            shape->points->values[2 * other + 1] > shape->points->values[2 * highest + 1] ? other : highest;
    return point <= highest ? time_s * params[P_AMP_ENV_ATTACK_SCALE] : time_s;
}

static float stated_time_s(const Envelope *envelope, const EnvelopeShape *shape)
{
    static const int adsr_times[ADSR_POINTS] = {0, ENV_ATTACK, ENV_DECAY, ENV_RELEASE};
    int point = clamp_int(envelope->point, 0, last_point(shape));
    float time_s = is_free(shape) ? shape->points->values[2 * point] : shape->params[adsr_times[point]];
    if (shape->is_amplitude && is_free(shape))
        time_s = scaled_time_s(envelope, shape, point, time_s);
    if (shape->offsets)
        time_s = offset_time_s(shape, point, time_s);
    return time_s * envelope->time_scale;
}

static float duration_s(const Envelope *envelope, const EnvelopeShape *shape, float time_s)
{
    if (shape->step_s > 0)
        return max_of(1, ceilf(time_s / shape->step_s)) * shape->step_s;
    int point = clamp_int(envelope->point, 0, last_point(shape));
    float shortest_s = shape->params[ENV_LOOP] == SWITCH_ON ? SHORTEST_LOOP_STAGE_S : 0;
    if (shape->is_amplitude)
        shortest_s = max_of(shortest_s, point > 1 ? SHORTEST_FALL_S : SHORTEST_ATTACK_S);
    return max_of(time_s, shortest_s);
}

static void measure_stage(Envelope *envelope, const EnvelopeShape *shape)
{
    envelope->stated_s = stated_time_s(envelope, shape);
    envelope->stage_s = duration_s(envelope, shape, envelope->stated_s);
    envelope->goal = level_of(shape, envelope->point);
    envelope->serial = shape->serial;
}

/* Brings the stage's times and goal up to date, and returns its length. */
static inline float know_stage(Envelope *envelope, const EnvelopeShape *shape)
{
    if (shape->serial == 0 || envelope->serial != shape->serial)
        measure_stage(envelope, shape);
    return envelope->stage_s;
}

static void begin_stage(Envelope *envelope, int point)
{
    envelope->state = ENVELOPE_MOVING;
    envelope->point = (uint8_t)point;
    envelope->from = envelope->value;
    envelope->progress = 0;
    envelope->db_goal = -1;
    envelope->serial = 0;
}

static void arrive(Envelope *envelope, const EnvelopeShape *shape)
{
    int point = envelope->point;
    envelope->value = level_of(shape, point);
    bool holds = !envelope->is_released && point == sustain_point(shape);
    bool may_loop = holds || (!envelope->is_released && point >= last_point(shape));
    if (may_loop && point > 0 && shape->params[ENV_LOOP] == SWITCH_ON)
        begin_stage(envelope, 1);
    else if (holds)
        envelope->state = ENVELOPE_WAITING;
    else if (point >= last_point(shape))
        envelope->state = ENVELOPE_ENDED;
    else
        begin_stage(envelope, point + 1);
}

void envelope_start(Envelope *envelope, const EnvelopeShape *shape, float pitch)
{
    float level = level_of(shape, 0);
    *envelope = (Envelope){
        .value = level, .previous = level, .time_scale = fast_exp2(-pitch * shape->params[ENV_STRETCH])};
    begin_stage(envelope, 0);
    if (!is_free(shape))
        envelope->point = 1;
    else if (shape->points->values[0] == 0)
        arrive(envelope, shape);
    /* So that a filter or a pitch with no attack starts at its peak, rather than sweeping there. A stepped
     * amplitude has a head start. */
    if (shape->step_s > 0 || (!shape->is_amplitude && know_stage(envelope, shape) == 0))
        envelope_advance(envelope, shape, shape->is_amplitude ? shape->step_s : 0);
}

static inline float value_at(Envelope *envelope, const EnvelopeShape *shape, float progress)
{
    float goal = envelope->goal;
    if (!shape->is_db || (envelope->point <= 1 && !envelope->is_released))
        return lerp(envelope->from, goal, progress);
    if (goal != envelope->db_goal) {
        envelope->db_goal = goal;
        envelope->db_octaves = log2f((goal + DB_FLOOR) / (envelope->from + DB_FLOOR));
    }
    return max_of(0, (envelope->from + DB_FLOOR) * fast_exp2(envelope->db_octaves * progress) - DB_FLOOR);
}

/* A stage keeps its stated slope, and waits out its last step. One within a step is a jump, unless that
 * would cut off a note. A gain moves in a straight line from each step to the next. */
static float stepped_value(Envelope *envelope, const EnvelopeShape *shape, float stage_s)
{
    float length = envelope->stated_s / shape->step_s;
    float steps = (float)envelope->progress * stage_s / shape->step_s, whole = floorf(steps);
    if (length <= 1 && !(shape->is_gain && envelope->is_released))
        return envelope->goal;
    if (!shape->is_gain || length > BRIEF_STAGE_STEPS)
        return value_at(envelope, shape, clamp((shape->is_gain ? steps : steps - 0.5F) / length, 0, 1));
    length = max_of(length, 1);
    return lerp(value_at(envelope, shape, min_of(1, whole / length)),
                value_at(envelope, shape, min_of(1, (whole + 1) / length)), steps - whole);
}

void envelope_advance(Envelope *envelope, const EnvelopeShape *shape, float step_s)
{
    envelope->previous = envelope->value;
    if (envelope->state == ENVELOPE_WAITING)
        arrive(envelope, shape);
    while (envelope->state == ENVELOPE_MOVING) {
        float stage_s = know_stage(envelope, shape);
        float left_s = (float)(1 - envelope->progress) * stage_s;
        if (step_s < left_s) {
            envelope->progress += step_s / stage_s;
            envelope->value = shape->step_s > 0 ? stepped_value(envelope, shape, stage_s)
                                                : value_at(envelope, shape, (float)envelope->progress);
            return;
        }
        step_s -= left_s;
        arrive(envelope, shape);
    }
}

void envelope_release(Envelope *envelope, const EnvelopeShape *shape, float late_s, float late_share)
{
    if (shape->may_stay && !is_free(shape) && shape->params[ENV_RELEASE] == 0)
        return;
    envelope->is_released = true;
    envelope->serial = 0;
    int sustain = sustain_point(shape);
    bool is_forced = shape->params[ENV_FORCED_RELEASE] == SWITCH_ON;
    if (envelope->state == ENVELOPE_ENDED || (envelope->state == ENVELOPE_MOVING && !is_forced))
        return;
    if (sustain == NO_POINT && envelope->point == last_point(shape) && envelope->state == ENVELOPE_MOVING)
        return; /* It is on its way to the end already. */
    envelope->value = lerp(envelope->value, envelope->previous, late_share);
    begin_stage(envelope,
                sustain == NO_POINT || sustain == last_point(shape) ? last_point(shape) : sustain + 1);
    envelope_advance(envelope, shape, late_s);
}

float envelope_time_left_s(Envelope *envelope, const EnvelopeShape *shape)
{
    if (envelope->state != ENVELOPE_MOVING)
        return ENVELOPE_NEVER_S;
    return (float)(1 - envelope->progress) * know_stage(envelope, shape);
}

float envelope_moving_span_s(Envelope *envelope, const EnvelopeShape *shape)
{
    float stage_s = know_stage(envelope, shape), left_s = (float)(1 - envelope->progress) * stage_s;
    if (stage_s > BRIEF_STAGE_STEPS * shape->step_s || envelope->from == envelope->goal)
        return left_s;
    float span_s = shape->is_gain ? shape->step_s : shape->step_s / 2, rest_s = fmodf(left_s, span_s);
    return rest_s > span_s / 100 ? rest_s : min_of(left_s, span_s);
}

int envelope_resting_point(const EnvelopeShape *shape, float *level)
{
    int point = shape->params[ENV_LOOP] == SWITCH_ON ? NO_POINT : sustain_point(shape);
    *level = point == NO_POINT ? 0 : level_of(shape, point);
    return point;
}
