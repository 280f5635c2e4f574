#include "engine/voice/batches.h"

#include "engine/voice/ramps.h"

typedef struct {
    Voice *voices[MAX_LANES];
    int count;
} Batch;

void batcher_init(Batcher *batcher, const Kernel *kernel)
{
    *batcher = (Batcher){.kernel = kernel, .spare_morph.weights = {1, 0}};
    batcher->spare_head.frames = batcher->silence;
}

static void read_morphing(Batcher *batcher, const Kernel *kernel, const Batch *batch, TableHead *const *heads,
                          SvfSection *const *sections, bool of_fading, int frames)
{
    MorphHead *morphs[MAX_LANES];
    for (int lane = 0; lane < kernel->lanes; lane++) {
        PadSource *source = lane < batch->count ? &batch->voices[lane]->source : NULL;
        morphs[lane] = &batcher->spare_morph;
        if (source && reader_morphs(of_fading ? &source->fading : &source->playing))
            morphs[lane] = of_fading ? &source->fading_morph : &source->playing_morph;
    }
    kernel->read_morphed(heads, morphs, sections, &batcher->signal, of_fading ? BLOCK_ADD : BLOCK_REPLACE,
                         frames);
}

/* Returns whether it has filtered them too, as it does where each has one plain stage. */
static bool read_sources(Batcher *batcher, const Kernel *kernel, const Batch *batch, int frames)
{
    TableHead *playing[MAX_LANES];
    TableHead *fading[MAX_LANES];
    SvfSection *sections[MAX_LANES];
    bool is_any_fading = false, is_any_morphing = false, is_plain = true;
    for (int lane = 0; lane < kernel->lanes; lane++) {
        PadSource *source = lane < batch->count ? &batch->voices[lane]->source : NULL;
        bool is_fading = source && source->fading.table;
        playing[lane] = source ? &source->playing.head : &batcher->spare_head;
        fading[lane] = is_fading ? &source->fading.head : &batcher->spare_head;
        is_any_fading |= is_fading;
        is_any_morphing |= source && pad_source_morphs(source);
        Filter *filter = source ? &batch->voices[lane]->filter : NULL;
        sections[lane] = filter ? filter->stages : &batcher->spare_section;
        is_plain &= !filter || (filter->stage_count == 1 && !filter->has_formants);
    }
    if (is_any_morphing) {
        is_plain &= !is_any_fading;
        read_morphing(batcher, kernel, batch, playing, is_plain ? sections : NULL, false, frames);
        if (is_any_fading)
            read_morphing(batcher, kernel, batch, fading, NULL, true, frames);
        return is_plain;
    }
    if (is_plain && !is_any_fading) {
        kernel->read_filtered(playing, sections, &batcher->signal, frames);
        return true;
    }
    kernel->read(playing, &batcher->signal, BLOCK_REPLACE, frames);
    if (is_any_fading)
        kernel->read(fading, &batcher->signal, BLOCK_ADD, frames);
    return false;
}

/* Moves what the voices' sources have rendered into the lanes: their outputs, or what skips the filter. */
static void load_sources(Batcher *batcher, const Kernel *kernel, const Batch *batch, bool is_direct,
                         uint64_t now, int frames)
{
    const float *signals[MAX_LANES];
    bool has_any = !is_direct;
    for (int lane = 0; lane < kernel->lanes; lane++) {
        const Voice *voice = lane < batch->count ? batch->voices[lane] : NULL;
        signals[lane] = batcher->silence;
        if (!voice || (is_direct && !voice->block->has_direct))
            continue;
        int played = voice->span_frames - (int)(voice->span_end_frame - now);
        signals[lane] = (const float *)(is_direct ? &voice->block->direct : &voice->block->output) + played;
        has_any = true;
    }
    if (has_any)
        kernel->load(signals, &batcher->signal, is_direct ? BLOCK_ADD : BLOCK_REPLACE, frames);
}

static void render_batch(Batcher *batcher, const Batch *batch, int frames, const Timing *timing)
{
    const Kernel *kernel = batcher->kernel;
    while (kernel->narrower && batch->count <= kernel->narrower->lanes)
        kernel = kernel->narrower;
    if (!batcher->widest_used || kernel->lanes > batcher->widest_used->lanes)
        batcher->widest_used = kernel;
    bool is_pad = !batch->voices[0]->block;
    Filter *filters[MAX_LANES];
    for (int lane = 0; lane < batch->count; lane++)
        filters[lane] = &batch->voices[lane]->filter;
    StereoGain *gains[MAX_LANES];
    for (int lane = 0; lane < kernel->lanes; lane++)
        gains[lane] = lane < batch->count ? &batch->voices[lane]->amplifier : &batcher->spare_gain;

    for (int done = 0; done < frames;) {
        uint64_t now = timing->frame + done;
        int run = frames - done;
        Batch due;
        due.count = 0;
        for (int lane = 0; lane < batch->count; lane++)
            if (batch->voices[lane]->span_end_frame == now)
                due.voices[due.count++] = batch->voices[lane];
        if (due.count > 0)
            voices_step(due.voices, due.count, now, timing);
        for (int lane = 0; lane < batch->count; lane++)
            run = clamp_int((int)(batch->voices[lane]->span_end_frame - now), 0, run);
        if (!is_pad)
            load_sources(batcher, kernel, batch, false, now, run);
        if (!is_pad || !read_sources(batcher, kernel, batch, run))
            filter_run(kernel, filters, batch->count, &batcher->signal, &batcher->filter_scratch, run);
        if (!is_pad)
            load_sources(batcher, kernel, batch, true, now, run);
        kernel->amplify(gains, &batcher->signal, &batcher->sum, done, run);
        done += run;
    }
}

/* Silent for this whole tick. */
static bool voice_is_resting(const Voice *voice)
{
    return voice->starts_silent && voice->ends_silent && voice->span_frames == TICK_FRAMES;
}

void batcher_add_layer(Batcher *batcher, const Layer *layer, int frames, const Timing *timing)
{
    Batch batch;
    batch.count = 0;
    for (Voice *voice = layer->voices; voice; voice = voice->next) {
        if (voice->has_started && !voice_is_resting(voice))
            batch.voices[batch.count++] = voice;
        if (batch.count > 0 && (batch.count == batcher->kernel->lanes || !voice->next)) {
            render_batch(batcher, &batch, frames, timing);
            batch.count = 0;
        }
    }
}

void batcher_collect(Batcher *batcher, Bus *bus, int frames)
{
    if (batcher->widest_used)
        batcher->widest_used->collect(&batcher->sum, bus->left, bus->right, frames);
    batcher->widest_used = NULL;
}
