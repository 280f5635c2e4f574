#include "engine/renderer.h"

typedef struct {
    Voice *voices[MAX_LANES];
    int count;
} Batch;

void renderer_init(Renderer *renderer, const Kernel *kernel)
{
    *renderer = (Renderer){.kernel = kernel};
    renderer->spare_head.frames = renderer->silence;
}

/* Returns whether it has filtered them too, as it does where each has one plain stage. */
static bool read_sources(Renderer *renderer, const Kernel *kernel, const Batch *batch, int frames)
{
    TableHead *playing[MAX_LANES];
    TableHead *fading[MAX_LANES];
    SvfSection *sections[MAX_LANES];
    bool is_any_fading = false, is_plain = true;
    for (int lane = 0; lane < kernel->lanes; lane++) {
        PadSource *source = lane < batch->count ? &batch->voices[lane]->source : NULL;
        bool is_fading = source && source->fading.table;
        playing[lane] = source ? &source->playing.head : &renderer->spare_head;
        fading[lane] = is_fading ? &source->fading.head : &renderer->spare_head;
        is_any_fading |= is_fading;
        Filter *filter = source ? &batch->voices[lane]->filter : NULL;
        sections[lane] = filter ? filter->stages : &renderer->spare_section;
        is_plain &= !filter || (filter->stage_count == 1 && !filter->has_formants);
    }
    if (is_plain && !is_any_fading) {
        kernel->read_filtered(playing, sections, &renderer->signal, frames);
        return true;
    }
    kernel->read(playing, &renderer->signal, BLOCK_REPLACE, frames);
    if (is_any_fading)
        kernel->read(fading, &renderer->signal, BLOCK_ADD, frames);
    return false;
}

/* Moves what the voices' sources have rendered into the lanes: their outputs, or what skips the filter. */
static void load_sources(Renderer *renderer, const Kernel *kernel, const Batch *batch, bool is_direct,
                         uint64_t now, int frames)
{
    const float *signals[MAX_LANES];
    bool has_any = !is_direct;
    for (int lane = 0; lane < kernel->lanes; lane++) {
        const Voice *voice = lane < batch->count ? batch->voices[lane] : NULL;
        signals[lane] = renderer->silence;
        if (!voice || (is_direct && !voice->block->has_direct))
            continue;
        int played = voice->span_frames - (int)(voice->span_end_frame - now);
        signals[lane] = (const float *)(is_direct ? &voice->block->direct : &voice->block->output) + played;
        has_any = true;
    }
    if (has_any)
        kernel->load(signals, &renderer->signal, is_direct ? BLOCK_ADD : BLOCK_REPLACE, frames);
}

static void render_batch(Renderer *renderer, const Batch *batch, int frames, const Timing *timing)
{
    const Kernel *kernel = renderer->kernel;
    while (kernel->narrower && batch->count <= kernel->narrower->lanes)
        kernel = kernel->narrower;
    if (!renderer->widest_used || kernel->lanes > renderer->widest_used->lanes)
        renderer->widest_used = kernel;
    bool is_pad = !batch->voices[0]->block;
    Filter *filters[MAX_LANES];
    for (int lane = 0; lane < batch->count; lane++)
        filters[lane] = &batch->voices[lane]->filter;
    StereoGain *gains[MAX_LANES];
    for (int lane = 0; lane < kernel->lanes; lane++)
        gains[lane] = lane < batch->count ? &batch->voices[lane]->amplifier : &renderer->spare_gain;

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
            load_sources(renderer, kernel, batch, false, now, run);
        if (!is_pad || !read_sources(renderer, kernel, batch, run))
            filter_run(kernel, filters, batch->count, &renderer->signal, &renderer->filter_scratch, run);
        if (!is_pad)
            load_sources(renderer, kernel, batch, true, now, run);
        kernel->amplify(gains, &renderer->signal, &renderer->sum, done, run);
        done += run;
    }
}

/* Silent for this whole tick. */
static bool voice_is_resting(const Voice *voice)
{
    return voice->starts_silent && voice->ends_silent && voice->span_frames == TICK_FRAMES;
}

void renderer_add_layer(Renderer *renderer, const Layer *layer, int frames, const Timing *timing)
{
    Batch batch;
    batch.count = 0;
    for (Voice *voice = layer->voices; voice; voice = voice->next) {
        if (voice->has_started && !voice_is_resting(voice))
            batch.voices[batch.count++] = voice;
        if (batch.count > 0 && (batch.count == renderer->kernel->lanes || !voice->next)) {
            render_batch(renderer, &batch, frames, timing);
            batch.count = 0;
        }
    }
}

void renderer_collect(Renderer *renderer, Bus *bus, int frames)
{
    if (renderer->widest_used)
        renderer->widest_used->collect(&renderer->sum, bus->left, bus->right, frames);
    renderer->widest_used = NULL;
}
