/* Scala files -> the setup's tuning parameters. Control thread. */
#include <stdlib.h>

#include "base/file.h"
#include "control/synth.h"
#include "formats/scala.h"

static bool set(PadloomSynth *synth, const char *file, int item, Value value)
{
    ParamAddress address = {SCOPE_MASTER, .item = item};
    Fault fault = {"out of memory"};
    bool is_made = param_is_numeric(param_spec(address)) || value.list || value.text;
    if (is_made && synth_set(synth, address, value, &fault))
        return true;
    report(&synth->reporter, file, 0, "%s", fault.text);
    return false;
}

bool padloom_load_scale(PadloomSynth *synth, const char *file)
{
    FileContents contents;
    Scale scale;
    bool ok = file_read(file, SCALA_MAX_BYTES, &contents, &synth->reporter) &&
              scale_parse(file, contents.bytes, contents.size, &scale, &synth->reporter);
    free(contents.bytes);
    return ok && set(synth, file, P_TUNING_SCALE, (Value){.list = list_new(scale.cents, scale.count)}) &&
           set(synth, file, P_TUNING_NAME, (Value){.text = strdup(scale.description)});
}

bool padloom_load_key_map(PadloomSynth *synth, const char *file)
{
    FileContents contents;
    KeyMap map;
    bool ok = file_read(file, SCALA_MAX_BYTES, &contents, &synth->reporter) &&
              key_map_parse(file, contents.bytes, contents.size, &map, &synth->reporter);
    free(contents.bytes);
    if (!ok)
        return false;
    const int numbers[][2] = {{P_TUNING_MAP_PERIOD, map.period_degree},
                              {P_TUNING_MIDDLE_KEY, map.middle_key},
                              {P_TUNING_REFERENCE_KEY, map.reference_key},
                              {P_TUNING_FIRST_KEY, map.first_key},
                              {P_TUNING_LAST_KEY, map.last_key}};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        ok = ok && set(synth, file, numbers[i][0], (Value){.number = (float)numbers[i][1]});
    return ok && set(synth, file, P_TUNING_REFERENCE_PITCH, (Value){.number = map.reference_hz}) &&
           set(synth, file, P_TUNING_MAP, (Value){.list = list_new(map.degrees, map.count)});
}
