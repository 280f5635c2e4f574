#include "service/osc/selection.h"

#include <stdio.h>

#include "base/spelling.h"
#include "control/remote/remote.h"
#include "params/path.h"
#include "service/osc/pattern.h"

enum { WITHOUT_PART = 1, WITHOUT_INSTANCE = 2, SPELLING_COUNT = 4 };

/* What is left of the pattern after each spelling of an instance's folder that it matches. */
typedef struct {
    const char *patterns[SPELLING_COUNT];
    int count;
} Remainders;

Selection selection_of_pattern(const char *pattern)
{
    Selection selection = {0};
    pattern += *pattern == '/';
    for (size_t i = 0; pattern[i] && i + 1 < sizeof selection.pattern; i++)
        selection.pattern[i] = ascii_lower(pattern[i]);
    return selection;
}

Selection selection_under(const char *prefix)
{
    Selection selection = selection_of_pattern(prefix);
    selection.is_prefix = true;
    return selection;
}

/* Returns the rest of the pattern, or NULL. */
static const char *past(const Selection *selection, const char *pattern, const char *name)
{
    return osc_pattern_advance(&pattern, &name) && (!*name || selection->is_prefix) ? pattern : NULL;
}

static const char *past_folder(const Selection *selection, const char *pattern, const char *name, int index)
{
    char folder[PATH_BYTES];
    snprintf(folder, sizeof folder, "%s/%d", name, index + 1);
    return pattern ? past(selection, pattern, folder) : NULL;
}

static Remainders remainders_in(const Selection *selection, ParamAddress instance)
{
    const Scope *scope = &param_scopes[instance.scope];
    bool is_in_layer = instance.scope == SCOPE_LAYER || instance.scope == SCOPE_OSCILLATOR;
    int optional = (scope->in_part && instance.part == 0 ? WITHOUT_PART : 0) |
                   (is_in_layer && param_layer(instance) == 0 ? WITHOUT_INSTANCE : 0);
    Remainders remainders = {0};
    for (int spelling = 0; spelling < SPELLING_COUNT; spelling++) {
        const char *rest = spelling & ~optional ? NULL : selection->pattern;
        if (scope->in_part && !(spelling & WITHOUT_PART))
            rest = past_folder(selection, rest, "part", instance.part);
        if (scope->prefix && !(spelling & WITHOUT_INSTANCE))
            rest = past_folder(selection, rest, is_in_layer ? "layer" : scope->prefix, param_layer(instance));
        if (instance.scope == SCOPE_OSCILLATOR)
            rest = past_folder(selection, rest, scope->prefix, instance.index % MAX_OSCILLATORS);
        if (rest)
            remainders.patterns[remainders.count++] = rest;
    }
    return remainders;
}

/* Moves `at` on to the first match within its instance. */
static bool find_in_instance(const Selection *selection, ParamAddress *at)
{
    Remainders remainders = remainders_in(selection, *at);
    for (; remainders.count > 0 && at->item < param_scopes[at->scope].spec_count; at->item++) {
        for (int i = 0; i < remainders.count; i++) {
            const char *rest = past(selection, remainders.patterns[i], param_spec(*at)->path);
            if (rest && !*rest)
                return true;
        }
    }
    return false;
}

static ParamAddress next_instance(ParamAddress at)
{
    const Scope *scope = &param_scopes[at.scope];
    if (at.index + 1 < scope->instances)
        return (ParamAddress){at.scope, at.part, at.index + 1, 0};
    if (at.part + 1 < scope_parts(scope))
        return (ParamAddress){at.scope, at.part + 1, 0, 0};
    return (ParamAddress){at.scope + 1, 0, 0, 0};
}

bool selection_next(Selection *selection, const PadloomSynth *synth, ParamAddress *address)
{
    for (ParamAddress *at = &selection->next; at->scope < SCOPE_COUNT; *at = next_instance(*at)) {
        bool has_more = at->item < param_scopes[at->scope].spec_count;
        if (has_more && remote_is_in_use(synth, *at) && find_in_instance(selection, at)) {
            *address = *at;
            at->item++;
            return true;
        }
    }
    return false;
}
