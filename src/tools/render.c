/* A MIDI file to a sound file. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "control/changes.h"
#include "control/library/program_map.h"
#include "control/synth.h"
#include "engine/mix/mixer.h"
#include "formats/midi_file.h"
#include "formats/sound_file.h"
#include "padloom/tools.h"
#include "tools/options.h"
#include "tools/song_style.h"

enum { DEFAULT_BLOCK_FRAMES = 1024, TAIL_STEP_FRAMES = 256, EVENTS_AT_ONCE = 256, BUFFER_FRAMES = 16384 };

#define LONGEST_OPEN_TAIL_S 180.0

struct PadloomSong {
    MidiFile midi;
};

typedef struct {
    PadloomSynth *synth;
    const MidiFile *midi;
    PadloomRenderOptions options;
    SoundWriter *writer;
    uint32_t rate_hz;
    uint64_t frame, end; /* The end is before any open tail. */
    bool is_cancelled;
    size_t next_event;
    size_t buffered;
    float left[BUFFER_FRAMES], right[BUFFER_FRAMES], interleaved[2 * BUFFER_FRAMES];
} Rendering;

static uint64_t frame_at(const Rendering *rendering, double time_s)
{
    return (uint64_t)llround(time_s * rendering->rate_hz);
}

static bool write_buffered(Rendering *rendering)
{
    size_t frames = rendering->buffered;
    for (size_t i = 0; i < frames; i++) {
        rendering->interleaved[2 * i] = rendering->left[i];
        rendering->interleaved[2 * i + 1] = rendering->right[i];
    }
    rendering->buffered = 0;
    return sound_writer_write(rendering->writer, rendering->interleaved, frames);
}

static bool tell_progress(Rendering *rendering)
{
    const PadloomRenderOptions *options = &rendering->options;
    double share = rendering->frame < rendering->end ? (double)rendering->frame / (double)rendering->end : 1;
    rendering->is_cancelled = options->progress && !options->progress(options->user, share);
    return !rendering->is_cancelled;
}

/* Renders up to `frames` frames: fewer when more events fall in them than one call takes. */
static bool render_block(Rendering *rendering, uint32_t frames)
{
    if (rendering->buffered + frames > BUFFER_FRAMES && !write_buffered(rendering))
        return false;
    PadloomMidiEvent events[EVENTS_AT_ONCE];
    size_t count = 0;
    for (; rendering->next_event < rendering->midi->count; rendering->next_event++) {
        const MidiFileEvent *event = &rendering->midi->events[rendering->next_event];
        uint64_t offset = frame_at(rendering, event->time_s) - rendering->frame;
        if (offset > frames)
            break;
        if (count == EVENTS_AT_ONCE) {
            frames = (uint32_t)offset;
            break;
        }
        events[count++] = (PadloomMidiEvent){(uint32_t)offset, event->size, event->bytes};
    }
    padloom_process(rendering->synth, events, count, rendering->left + rendering->buffered,
                    rendering->right + rendering->buffered, frames);
    rendering->buffered += frames;
    rendering->frame += frames;
    return tell_progress(rendering);
}

static bool render_to_end(Rendering *rendering)
{
    uint32_t block_frames =
        rendering->options.block_frames ? rendering->options.block_frames : DEFAULT_BLOCK_FRAMES;
    bool ok = true;
    while (ok && rendering->frame < rendering->end) {
        uint64_t left = rendering->end - rendering->frame;
        ok = render_block(rendering, left < block_frames ? (uint32_t)left : block_frames);
    }
    return ok;
}

static void stop_sequencers(PadloomSynth *synth)
{
    for (ParamAddress address = {SCOPE_PART, .item = P_SEQ_MODE}; address.part < MAX_PARTS; address.part++) {
        Fault fault;
        if (setup_number(&synth->setup, address) != SEQ_OFF)
            synth_set(synth, address, (Value){.number = SEQ_OFF}, &fault);
    }
}

static void lift_keys_and_pedals(Rendering *rendering)
{
    double is_reversed = 0;
    padloom_get_number(rendering->synth, "master/reverse_pedal", &is_reversed);
    for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
        const uint8_t status = 0xB0 | channel;
        const uint8_t messages[][3] = {{status, CC_SUSTAIN, is_reversed != 0 ? MIDI_MAX : 0},
                                       {status, CC_SOSTENUTO, 0},
                                       {status, CC_ALL_NOTES_OFF, 0}};
        for (size_t i = 0; i < COUNT_OF(messages); i++)
            padloom_process(rendering->synth, &(PadloomMidiEvent){0, sizeof messages[i], messages[i]}, 1,
                            rendering->left, rendering->right, 0);
    }
}

/* Lets go of whatever the file left held, and renders in fixed steps, so that the block size does not
 * decide the length. */
static bool render_open_tail(Rendering *rendering, const char *output)
{
    bool ok = true;
    while (ok && rendering->next_event < rendering->midi->count)
        ok = render_block(rendering, 0);
    stop_sequencers(rendering->synth);
    lift_keys_and_pedals(rendering);
    uint64_t latest = rendering->frame + frame_at(rendering, LONGEST_OPEN_TAIL_S);
    uint64_t last_step = sound_file_max_frames(output, 2) - TAIL_STEP_FRAMES;
    latest = latest < last_step ? latest : last_step;
    bool is_faded = false;
    while (ok && mixer_is_sounding(rendering->synth->sync->engine)) {
        is_faded = rendering->frame + frame_at(rendering, 0.1) > latest;
        if (rendering->frame >= latest)
            break;
        if (is_faded)
            padloom_fade_out(rendering->synth);
        ok = render_block(rendering, TAIL_STEP_FRAMES);
    }
    if (is_faded && latest == last_step)
        report_warning(&rendering->synth->reporter, output, 0,
                       "the tail is cut short, as a WAV file holds at most 4 GiB; use .flac");
    return ok;
}

static bool render_file(Rendering *rendering, const char *output)
{
    const Reporter *reporter = &rendering->synth->reporter;
    bool has_fixed_tail = rendering->options.has_fixed_tail;
    uint64_t end = frame_at(rendering, rendering->midi->length_s) +
                   frame_at(rendering, has_fixed_tail ? rendering->options.tail_s : 0);
    uint64_t most = sound_file_max_frames(output, 2);
    if (end > most) {
        report(reporter, output, 0,
               "would last %.0f s, but a WAV file holds at most 4 GiB, or %.0f s at %u Hz; use .flac",
               ceil((double)end / rendering->rate_hz), floor((double)most / rendering->rate_hz),
               rendering->rate_hz);
        return false;
    }
    rendering->end = end;
    rendering->writer = sound_writer_open(output, (int)rendering->rate_hz, 2, reporter);
    if (!rendering->writer)
        return false;
    if (render_to_end(rendering) && (has_fixed_tail || render_open_tail(rendering, output)) &&
        write_buffered(rendering))
        return sound_writer_finish(rendering->writer);
    sound_writer_abort(rendering->writer);
    if (rendering->is_cancelled)
        report(reporter, output, 0, "interrupted; nothing was written");
    return false;
}

/* Most MIDI files begin with program changes meant for another instrument. Unless there is a program map, a
 * bank is named, or midi/program_change is set, they are ignored. */
static void keep_patches(PadloomSynth *synth)
{
    for (ParamAddress address = {SCOPE_PART, .item = P_MIDI_PROGRAM_CHANGE}; address.part < MAX_PARTS;
         address.part++) {
        Fault fault;
        if (setup_has_part(&synth->setup, address.part) &&
            !settings_find(&synth->setup.parts[address.part], address))
            synth_set(synth, address, (Value){.number = SWITCH_OFF}, &fault);
    }
}

static void prepare(PadloomSynth *synth, const MidiFile *midi)
{
    if (program_map_is_used(&synth->setup.master))
        return;
    if (song_looks_like_general_midi(midi))
        report_notice(
            &synth->reporter, NULL, 0,
            "This looks like a General MIDI song. For its drums and instruments, use --setup general-midi.");
    if (synth->banks.count == 0)
        keep_patches(synth);
}

static const char *find_objection(const PadloomSynth *synth, const PadloomRenderOptions *options)
{
    if (synth->mode != PADLOOM_OFFLINE)
        return "only an offline synth can render a file";
    if (options->block_frames > PADLOOM_MAX_BLOCK_FRAMES)
        return "the block is longer than PADLOOM_MAX_BLOCK_FRAMES";
    bool is_tail_in_range = options->tail_s >= 0 && options->tail_s <= PADLOOM_MAX_TAIL_S;
    return is_tail_in_range ? NULL : "the tail is not from 0 to PADLOOM_MAX_TAIL_S";
}

bool padloom_render_song(PadloomSynth *synth, const PadloomSong *song, const char *file,
                         const PadloomRenderOptions *options)
{
    Rendering *rendering = calloc(1, sizeof *rendering);
    if (!rendering) {
        report(&synth->reporter, file, 0, "out of memory");
        return false;
    }
    rendering->synth = synth;
    rendering->midi = &song->midi;
    rendering->rate_hz = synth->rate_hz;
    options_copy(&rendering->options, sizeof rendering->options, options);
    const char *objection = find_objection(synth, &rendering->options);
    if (objection)
        report(&synth->reporter, file, 0, "%s", objection);
    else
        prepare(synth, &song->midi);
    bool ok = !objection && render_file(rendering, file);
    free(rendering);
    return ok;
}

PadloomSong *padloom_song_load(const char *file, PadloomReportHandler *handler, void *user)
{
    const Reporter reporter = {handler, user};
    PadloomSong *song = malloc(sizeof *song);
    if (!song)
        report(&reporter, file, 0, "out of memory");
    else if (midi_file_load(file, &song->midi, &reporter))
        return song;
    free(song);
    return NULL;
}

void padloom_song_free(PadloomSong *song)
{
    if (song)
        midi_file_free(&song->midi);
    free(song);
}
