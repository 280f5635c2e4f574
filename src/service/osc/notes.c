/* Messages that stand for MIDI. */
#include "control/remote/remote.h"
#include "engine/midi/channel.h"
#include "service/osc/reply.h"
#include "service/osc/request.h"

enum { STATUS_NOTE_OFF = 0x80, STATUS_NOTE_ON = 0x90 };

static bool play(const Call *call, const uint8_t *bytes, size_t size, Fault *fault)
{
    const Request *request = call->request;
    const OscGuests *guests = &request->dispatcher->ways[request->client.via];
    if (!remote_send_midi(call->synth, bytes, size, request->time_s, fault))
        return false;
    if (guests->played)
        guests->played(guests->transport.user, request->client, bytes, size, request->time_s);
    return true;
}

/* Many programs count velocity from 0 to 1, which here is all but silent. */
static void explain_velocity(const Call *call, double velocity)
{
    OscDispatcher *dispatcher = call->request->dispatcher;
    if (dispatcher->has_explained_velocity)
        return;
    dispatcher->has_explained_velocity = true;
    Fault notice;
    refuse(&notice, "/note_on: a velocity of %.2g is barely heard; the scale is 0 to 127, not 0 to 1",
           velocity);
    report_warning(&call->synth->reporter, "OSC", 0, "%s", notice.text);
    reply_error(&(Replier){dispatcher->transport, call->request->client, 0}, notice.text);
}

static bool send_note(const Call *call, int status, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    int channel = 0, key = 0, velocity = MIDI_CENTRE;
    if (!osc_argument_read_whole(&message->arguments[0], "channel", 1, MIDI_CHANNELS, &channel, fault) ||
        !osc_argument_read_whole(&message->arguments[1], "key", 0, MIDI_MAX, &key, fault) ||
        (message->count > 2 &&
         !osc_argument_read_whole(&message->arguments[2], "velocity", 0, MIDI_MAX, &velocity, fault)))
        return false;
    if (status == STATUS_NOTE_ON && message->arguments[2].number > 0 && message->arguments[2].number < 1) {
        explain_velocity(call, message->arguments[2].number);
        velocity = 1; /* A faint note is not a note-off. */
    }
    const uint8_t bytes[] = {status + channel - 1, key, velocity};
    return play(call, bytes, sizeof bytes, fault);
}

bool call_note_on(const Call *call, Fault *fault)
{
    return osc_message_has_numbers(&call->request->message, 3, 3)
               ? send_note(call, STATUS_NOTE_ON, fault)
               : refuse(fault, "takes a channel, a key and a velocity");
}

bool call_note_off(const Call *call, Fault *fault)
{
    return osc_message_has_numbers(&call->request->message, 2, 3)
               ? send_note(call, STATUS_NOTE_OFF, fault)
               : refuse(fault, "takes a channel and a key");
}

/* 0 for a byte that starts no short message. */
static size_t midi_size(uint8_t status)
{
    static const uint8_t channel_sizes[] = {3, 3, 3, 3, 2, 2, 3};
    static const uint8_t common_sizes[] = {0, 2, 3, 2, 0, 0, 1, 0};
    if (status < 0x80)
        return 0;
    if (status < 0xF0)
        return channel_sizes[(status >> 4) - 8];
    return status < 0xF8 ? common_sizes[status - 0xF0] : 1;
}

bool call_midi(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    uint8_t bytes[3] = {0};
    size_t size = message->count;
    if (osc_message_has_one(message, ARGUMENT_MIDI) || osc_message_has_one(message, ARGUMENT_BLOB)) {
        size = message->arguments[0].size;
        memcpy(bytes, message->arguments[0].bytes, size <= sizeof bytes ? size : 0);
    } else if (osc_message_has_numbers(message, 1, sizeof bytes)) {
        for (int i = 0, byte = 0; i < message->count; bytes[i++] = byte)
            if (!osc_argument_read_whole(&message->arguments[i], "bytes", 0, UINT8_MAX, &byte, fault))
                return false;
    }
    /* Senders of a fixed three bytes pad the shorter messages. */
    size_t needed = midi_size(bytes[0]);
    if (needed == 0 || size < needed || (needed > 1 && (bytes[1] | bytes[needed - 1]) > MIDI_MAX))
        return refuse(fault, "takes one whole MIDI message of up to three bytes");
    return play(call, bytes, needed, fault);
}
