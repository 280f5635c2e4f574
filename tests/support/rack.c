#include "support/rack.h"

#include <math.h>
#include <stdlib.h>

#include "control/synth.h"
#include "dsp/denormals.h"

__attribute__((format(printf, 2, 0))) static void set(Rack *rack, const char *settings, va_list arguments)
{
    char text[1024];
    vsnprintf(text, sizeof text, settings, arguments);
    char *rest = NULL;
    for (const char *pair = strtok_r(text, ";", &rest); pair; pair = strtok_r(NULL, ";", &rest))
        player_set(rack->player, "fx/1/%s", pair + strspn(pair, " "));
    player_send(rack->player, NULL, 0);
    rack->slot = &rack->player->synth->sync->engine->parts[0].instrument->effects[0];
}

Rack rack_new(int rate_hz, const char *settings, ...)
{
    Rack rack = {.player = player_new_as(PADLOOM_OFFLINE, rate_hz, 1, "")};
    va_list arguments;
    va_start(arguments, settings);
    set(&rack, settings, arguments);
    va_end(arguments);
    return rack;
}

void rack_set(Rack *rack, const char *settings, ...)
{
    va_list arguments;
    va_start(arguments, settings);
    set(rack, settings, arguments);
    va_end(arguments);
}

void rack_free(Rack *rack)
{
    player_free(rack->player);
    free(rack->channels[LEFT]);
    free(rack->channels[RIGHT]);
}

void rack_feed(Rack *rack, Signal signal, double hz, double amplitude)
{
    rack->signal = signal;
    rack->hz = hz;
    rack->amplitude = amplitude;
}

static void make_input(Rack *rack, Bus *bus)
{
    bus_clear(bus);
    for (int i = 0; i < TICK_FRAMES && rack->signal != SILENCE; i++) {
        double sample = rack->signal == IMPULSE ? i == 0 : random_bipolar(&rack->random);
        if (rack->signal == SINE)
            sample = sin(2 * M_PI * rack->hz * (double)(rack->frame + i) / rack->player->rate_hz);
        bus->left[i] = bus->right[i] = (float)(rack->amplitude * sample);
    }
    rack->frame += TICK_FRAMES;
}

static void run_tick(Rack *rack, const Bus *input, Bus *output, const Timing *timing)
{
    for (Span span = {0}; span.offset < TICK_FRAMES; span.offset += span.frames) {
        span.frames =
            clamp_int(rack->span_frames ? rack->span_frames : TICK_FRAMES, 1, TICK_FRAMES - span.offset);
        Bus from = {0}, to = {0};
        memcpy(from.left, input->left + span.offset, span.frames * sizeof(float));
        memcpy(from.right, input->right + span.offset, span.frames * sizeof(float));
        effect_slot_run(rack->slot, &from, rack->signal != SILENCE, &to, &to, span, timing);
        memcpy(output->left + span.offset, to.left, span.frames * sizeof(float));
        memcpy(output->right + span.offset, to.right, span.frames * sizeof(float));
    }
}

Sound rack_run(Rack *rack, double seconds)
{
    Engine *engine = rack->player->synth->sync->engine;
    Instrument *instrument = engine->parts[0].instrument;
    size_t frames = TICK_FRAMES * (size_t)ceil(seconds * rack->player->rate_hz / TICK_FRAMES);
    for (int channel = LEFT; channel <= RIGHT; channel++) {
        free(rack->channels[channel]);
        rack->channels[channel] = malloc(frames * sizeof(float));
        assert_non_null(rack->channels[channel]);
    }
    FloatMode mode = denormals_flush();
    engine->timing.tempo_bpm = (float)engine->tempo.internal_bpm;
    for (size_t at = 0; at < frames; at += TICK_FRAMES) {
        Bus input, output = {0};
        effect_slot_tick(rack->slot, instrument->was_sounding, &engine->timing, &engine->notices);
        instrument->was_sounding = rack->signal >= SINE;
        make_input(rack, &input);
        run_tick(rack, &input, &output, &engine->timing);
        rack->signal = rack->signal == IMPULSE ? SILENCE : rack->signal;
        memcpy(rack->channels[LEFT] + at, output.left, sizeof output.left);
        memcpy(rack->channels[RIGHT] + at, output.right, sizeof output.right);
    }
    denormals_restore(mode);
    return (Sound){rack->channels[LEFT], frames, rack->player->rate_hz};
}

Sound rack_right(const Rack *rack, Sound left)
{
    left.samples = rack->channels[RIGHT] + (left.samples - rack->channels[LEFT]);
    return left;
}

double rack_gain_db(Rack *rack, double hz)
{
    rack_feed(rack, SINE, hz, 0.01 * M_SQRT2);
    rack_run(rack, 0.3);
    return tone_db(rack_run(rack, 0.3), hz) + 40;
}
