#include "control/tuning_files.h"

#include <stdlib.h>

#include "base/file.h"
#include "control/changes.h"
#include "formats/scala.h"

static bool set(PadloomSynth *synth, int item, Value value)
{
    ParamAddress address = {SCOPE_MASTER, .item = item};
    Fault fault;
    return (param_is_numeric(param_spec(address)) || value.list || value.text) &&
           synth_set(synth, address, value, &fault);
}

static bool out_of_memory(const char *name, const Reporter *reporter)
{
    report(reporter, name, 0, "out of memory");
    return false;
}

static bool set_key_map(PadloomSynth *synth, const KeyMap *map)
{
    const int numbers[][2] = {{P_TUNING_MAP_PERIOD, abs(map->period_degree)},
                              {P_TUNING_MAP_FALLS, map->period_degree < 0 ? SWITCH_ON : SWITCH_OFF},
                              {P_TUNING_MAP_OFFSET, map->offset},
                              {P_TUNING_MIDDLE_KEY, map->middle_key},
                              {P_TUNING_REFERENCE_KEY, map->reference_key},
                              {P_TUNING_FIRST_KEY, map->first_key},
                              {P_TUNING_LAST_KEY, map->last_key}};
    bool ok = true;
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        ok = ok && set(synth, numbers[i][0], (Value){.number = (float)numbers[i][1]});
    return ok && set(synth, P_TUNING_REFERENCE_PITCH, (Value){.number = map->reference_hz}) &&
           set(synth, P_TUNING_MAP, (Value){.list = list_new(map->degrees, map->count)});
}

bool tuning_take_scale(PadloomSynth *synth, const char *name, const void *bytes, size_t size,
                       const Reporter *reporter)
{
    Scale scale;
    if (!scale_parse(name, bytes, size, &scale, reporter))
        return false;
    bool ok = set(synth, P_TUNING_SCALE, (Value){.list = list_new(scale.cents, scale.count)}) &&
              set(synth, P_TUNING_NAME, (Value){.text = strdup(scale.description)});
    if (ok && scale.reference_hz > 0) {
        KeyMap map;
        scale_lay_out(&scale, &map);
        ok = set_key_map(synth, &map);
    }
    return ok || out_of_memory(name, reporter);
}

bool tuning_take_key_map(PadloomSynth *synth, const char *name, const void *bytes, size_t size,
                         const Reporter *reporter)
{
    KeyMap map;
    return key_map_parse(name, bytes, size, &map, reporter) &&
           (set_key_map(synth, &map) || out_of_memory(name, reporter));
}

static bool load(PadloomSynth *synth, const char *file, ScalaReader *read)
{
    FileContents contents;
    bool ok = file_read(file, SCALA_MAX_BYTES, &contents, &synth->reporter) &&
              read(synth, file, contents.bytes, contents.size, &synth->reporter);
    free(contents.bytes);
    return ok;
}

bool padloom_load_scale(PadloomSynth *synth, const char *file)
{
    return load(synth, file, tuning_take_scale);
}

bool padloom_load_key_map(PadloomSynth *synth, const char *file)
{
    return load(synth, file, tuning_take_key_map);
}
