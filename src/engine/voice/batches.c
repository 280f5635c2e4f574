#include "engine/voice/batches.h"

void batcher_init(Batcher *batcher, const Kernel *kernel)
{
    *batcher = (Batcher){
        .kernel = kernel, .step_voices = FOR_KERNEL(kernel, voices_step), .spare_morph.weights = {1, 0}};
}

/* What the kernel takes for each lane. */
typedef struct {
    TableHead *heads[MAX_LANES];
    Filter *filters[MAX_LANES];
    StereoGain *gains[MAX_LANES];
    bool is_any_crossing, is_any_morphing;
} Lanes;

/* Tables change only between ticks, so this serves all of a batch's spans. */
static void fill_lanes(Batcher *batcher, const Kernel *kernel, Lanes *lanes)
{
    const Batch *batch = &batcher->batch;
    uintptr_t fading_tables = 0, morph_offsets = 0;
    for (int lane = 0; lane < batch->count; lane++) {
        Voice *voice = batch->voices[lane];
        lanes->heads[lane] = &voice->source.playing.head;
        lanes->filters[lane] = &voice->filter;
        lanes->gains[lane] = &voice->amplifier;
        fading_tables |= (uintptr_t)voice->source.fading.table;
        morph_offsets |= voice->block ? 0 : voice->source.playing.table->second_offset;
    }
    for (int lane = batch->count; lane < kernel->lanes; lane++) {
        lanes->heads[lane] = &batcher->spare_head;
        lanes->gains[lane] = &batcher->spare_gain;
    }
    lanes->is_any_crossing = fading_tables != 0;
    lanes->is_any_morphing = morph_offsets != 0;
}

/* For a batch in which some voices morph, or for the tables that fade. */
static void read_some(Batcher *batcher, const Kernel *kernel, bool of_fading, int frames)
{
    const Batch *batch = &batcher->batch;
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
static int step_due(const Batcher *batcher, uint64_t now, int frames, const Timing *timing)
{
    const Batch *batch = &batcher->batch;
    int64_t shortest = frames;
    for (int lane = 0; lane < batch->count; lane++) {
        int64_t left = (int64_t)(batch->voices[lane]->span_end_frame - now);
        shortest = left < shortest ? left : shortest;
    }
    if (shortest > 0)
        return (int)shortest;
    for (int lane = 0; lane < batch->count; lane++) {
        Voice *due[MAX_LANES];
        int count = 0;
        const Layer *layer = batch->voices[lane]->layer;
        for (int next = lane; batch->voices[lane]->span_end_frame == now && next < batch->count; next++)
            if (batch->voices[next]->span_end_frame == now && batch->voices[next]->layer == layer)
                due[count++] = batch->voices[next];
        if (count > 0)
            batcher->step_voices(due, count, now, timing);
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
    Lanes lanes;
    fill_lanes(batcher, kernel, &lanes);

    for (int done = 0; done < frames;) {
        uint64_t now = timing->frame + done;
        int run = step_due(batcher, now, frames - done, timing);
        if (!is_pad)
            load_sources(batcher, kernel, batch, false, now, run);
        else if (lanes.is_any_morphing)
            read_some(batcher, kernel, false, run);
        else
            kernel->read(lanes.heads, NULL, &batcher->signal, BLOCK_REPLACE, run);
        if (lanes.is_any_crossing)
            read_some(batcher, kernel, true, run);
        bool has_direct = false;
        for (int lane = 0; !is_pad && lane < batch->count; lane++)
            has_direct |= batch->voices[lane]->block->has_direct;
        SvfSection *last[MAX_LANES];
        bool has_last = filter_run(kernel, lanes.filters, batch->count, &batcher->signal,
                                   &batcher->filter_scratch, run, has_direct ? NULL : last);
        if (has_direct)
            load_sources(batcher, kernel, batch, true, now, run);
        kernel->amplify(has_last ? last : NULL, lanes.gains, &batcher->signal, &batcher->sum, done, run);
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
