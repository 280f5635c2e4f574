/* The messages that go out to clients. Control thread. */
#pragma once

#include <lo/lo_lowlevel.h>

#include "control/synth.h"
#include "service/osc/client.h"

/* Where replies go, and what they have cost so far. */
typedef struct {
    OscTransport transport;
    OscClient client;
    size_t cost_bytes; /* of the client's receive buffer, in which even a small packet takes much room */
} Replier;

enum { PACKET_OVERHEAD_BYTES = 768 };

/* Each returns false only when it is worth trying again later. */

/* Takes the message over. */
bool reply_send(Replier *replier, const char *path, lo_message message);
bool reply_error(Replier *replier, const char *text);
bool reply_news(Replier *replier, const News *news);
bool reply_count(Replier *replier, const char *path, int count);

/* A parameter's value, or its fader position, on `path`; on its full path if that is NULL. */
bool reply_value(Replier *replier, PadloomSynth *synth, ParamAddress address, bool as_position,
                 const char *path);

/* Says that a setting of the second spectrum follows the first. */
bool reply_unset(Replier *replier, ParamAddress address);

/* A parameter's path, type, range, unit, default and choices. */
bool reply_description(Replier *replier, ParamAddress address);

bool reply_patch(Replier *replier, int bank, const char *bank_name, int program, const char *name);

/* Whether a fader position means anything to the parameter. */
static inline bool param_suits_fader(const ParamSpec *spec)
{
    return param_is_numeric(spec) && spec->type != TYPE_TARGET;
}
