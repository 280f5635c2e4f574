/* Writes small instruments of our own, and loads them. */
#pragma once

#include "support/player.h"

#define PAR(name, value) "<par name='" name "' value='" #value "'/>"
#define YES(name) "<par_bool name='" name "' value='yes'/>"
#define NO(name) "<par_bool name='" name "' value='no'/>"
#define REAL(name, value) "<par_real name='" name "' value='" #value "'/>"
#define IN(name, body) "<" name ">" body "</" name ">"
#define AT(name, id, body) "<" name " id='" #id "'>" body "</" name ">"
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are string literals to be joined
#define ITEM(id, body) AT("INSTRUMENT_KIT_ITEM", id, YES("enabled") body)
#define KIT(body) IN("INSTRUMENT_KIT", body)
#define LOUD(body) IN("AMPLITUDE_PARAMETERS", PAR("volume", 96) body)
#define PAD(body)      \
    NO("add_enabled")  \
    YES("pad_enabled") \
    IN("PAD_SYNTH_PARAMETERS", PAR("mode", 1) IN("SAMPLE_QUALITY", PAR("samplesize", 0)) body)
#define SUB(body) NO("add_enabled") YES("sub_enabled") IN("SUB_SYNTH_PARAMETERS", body)
#define ADD(body) YES("add_enabled") IN("ADD_SYNTH_PARAMETERS", LOUD("") body)
#define VOICE(id, body) AT("VOICE", id, YES("enabled") IN("AMPLITUDE_PARAMETERS", PAR("volume", 127)) body)
#define EFFECT(body) IN("INSTRUMENT_EFFECTS", AT("INSTRUMENT_EFFECT", 0, IN("EFFECT", body)))
// NOLINTEND(bugprone-macro-parentheses)
#define VALUE(id, value) AT("par_no", id, PAR("par", value))

#define PAD_DB (-14.19)

static inline Player *open_as(const char *version, const char *instrument)
{
    char text[4096];
    snprintf(text, sizeof text, "<ZynAddSubFX-data %s><INSTRUMENT>%s</INSTRUMENT></ZynAddSubFX-data>",
             version, instrument);
    Player *player = player_new("master/limiter=off");
    assert_true(padloom_load_patch(player->synth, 1, scratch_file("test.xiz", text)));
    return player;
}

static inline Player *open_old(const char *instrument)
{
    return open_as("version-major='2' version-minor='5'", instrument);
}
