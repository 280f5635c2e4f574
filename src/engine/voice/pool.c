#include "engine/voice/pool.h"
#include "base/memory.h"
#include "engine/voice/lifecycle.h"

void pool_init(VoicePool *pool)
{
    pool->in_use = pool->counted = pool->places = 0;
    for (int i = 0; i < POOL_VOICES; i++)
        pool->voices[i] = &pool->storage[i];
}

void pool_equip_formants(VoicePool *pool, FormantSlab *slab)
{
    for (int place = slab->first_place; place < slab->end_place; place++)
        pool->storage[place].filter.formants = &slab->banks[place - slab->first_place];
}

void pool_fade_voice(VoicePool *pool, Voice *voice, float fade_s, const Timing *timing)
{
    pool->counted -= voice->state != VOICE_FADING;
    voice_fade_out(voice, fade_s, timing);
}

void pool_cut_voice(VoicePool *pool, Voice *voice, const Timing *timing)
{
    pool->counted -= voice->state != VOICE_FADING;
    voice_cut(voice, timing);
}

bool pool_make_room(VoicePool *pool, int limit, uint64_t spared, const Timing *timing)
{
    if (pool->counted <= limit)
        return true;
    int count = stealing_choose(pool->voices, pool->in_use, pool->counted - limit, spared, &pool->stealing);
    for (int i = 0; i < count; i++)
        pool_fade_voice(pool, pool->stealing.victims[i], QUICK_FADE_S, timing);
    return pool->counted <= limit;
}

enum { LOUDNESS_STEPS = 128 };

/* In steps of about 1.5 dB. A voice that is still rising counts as loud as it was struck. */
static int loudness_of(const Voice *voice)
{
    float level = voice_level(voice);
    if (!voice->is_released && voice->envelopes[ON_AMP].point <= 1)
        level = max_of(level, 2 * voice->note.velocity);
    return clamp_int((int)(4 * log2f(level + 1e-9F)) + LOUDNESS_STEPS - 16, 0, LOUDNESS_STEPS - 1);
}

/* A count of each loudness stands in for a sort, for which there is no time. */
void pool_shed(VoicePool *pool, int count, const Timing *timing)
{
    int counts[LOUDNESS_STEPS] = {0};
    for (int i = 0; i < pool->in_use; i++)
        counts[loudness_of(pool->voices[i])] += pool->voices[i]->state != VOICE_FADING;
    for (int step = 0; step < LOUDNESS_STEPS; step++) {
        counts[step] = counts[step] < count ? counts[step] : count;
        count -= counts[step];
    }
    for (int i = 0; i < pool->in_use; i++)
        if (pool->voices[i]->state != VOICE_FADING && counts[loudness_of(pool->voices[i])]-- > 0)
            pool_cut_voice(pool, pool->voices[i], timing);
}

/* In a flood of notes even the spare places fill, and the fade that is furthest along is cut short. */
static void cut_faintest_fade(VoicePool *pool)
{
    Voice *faintest = NULL;
    float least = INFINITY;
    for (int i = 0; i < pool->in_use; i++) {
        Voice *voice = pool->voices[i];
        float level = voice_level(voice);
        if (voice->state == VOICE_FADING && level < least) {
            least = level;
            faintest = voice;
        }
    }
    if (faintest)
        pool_close_voice(pool, faintest);
}

Voice *pool_open_voice(VoicePool *pool, Layer *layer, const Note *note, int limit, uint64_t seed,
                       const Timing *timing)
{
    if (!pool_make_room(pool, limit - 1, note->serial, timing))
        return NULL;
    pool->places = clamp_int(limit + FADING_PLACES, pool->places, POOL_VOICES);
    if (pool->in_use == pool->places)
        cut_faintest_fade(pool);
    if (!layer->voices) {
        filter_blend_settle(&layer->filter_blend, layer->controls.value + P_FILTER_TYPE);
        for (int i = 0; i < MAX_OSCILLATORS; i++) {
            Layer *oscillator = layer->oscillators[i];
            if (oscillator) {
                filter_blend_settle(&oscillator->filter_blend, oscillator->controls.value + P_FILTER_TYPE);
                plan_outdate(&oscillator->plan);
            }
        }
        plan_outdate(&layer->plan);
        layer->output = (int)layer->controls.value[P_LAYER_OUTPUT];
    }

    Voice *voice = pool->voices[pool->in_use];
    /* Keys come in chords, and the next voice is likely to be far from the cache. */
    for (size_t at = 0; at < offsetof(Voice, filter.stages[1]) && pool->in_use + 1 < POOL_VOICES;
         at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)pool->voices[pool->in_use + 1] + at, 1);
    voice_open(voice, layer, note, seed, timing);
    voice->pool_index = pool->in_use++;
    pool->counted++;
    voice->next = layer->voices;
    if (voice->next)
        voice->next->previous = voice;
    layer->voices = voice;
    layer->instrument->voice_count++;
    note->channel->voices++;
    return voice;
}

void pool_close_voice(VoicePool *pool, Voice *voice)
{
    voice_close(voice);
    *(voice->previous ? &voice->previous->next : &voice->layer->voices) = voice->next;
    if (voice->next)
        voice->next->previous = voice->previous;
    voice->layer->instrument->voice_count--;
    voice->note.channel->voices--;

    pool->counted -= voice->state != VOICE_FADING;
    Voice *last = pool->voices[--pool->in_use];
    last->pool_index = voice->pool_index;
    pool->voices[last->pool_index] = last;
    pool->voices[pool->in_use] = voice;
}
