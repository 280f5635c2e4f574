#include "tools/stopwatch.h"

#include <stdlib.h>

#include "base/clock.h"
#include "control/changes.h"
#include "control/synth.h"
#include "engine/mix/mixer.h"

enum { FIRST_KEY = 36, KEYS_PER_CHANNEL = 60, VELOCITY = 100 };

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, count, sizeof *values, by_value);
    return values[count / 2];
}

static double time_block_us(Stopwatch *watch, const PadloomMidiEvent *events, int count, uint32_t frames)
{
    int64_t start_ns = clock_now_ns();
    padloom_process(watch->synth, events, count, watch->left, watch->right, frames);
    return 1e-3 * (double)(clock_now_ns() - start_ns);
}

static double strike_us(Stopwatch *watch, int keys, uint32_t frames)
{
    for (int i = 0; i < keys; i++) {
        int channel = i / KEYS_PER_CHANNEL % MIDI_CHANNELS;
        memcpy(watch->messages[i], (uint8_t[]){0x90 | channel, FIRST_KEY + i % KEYS_PER_CHANNEL, VELOCITY},
               3);
        watch->events[i] = (PadloomMidiEvent){0, 3, watch->messages[i]};
    }
    return time_block_us(watch, watch->events, keys, frames);
}

static void control_all(Stopwatch *watch, uint8_t controller)
{
    for (int channel = 0; channel < MIDI_CHANNELS; channel++)
        time_block_us(watch, &(PadloomMidiEvent){0, 3, (uint8_t[]){0xB0 | channel, controller, 0}}, 1, 0);
}

static void silence(Stopwatch *watch)
{
    control_all(watch, CC_ALL_SOUND_OFF);
    for (int block = 0; block < 4; block++) {
        padloom_wait_for_tables(watch->synth);
        time_block_us(watch, NULL, 0, PADLOOM_MAX_BLOCK_FRAMES);
    }
}

static BlockTimes time_blocks(Stopwatch *watch, uint32_t block_frames, double seconds)
{
    double *times_us = watch->times_us;
    int count = clamp_int((int)(seconds * watch->synth->rate_hz / block_frames), 5, MOST_TIMED_BLOCKS);
    for (int block = 0; block < count; block++)
        times_us[block] = time_block_us(watch, NULL, 0, block_frames);
    double median_us = median(times_us, count);
    return (BlockTimes){0, median_us, times_us[count - 1], watch->synth->sync->engine->pool.counted};
}

static void set_releases(PadloomSynth *synth, const Settings *patch, const Value *value)
{
    for (ParamAddress address = {SCOPE_LAYER, .item = P_AMP_ENV_RELEASE}; address.index < MAX_LAYERS;
         address.index++) {
        const Setting *own = settings_find(patch, address);
        if (patch_has_layer(patch, address.index))
            synth_restore(synth, address, value || !own ? value : &own->value);
    }
}

BlockTimes stopwatch_hold(Stopwatch *watch, int keys, uint32_t block_frames, double seconds)
{
    Settings patch = {0};
    bool repeats_keys =
        keys > MIDI_CHANNELS * KEYS_PER_CHANNEL && settings_copy(watch->synth->setup.patches, &patch);
    if (repeats_keys)
        set_releases(watch->synth, &patch, &(Value){.number = 60});
    silence(watch);
    double first_us = strike_us(watch, keys, block_frames);
    BlockTimes times = time_blocks(watch, block_frames, seconds);
    times.first_us = first_us;
    if (repeats_keys)
        set_releases(watch->synth, &patch, NULL);
    settings_clear(&patch);
    silence(watch);
    return times;
}

double stopwatch_edit_ms(Stopwatch *watch)
{
    enum { EDITS = 5 };
    double times_ms[EDITS], cents = 0;
    padloom_get_number(watch->synth, "pad/bandwidth", &cents);
    strike_us(watch, 1, TICK_FRAMES);
    for (int edit = 0; edit < EDITS; edit++) {
        double start_s = clock_now_s();
        padloom_set_number(watch->synth, "pad/bandwidth",
                           cents * (1 + (cents < 1000 ? 0.01 : -0.01) * (edit + 1)));
        padloom_poll(watch->synth);
        store_wait(watch->synth->sync->store, TABLES_PLAYED);
        times_ms[edit] = 1e3 * (clock_now_s() - start_s);
        padloom_wait_for_tables(watch->synth);
        time_block_us(watch, NULL, 0, PADLOOM_MAX_BLOCK_FRAMES);
        padloom_poll(watch->synth);
    }
    padloom_set_number(watch->synth, "pad/bandwidth", cents);
    silence(watch);
    return median(times_ms, EDITS);
}

double stopwatch_tail_ratio(Stopwatch *watch, int keys, uint32_t block_frames)
{
    enum { LONGEST_TAIL_S = 60 };
    silence(watch);
    strike_us(watch, keys, block_frames);
    double playing_us = time_blocks(watch, block_frames, 1).median_us, dearest_us = 0;
    control_all(watch, CC_ALL_NOTES_OFF);
    for (int second = 0; second < LONGEST_TAIL_S && mixer_is_sounding(watch->synth->sync->engine); second++)
        dearest_us = fmax(dearest_us, time_blocks(watch, block_frames, 1).median_us);
    return dearest_us / playing_us;
}
