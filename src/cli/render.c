/* padloom render: a MIDI file to a sound file. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/progress.h"
#include "control/changes.h"
#include "control/synth.h"
#include "engine/mix/mixer.h"
#include "formats/midi_file.h"
#include "formats/sound_file.h"

enum { DEFAULT_BLOCK_FRAMES = 1024, TAIL_STEP_FRAMES = 256, EVENTS_AT_ONCE = 256, BUFFER_FRAMES = 16384 };

#define LONGEST_TAIL_S 3600.0
#define LONGEST_OPEN_TAIL_S 180.0

typedef struct {
    PadloomSynth *synth;
    const MidiFile *midi;
    SoundWriter *writer;
    uint32_t rate_hz;
    uint64_t frame;
    size_t next_event;
    size_t buffered;
    float left[BUFFER_FRAMES], right[BUFFER_FRAMES], interleaved[2 * BUFFER_FRAMES];
} Rendering;

static volatile sig_atomic_t interruption;

static void note_interruption(int signal_number)
{
    interruption = signal_number;
}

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
    return !interruption;
}

static bool render_until(Rendering *rendering, uint64_t end, uint32_t block_frames)
{
    Progress progress = progress_begin();
    bool ok = true;
    while (ok && rendering->frame < end) {
        uint64_t left = end - rendering->frame;
        ok = render_block(rendering, left < block_frames ? (uint32_t)left : block_frames);
        progress_show(&progress, (double)rendering->frame / (double)end);
    }
    progress_end(&progress);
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

/* Lets go of whatever the file left held, and renders in fixed steps, so that --block does not decide
 * the length. */
static bool render_open_tail(Rendering *rendering, const char *output)
{
    bool ok = true;
    while (ok && rendering->next_event < rendering->midi->count)
        ok = render_block(rendering, 0);
    stop_sequencers(rendering->synth);
    for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
        const uint8_t controllers[] = {CC_SUSTAIN, CC_SOSTENUTO, CC_ALL_NOTES_OFF};
        for (size_t i = 0; i < COUNT_OF(controllers); i++) {
            const uint8_t message[] = {0xB0 | channel, controllers[i], 0};
            padloom_process(rendering->synth, &(PadloomMidiEvent){0, sizeof message, message}, 1,
                            rendering->left, rendering->right, 0);
        }
    }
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
        report_warning(NULL, output, 0,
                       "the tail is cut short, as a WAV file holds at most 4 GiB; use .flac");
    return ok;
}

static bool render_file(Rendering *rendering, const char *output, double tail_s, uint32_t block_frames)
{
    uint64_t end = frame_at(rendering, rendering->midi->length_s) + frame_at(rendering, fmax(tail_s, 0));
    uint64_t most = sound_file_max_frames(output, 2);
    if (end > most) {
        report(NULL, output, 0,
               "would last %.0f s, but a WAV file holds at most 4 GiB, or %.0f s at %u Hz; use .flac",
               ceil((double)end / rendering->rate_hz), floor((double)most / rendering->rate_hz),
               rendering->rate_hz);
        return false;
    }
    signal(SIGINT, note_interruption);
    signal(SIGTERM, note_interruption);
    signal(SIGXFSZ, SIG_IGN);
    rendering->writer = sound_writer_open(output, (int)rendering->rate_hz, 2, NULL);
    if (!rendering->writer)
        return false;
    if (render_until(rendering, end, block_frames) && (tail_s >= 0 || render_open_tail(rendering, output)) &&
        write_buffered(rendering))
        return sound_writer_finish(rendering->writer);
    sound_writer_abort(rendering->writer);
    if (interruption)
        report(NULL, output, 0, "interrupted; nothing was written");
    return false;
}

/* Most MIDI files begin with program changes meant for another instrument. Unless a bank is named, or
 * midi/program_change is set, they are ignored. */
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

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool render(const SynthOptions *options, uint64_t seed, double tail_s, const char *input,
                   const char *output)
{
    MidiFile midi;
    if (!midi_file_load(input, &midi, NULL))
        return false;
    Rendering *rendering = calloc(1, sizeof *rendering);
    bool ok = false;
    if (!rendering) {
        report(NULL, input, 0, "out of memory");
    } else {
        rendering->midi = &midi;
        rendering->rate_hz = options->rate_hz ? options->rate_hz : DEFAULT_RATE_HZ;
        rendering->synth = synth_options_new_synth(options, PADLOOM_OFFLINE, seed);
        if (rendering->synth && options->banks.count == 0)
            keep_patches(rendering->synth);
        ok = rendering->synth &&
             render_file(rendering, output, tail_s,
                         options->block_frames ? options->block_frames : DEFAULT_BLOCK_FRAMES);
        padloom_free(rendering->synth);
    }
    free(rendering);
    midi_file_free(&midi);
    return ok;
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    const char *input = NULL;
    const char *output = NULL;
    uint64_t seed = 1;
    double tail_s = -1;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_text(&arguments, "--output", &output) &&
            !arguments_take_integer(&arguments, "--seed", 0, UINT64_MAX, &seed) &&
            !arguments_take_number(&arguments, "--tail", 0, LONGEST_TAIL_S, &tail_s) &&
            (input || !arguments_take_operand(&arguments, &input)))
            arguments_reject(&arguments);
    if (!input || !output)
        arguments_fail(&arguments, "%s", input ? "name the sound file with -o" : "name a MIDI file");
    else if (is_same_file(input, output))
        arguments_fail(&arguments, "the output would replace the input");
    int status = arguments.failed ? EXIT_USAGE : !render(&options, seed, tail_s, input, output);
    synth_options_destroy(&options);
    return status;
}

const Command render_command = {
    "render", "Render a MIDI file to WAV or FLAC",
    "Usage: padloom render [OPTION]... IN.mid -o OUT.wav\n\n"
    "Renders a MIDI file to stereo 32-bit float WAV, or to 24-bit FLAC if OUT ends in "
    ".flac.\n\n" SYNTH_OPTIONS_USAGE
    "  --seed N           decides everything random; one seed gives one file (default: 1)\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n"
    "  --block FRAMES     1 to 8192; it does not change the result\n"
    "  --tail SECONDS     stop this long after the MIDI file ends (default: when the sound has died away)\n",
    run};
