#include "engine/voice/batches.h"

#include "engine/voice/ramps.h"

void batcher_init(Batcher *batcher, const Kernel *kernel)
{
    *batcher = (Batcher){.kernel = kernel, .spare_morph.weights = {1, 0}};
}

static void read_tables(Batcher *batcher, const Kernel *kernel, const Batch *batch, bool of_fading,
                        int frames)
{
    TableHead *heads[MAX_LANES];
    MorphHead *morphs[MAX_LANES];
    bool is_any_morphing = false;
    for (int lane = 0; lane < kernel->lanes; lane++) {
        PadSource *source = lane < batch->count ? &batch->voices[lane]->source : NULL;
        Reader *reader = !source ? NULL : of_fading ? &source->fading : &source->playing;
        bool morphs_too = reader && reader_morphs(reader);
        heads[lane] = reader && reader->table ? &reader->head : &batcher->spare_head;
        morphs[lane] = !morphs_too ? &batcher->spare_morph
                       : of_fading ? &source->fading_morph
                                   : &source->playing_morph;
        is_any_morphing |= morphs_too;
    }
    kernel->read(heads, is_any_morphing ? morphs : NULL, &batcher->signal,
                 of_fading ? BLOCK_ADD : BLOCK_REPLACE, frames);
}

/* Moves what the voices' sources have rendered into the lanes: their outputs, or what skips the filter. */
static void load_sources(Batcher *batcher, const Kernel *kernel, const Batch *batch, bool is_direct,
                         uint64_t now, int frames)
{
    const float *signals[MAX_LANES];
    for (int lane = 0; lane < kernel->lanes; lane++) {
        const Voice *voice = lane < batch->count ? batch->voices[lane] : NULL;
        signals[lane] = batcher->silence;
        if (!voice || (is_direct && !voice->block->has_direct))
            continue;
        int played = voice->span_frames - (int)(voice->span_end_frame - now);
        signals[lane] = (const float *)(is_direct ? &voice->block->direct : &voice->block->output) + played;
    }
    kernel->load(signals, &batcher->signal, is_direct ? BLOCK_ADD : BLOCK_REPLACE, frames);
}

/* Returns the frames for which all of the voices can now run. */
static int step_due(const Batch *batch, uint64_t now, int frames, const Timing *timing)
{
    for (int lane = 0; lane < batch->count; lane++) {
        Voice *due[MAX_LANES];
        int count = 0;
        const Layer *layer = batch->voices[lane]->layer;
        for (int next = lane; batch->voices[lane]->span_end_frame == now && next < batch->count; next++)
            if (batch->voices[next]->span_end_frame == now && batch->voices[next]->layer == layer)
                due[count++] = batch->voices[next];
        if (count > 0)
            voices_step(due, count, now, timing);
        frames = clamp_int((int)(batch->voices[lane]->span_end_frame - now), 0, frames);
    }
    return frames;
}

static void render_batch(Batcher *batcher, int frames, const Timing *timing)
{
    Batch *batch = &batcher->batch;
    const Kernel *kernel = batcher->kernel;
    while (kernel->narrower && batch->count <= kernel->narrower->lanes)
        kernel = kernel->narrower;
    if (!batcher->widest_used || kernel->lanes > batcher->widest_used->lanes)
        batcher->widest_used = kernel;
    bool is_pad = !batch->voices[0]->block;
    Filter *filters[MAX_LANES];
    StereoGain *gains[MAX_LANES];
    for (int lane = 0; lane < kernel->lanes; lane++) {
        filters[lane] = lane < batch->count ? &batch->voices[lane]->filter : NULL;
        gains[lane] = lane < batch->count ? &batch->voices[lane]->amplifier : &batcher->spare_gain;
    }

    for (int done = 0; done < frames;) {
        uint64_t now = timing->frame + done;
        int run = step_due(batch, now, frames - done, timing);
        bool has_second = false; /* a table that fades, or a signal that skips the filter */
        for (int lane = 0; lane < batch->count; lane++)
            has_second |= is_pad ? batch->voices[lane]->source.fading.table != NULL
                                 : batch->voices[lane]->block->has_direct;
        if (is_pad)
            read_tables(batcher, kernel, batch, false, run);
        else
            load_sources(batcher, kernel, batch, false, now, run);
        if (is_pad && has_second)
            read_tables(batcher, kernel, batch, true, run);
        bool has_direct = !is_pad && has_second;
        SvfSection *last[MAX_LANES];
        bool has_last = filter_run(kernel, filters, batch->count, &batcher->signal, &batcher->filter_scratch,
                                   run, has_direct ? NULL : last);
        if (has_direct)
            load_sources(batcher, kernel, batch, true, now, run);
        kernel->amplify(has_last ? last : NULL, gains, &batcher->signal, &batcher->sum, done, run);
        done += run;
    }
    batch->count = 0;
}

/* For this whole tick. */
static bool voice_is_silent(const Voice *voice)
{
    return voice->starts_silent && voice->ends_silent && voice->span_frames == TICK_FRAMES;
}

static bool may_have_formants(const Layer *layer)
{
    return layer->filter_blend.from.type == FILTER_FORMANT || layer->filter_blend.to.type == FILTER_FORMANT;
}

/* A batch costs as much as its dearest lane, so only layers of a kind share one. */
static bool may_share_batch(const Layer *a, const Layer *b)
{
    return !a->source == !b->source && may_have_formants(a) == may_have_formants(b);
}

void batcher_add_layer(Batcher *batcher, const Layer *layer, int frames, const Timing *timing)
{
    Batch *batch = &batcher->batch;
    if (batch->count > 0 && !may_share_batch(batch->voices[0]->layer, layer))
        render_batch(batcher, frames, timing);
    for (Voice *voice = layer->voices; voice; voice = voice->next) {
        if (voice->has_started && !voice_is_silent(voice))
            batch->voices[batch->count++] = voice;
        if (batch->count == batcher->kernel->lanes)
            render_batch(batcher, frames, timing);
    }
}

void batcher_collect(Batcher *batcher, Bus *bus, int frames, const Timing *timing)
{
    if (batcher->batch.count > 0)
        render_batch(batcher, frames, timing);
    if (batcher->widest_used)
        batcher->widest_used->collect(&batcher->sum, bus->left, bus->right, frames);
    batcher->widest_used = NULL;
}
