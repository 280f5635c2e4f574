/* A part: its instrument, its keys, its level and its controllers. */
#include <stdlib.h>

#include "base/memory.h"
#include "import/xiz/translate.h"
#include "import/xmz/session.h"

enum { TOP_KEY = 127, LAST_CHANNEL = 15, FARTHEST_TRANSPOSITION = 64, USUAL_KEY_LIMIT = 15, MAIN_OUTPUT = 1 };

#define SAME_CENTS 0.01

/* Passes an instrument's values and warnings on as those of one part. */
typedef struct {
    Import *import;
    uint8_t place;
    bool has_key_ranges;
} Relay;

static bool put_in_part(void *user, ParamAddress address, Value value)
{
    Relay *relay = user;
    relay->has_key_ranges |=
        address.scope == SCOPE_LAYER && (address.item == P_LAYER_KEY_LOW || address.item == P_LAYER_KEY_HIGH);
    address.part = relay->place;
    return relay->import->put(relay->import->user, address, value);
}

static const Value *find_in_part(void *user, ParamAddress address)
{
    const Relay *relay = user;
    address.part = relay->place;
    return relay->import->find(relay->import->user, address);
}

static void report_of_part(void *user, const PadloomReport *message)
{
    const Relay *relay = user;
    report_as(message->severity, relay->import->reporter, relay->import->name, message->line, "part %d: %s",
              relay->place + 1, message->cause);
}

/* Whether moving along the keyboard moves every note by the same interval. */
static bool is_even(const WholeTuning *tuning, int steps)
{
    const Scale *scale = &tuning->scale;
    for (int degree = 1; degree < scale->count; degree++)
        if (fabs(xmz_degree_cents(scale, degree + steps) - xmz_degree_cents(scale, degree) -
                 xmz_degree_cents(scale, steps)) > SAME_CENTS)
            return false;
    return tuning->map.count == 0 && !tuning->is_inverted;
}

/* A key shift there leaves each key its degree and its kit item, and multiplies the pitch by the ratio of the
 * degree that the shift counts to. */
static void import_key_shift(Import *import, const Session *session, const XizNode *block,
                             bool has_key_ranges)
{
    int steps = (int)(xiz_par(session->master, "key_shift", CENTRE) + xiz_par(block, "key_shift", CENTRE)) -
                2 * CENTRE;
    if (!has_key_ranges && abs(steps) <= FARTHEST_TRANSPOSITION && is_even(session->tuning, steps))
        import_number(import, P_PART_TRANSPOSE, (float)steps);
    else
        import_number(import, P_PART_DETUNE, (float)xmz_degree_cents(&session->tuning->scale, steps));
}

static void import_keys(Import *import, const XizNode *block)
{
    int channel = xiz_integer(block, "rcv_chn", import->at.part, 0, TOP_KEY);
    if (channel > LAST_CHANNEL)
        import_warn(import, block, "it listens to no MIDI channel, and is switched off");
    import_always(import, P_PART_CHANNEL, (float)(CHANNEL_1 + channel % (LAST_CHANNEL + 1)));
    import_number(import, P_PART_ENABLED,
                  xiz_flag(block, "enabled", false) && xiz_flag(block, "note_on", true) &&
                      channel <= LAST_CHANNEL);
    import_number(import, P_PART_KEY_LOW, xiz_par(block, "min_key", 0));
    import_number(import, P_PART_KEY_HIGH, xiz_par(block, "max_key", TOP_KEY));
    import_number(import, P_PART_KEY_LIMIT, xiz_par(block, "key_limit", USUAL_KEY_LIMIT));
    import_number(import, P_PART_VELOCITY_CURVE, velocity_curve(xiz_par(block, "velocity_sensing", CENTRE)));
    import_number(import, P_PART_VELOCITY_OFFSET, xiz_par(block, "velocity_offset", CENTRE) / CENTRE - 1);
}

/* Panning there only turns the far side down, and ours keeps the power. So does Yoshimi's usual law. */
static void import_level_and_pan(Import *import, const Session *session, const XizNode *block)
{
    enum { LAW_CUT, LAW_POWER, LAW_LINEAR };
    int law = xiz_integer(session->master, "panning_law", LAW_CUT, LAW_CUT, LAW_LINEAR);
    float stored = xiz_par(block, "panning", CENTRE), place = stored == CENTRE ? 0.5F : stored / 127;
    float left = 2 - 2 * place, right = 2 * place;
    if (law == LAW_CUT) {
        left = min_of(left, 1);
        right = min_of(right, 1);
    } else if (law == LAW_POWER) {
        left = sqrtf(2) * sinf((1 - place) * PI_F / 2);
        right = sqrtf(2) * sinf(place * PI_F / 2);
    }
    float power = left * left + right * right;
    import_number(import, P_PART_PAN, (right * right - left * left) / power);
    import_number(import, P_PART_VOLUME,
                  xmz_volume_db(block, UNITY_VOLUME) + (law == LAW_POWER ? 0 : gain_to_db(power / 2) / 2));
}

/* A depth keeps its proportion to the usual one. */
static void import_controllers(Import *import, const XizNode *block)
{
    static const struct {
        const char *name;
        int item, usual;
    } depths[] = {{"mod_wheel_depth", P_MIDI_WHEEL_DEPTH, 80},
                  {"panning_depth", P_MIDI_PAN_DEPTH, CENTRE},
                  {"filter_q_depth", P_MIDI_Q_DEPTH, CENTRE},
                  {"filter_cutoff_depth", P_MIDI_CUTOFF_DEPTH, CENTRE},
                  {"bandwidth_depth", P_MIDI_BANDWIDTH_DEPTH, CENTRE},
                  {"resonance_center_depth", P_MIDI_RESONANCE_DEPTH, CENTRE},
                  {"resonance_bandwidth_depth", P_MIDI_RESONANCE_WIDTH_DEPTH, CENTRE}};
    for (size_t i = 0; i < COUNT_OF(depths); i++)
        import_number(import, depths[i].item,
                      param_scopes[SCOPE_PART].specs[depths[i].item].initial *
                          xiz_par(block, depths[i].name, depths[i].usual) / (float)depths[i].usual);
    import_number(import, P_MIDI_VOLUME, xiz_flag(block, "volume_receive", true));
    import_number(import, P_MIDI_EXPRESSION, xiz_flag(block, "expression_receive", true));
    import_number(import, P_MIDI_SUSTAIN, xiz_flag(block, "sustain_receive", true));
    import_number(import, P_MIDI_PORTAMENTO, xiz_flag(block, "portamento_receive", true));
    import_number(import, P_PART_BEND_RANGE,
                  (float)xiz_integer(block, "pitchwheel_bendrange", 200, -6400, 6400) / 100);
    if (xiz_flag(block, "pitchwheel_split", false))
        import_warn(import, block, "the pitch bend range is the same down as up");
}

static void import_playing(Import *import, const XizNode *block, const XizNode *controllers)
{
    bool is_legato = xiz_flag(block, "legato_mode", xiz_par(block, "legato_mode", 0) > 0);
    bool is_poly = xiz_flag(block, "poly_mode", true);
    if (!is_poly)
        import_number(import, P_PLAY_MODE, is_legato ? PLAY_LEGATO : PLAY_MONO);
    bool glides = xiz_par(controllers, "portamento_portamento", 0) > 0;
    if (!glides && !xiz_flag(controllers, "portamento_receive", true))
        return;
    import_number(import, P_PORTAMENTO,
                  !glides   ? PORTAMENTO_OFF
                  : is_poly ? PORTAMENTO_ON
                            : PORTAMENTO_FINGERED);
    import_number(import, P_PORTAMENTO_TIME,
                  powf(100, xiz_share(controllers, "portamento_time", CENTRE)) / 50);
    import_number(import, P_PORTAMENTO_THRESHOLD, xiz_par(controllers, "portamento_pitchthresh", 3));
    import_number(import, P_PORTAMENTO_WHEN,
                  xiz_par(controllers, "portamento_pitchthreshtype", 1) > 0 ? THRESHOLD_ABOVE
                                                                            : THRESHOLD_BELOW);
    if (glides && (xiz_par(controllers, "portamento_updowntimestretch", CENTRE) != CENTRE ||
                   xiz_par(controllers, "portamento_proportional", 0) > 0))
        import_warn(import, controllers, "every glide takes the same time, up or down and near or far");
}

static void warn_of_the_rest(Import *import, const XizNode *block)
{
    if (xiz_par(block, "voice_limit", 0) > 0)
        import_warn(import, block, "its limit on voices is left out");
    if (xiz_par(block, "random_detune", 0) + xiz_par(block, "random_velocity", 0) > 0)
        import_warn(import, block, "Yoshimi's random detune and velocity are left out");
    if (xiz_par(block, "channel_aftertouch", 0) + xiz_par(block, "key_aftertouch", 0) > 0)
        import_warn(import, block,
                    "Yoshimi's aftertouch is left out; a route from pressure can take its place");
    if (xiz_par(block, "destination", MAIN_OUTPUT) > MAIN_OUTPUT)
        import_warn(import, block, "it plays through the main output, and not one of its own");
}

void import_part(Session *session, const XizNode *block, int place)
{
    Relay relay = {&session->import, (uint8_t)place, false};
    Reporter reporter = {report_of_part, &relay};
    XizFile file = *session->import.file;
    file.instrument = xiz_block(block, "INSTRUMENT");
    const char *name = session->import.name;
    bool ok = xiz_translate(name, &file, put_in_part, find_in_part, &relay, &reporter);

    Import import = {
        name, &file, put_in_part, find_in_part, &relay, &reporter, .at = {SCOPE_PART, .part = relay.place}};
    const XizNode *controllers = xiz_block(block, "CONTROLLER");
    import_keys(&import, block);
    import_key_shift(&import, session, block, relay.has_key_ranges);
    import_level_and_pan(&import, session, block);
    import_controllers(&import, controllers);
    import_number(&import, P_MIDI_NRPN, xiz_flag(session->master, "nrpn_receive", true));
    import.at.scope = SCOPE_PATCH;
    import_playing(&import, block, controllers);
    warn_of_the_rest(&import, block);
    session->import.has_failed |= !ok || import.has_failed;
}
