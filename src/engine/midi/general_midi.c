#include "engine/midi/general_midi.h"

#include "engine/edits.h"
#include "engine/midi/program_change.h"

enum { USUAL_REVERB_SEND = 40 };

static void set_send(Engine *engine, int part, int item, float share)
{
    ParamAddress address = {SCOPE_PART, part, 0, item};
    if (engine->parts[part].instrument && edits_would_change(engine, address, share))
        edits_play(engine, address, share);
}

void general_midi_reset(Engine *engine)
{
    if (!engine->is_general_midi)
        return;
    for (int channel = 0; channel <= OMNI_CHANNEL; channel++)
        channel_set(&engine->channels[channel], CC_VOLUME, GENERAL_MIDI_VOLUME);
    for (int part = 0; part < MAX_PARTS; part++) {
        set_send(engine, part, P_PART_SEND_1, (float)USUAL_REVERB_SEND / MIDI_MAX);
        set_send(engine, part, P_PART_SEND_2, 0);
    }
    for (int channel = 0; channel < MIDI_CHANNELS; channel++)
        program_change_apply(engine, &engine->channels[channel], 0);
}

/* Use For Rhythm Part is F0 41 device 42 12 40 1p 15 map sum F7, where part p = 0 is on channel 10. */
void general_midi_take_sysex(Engine *engine, const uint8_t *bytes, size_t size, bool is_reset)
{
    enum { ROLAND = 0x41, GS_BYTES = 11, RHYTHM_PART = 0x15, DRUM_CHANNEL = 9 };
    if (!engine->is_general_midi || bytes[1] != ROLAND || size != GS_BYTES)
        return;
    for (int channel = 0; channel < MIDI_CHANNELS && is_reset; channel++)
        engine->channels[channel].is_gs = true;
    if (memcmp(bytes + 3, "\x42\x12\x40", 3) != 0 || bytes[6] >> 4 != 1 || bytes[7] != RHYTHM_PART)
        return;
    int part = bytes[6] & 0x0F;
    Channel *channel = &engine->channels[part == 0 ? DRUM_CHANNEL : part - (part <= DRUM_CHANNEL)];
    if (channel->is_rhythm != (bytes[8] != 0)) {
        channel->is_rhythm = bytes[8] != 0;
        program_change_apply(engine, channel, 0);
    }
}
