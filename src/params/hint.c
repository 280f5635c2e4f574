#include "params/hint.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/spelling.h"

enum { WRONG_SECTION = 2, WEIGHT = 8 };

static const char *last_word(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* A right key under the wrong section is as near as a small slip of the finger. An offset is only named
 * after the setting that it moves, which is the likelier. */
static int distance_between(const char *typed, const char *known)
{
    int distance = spelling_distance(typed, known);
    bool is_offset = strncmp(known, "offset/", strlen("offset/")) == 0;
    if (distance > WRONG_SECTION && !is_offset && strcmp(last_word(typed), last_word(known)) == 0)
        return WEIGHT * WRONG_SECTION + (distance < WEIGHT ? distance : WEIGHT - 1);
    return WEIGHT * distance;
}

/* What other synthesizers call things. */
static const char *find_synonym(const char *typed, bool is_folder)
{
    static const struct {
        const char *typed, *meant;
        bool is_folder;
    } synonyms[] = {{"filter/resonance", "filter/q", false},
                    {"filter/reso", "filter/q", false},
                    {"filter/frequency", "filter/cutoff", false},
                    {"filter/freq", "filter/cutoff", false},
                    {"amp/level", "amp/volume", false},
                    {"amp/gain", "amp/volume", false},
                    {"pad/waveform", "pad/wave", false},
                    {"envelope", "amp_env", true},
                    {"env", "amp_env", true},
                    {"adsr", "amp_env", true},
                    {"lfo", "pitch_lfo", true},
                    {"vibrato", "pitch_lfo", true},
                    {"tremolo", "amp_lfo", true},
                    {"osc", "pad", true},
                    {"oscillator", "pad", true}};
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (synonyms[i].is_folder == is_folder && strcmp(typed, synonyms[i].typed) == 0)
            return synonyms[i].meant;
    return NULL;
}

/* As in `fx1` or `layer 2`. */
static bool mend_number(const char *typed, ParamPath *hint)
{
    for (int scope = -1; scope < SCOPE_COUNT; scope++) {
        const char *prefix = scope < 0 ? "part" : param_scopes[scope].prefix;
        if (!prefix || strncmp(typed, prefix, strlen(prefix)) != 0)
            continue;
        const char *number = typed + strlen(prefix);
        number += strspn(number, " ._-");
        if (*number >= '1' && *number <= '9')
            return snprintf(hint->text, sizeof hint->text, "%s/%s", prefix, number) > 0;
    }
    return false;
}

/* An effect's rows, written without a slot. */
static bool lacks_slot(const char *typed, bool is_folder)
{
    const Scope *slot = &param_scopes[SCOPE_EFFECT];
    size_t length = strlen(typed);
    for (const ParamSpec *spec = slot->specs; spec < slot->specs + slot->spec_count; spec++)
        if (strchr(spec->path, '/') && strncmp(spec->path, typed, length) == 0 &&
            spec->path[length] == (is_folder ? '/' : 0))
            return true;
    return false;
}

/* Anything that differs in over half of its letters would only mislead. */
static void find_nearest(const char *typed, unsigned scopes, bool is_folder, ParamPath *hint)
{
    int least = WEIGHT * ((int)strlen(typed) / 2 + 1);
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        for (int item = 0; (scopes >> scope & 1) && item < param_scopes[scope].spec_count; item++) {
            const char *path = param_scopes[scope].specs[item].path;
            int length = is_folder && strchr(path, '/') ? (int)(last_word(path) - path) - 1 : PATH_BYTES - 1;
            ParamPath known;
            snprintf(known.text, sizeof known.text, "%.*s", length, path);
            int distance = distance_between(typed, known.text);
            if (distance < least && (!is_folder || strchr(path, '/'))) {
                least = distance;
                *hint = known;
            }
        }
    }
}

ParamPath hint_for(const char *typed, unsigned scopes, bool is_folder)
{
    ParamPath hint = {""};
    const char *synonym = scopes >> SCOPE_LAYER & 1 ? find_synonym(typed, is_folder) : NULL;
    bool may_take_prefix = scopes >> SCOPE_PATCH & 1;
    if (synonym)
        snprintf(hint.text, sizeof hint.text, "%s", synonym);
    else if (may_take_prefix && lacks_slot(typed, is_folder))
        snprintf(hint.text, sizeof hint.text, "fx/1/%s", typed);
    else if (!may_take_prefix || !mend_number(typed, &hint))
        find_nearest(typed, scopes, is_folder, &hint);
    return hint;
}
