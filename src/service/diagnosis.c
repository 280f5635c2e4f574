/* What in a synth's settings keeps it from being heard. Control thread. */
#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"
#include "control/synth.h"
#include "padloom/service.h"
#include "params/targets.h"

enum { SILENT_DB = -60 };

typedef struct {
    PadloomSynth *synth;
    PadloomFindingVisitor *visit;
    void *context;
} Diagnosis;

/* Empty where nothing is wrong. */
typedef struct {
    Text text, command;
} Silence;

__attribute__((format(printf, 2, 3))) static double number_at(PadloomSynth *synth, const char *format, ...)
{
    Text path;
    va_list values;
    va_start(values, format);
    vsnprintf(path.chars, sizeof path.chars, format, values);
    va_end(values);
    double number = 0;
    padloom_get_number(synth, path.chars, &number);
    return number;
}

static void tell(const Diagnosis *diagnosis, PadloomSeverity severity, const char *text, const char *remedy,
                 const char *command)
{
    diagnosis->visit(diagnosis->context, &(PadloomFinding){severity, "Settings", text, remedy, command});
}

static void tell_of_silence(const Diagnosis *diagnosis, PadloomSeverity severity, const Silence *silence)
{
    if (*silence->text.chars)
        tell(diagnosis, severity, silence->text.chars,
             "Change that on the panel, or start Padloom with:", silence->command.chars);
}

static Silence silence_of(int part, const char *cause, const char *setting)
{
    Silence silence = {0};
    text_append(&silence.text, "Part %d is silent: %s.", part + 1, cause);
    text_append(&silence.command, "--set part/%d/%s", part + 1, setting);
    return silence;
}

/* A patch may well rest in silence, until a wheel or a pedal brings it in. */
static bool is_routed(const Settings *patch, ScopeId scope, int item)
{
    ParamAddress target;
    for (ParamAddress route = {SCOPE_ROUTE, .item = P_ROUTE_TARGET}; route.index < MAX_ROUTES; route.index++)
        if (target_find(settings_number(patch, route), &target) && target.scope == scope &&
            target.item == item)
            return true;
    return false;
}

static bool has_audible_layer(const Settings *patch)
{
    bool may_rise = is_routed(patch, SCOPE_LAYER, P_AMP_VOLUME);
    for (ParamAddress mute = {SCOPE_LAYER, .item = P_LAYER_MUTE}; mute.index < MAX_LAYERS; mute.index++)
        if (patch_has_layer(patch, mute.index) && settings_number(patch, mute) == 0 &&
            (may_rise || settings_number(patch, param_beside(mute, P_AMP_VOLUME)) > SILENT_DB))
            return true;
    return false;
}

static Silence find_empty_range(PadloomSynth *synth, int part, const char *name, int lowest)
{
    if (number_at(synth, "part/%d/%s_low", part + 1, name) <=
        number_at(synth, "part/%d/%s_high", part + 1, name))
        return (Silence){0};
    Text cause = {0}, setting = {0};
    text_append(&cause, "its lowest %s is above its highest", name);
    text_append(&setting, "%s_low=%d --set part/%d/%s_high=127", name, lowest, part + 1, name);
    return silence_of(part, cause.chars, setting.chars);
}

static Silence find_silence(PadloomSynth *synth, int part)
{
    const Settings *patch = &synth->setup.patches[part];
    if (number_at(synth, "part/%d/enabled", part + 1) == 0)
        return silence_of(part, "it is muted", "enabled=on");
    if (number_at(synth, "part/%d/volume", part + 1) <= SILENT_DB)
        return silence_of(part, "its volume is turned right down", "volume=0");
    if (number_at(synth, "part/%d/patch/volume", part + 1) <= SILENT_DB &&
        !is_routed(patch, SCOPE_PATCH, P_PATCH_VOLUME))
        return silence_of(part, "its patch's volume is turned right down", "patch/volume=0");
    if (!has_audible_layer(patch)) {
        Silence silence = silence_of(part, "every layer is muted or turned right down", "layer/1/mute=off");
        text_append(&silence.command, " --set part/%d/layer/1/amp/volume=0", part + 1);
        return silence;
    }
    Silence keys = find_empty_range(synth, part, "key", 0);
    return *keys.text.chars ? keys : find_empty_range(synth, part, "velocity", 1);
}

/* One silent part among others is likely to be meant. Returns how many parts can be heard. */
static int check_parts(const Diagnosis *diagnosis)
{
    int audible_count = 0;
    for (int part = 0; part < MAX_PARTS; part++)
        audible_count += setup_has_part(&diagnosis->synth->setup, part) &&
                         !*find_silence(diagnosis->synth, part).text.chars;
    for (int part = 0; part < MAX_PARTS; part++) {
        if (!setup_has_part(&diagnosis->synth->setup, part))
            continue;
        Silence silence = find_silence(diagnosis->synth, part);
        tell_of_silence(diagnosis, audible_count > 0 ? PADLOOM_WARNING : PADLOOM_ERROR, &silence);
    }
    return audible_count;
}

static void check_load(const Diagnosis *diagnosis)
{
    int dropouts = (int)number_at(diagnosis->synth, "status/xruns");
    int shed = (int)number_at(diagnosis->synth, "status/shed");
    Text text = {0};
    text_append(&text, "Dropouts (xruns) since Padloom started: %d.", dropouts);
    if (dropouts > 0)
        tell(diagnosis, PADLOOM_WARNING, text.chars,
             "If you hear crackles, choose a larger block size in Mixer > Devices, or in JACK.", "");
    text = (Text){0};
    text_append(&text, "Voices cut short because the processor could not keep up: %d.", shed);
    if (shed > 0)
        tell(diagnosis, PADLOOM_WARNING, text.chars,
             "Choose a larger block size, or a patch with fewer layers.", "");
}

void padloom_diagnose_settings(PadloomSynth *synth, PadloomFindingVisitor *visit, void *context)
{
    const Diagnosis diagnosis = {synth, visit, context};
    bool is_master_down = number_at(synth, "master/volume") <= SILENT_DB;
    if (is_master_down)
        tell_of_silence(&diagnosis, PADLOOM_ERROR,
                        &(Silence){{"The master volume is turned right down."}, {"--set master/volume=0"}});
    int audible_count = check_parts(&diagnosis);
    Text text = {0};
    text_append(&text, "The volume is up, and %d %s ready to play.", audible_count,
                audible_count == 1 ? "part is" : "parts are");
    if (audible_count > 0 && !is_master_down)
        tell(&diagnosis, PADLOOM_NOTICE, text.chars, "", "");
    check_load(&diagnosis);
}
