#include "control/tuning_files.h"

#include <stdlib.h>

#include "control/changes.h"
#include "formats/foreign.h"

bool tuning_take(PadloomSynth *synth, TuningReader *read, const char *name, const void *bytes, size_t size,
                 const Reporter *reporter)
{
    Settings tuning;
    if (!read(name, bytes, size, &tuning, reporter))
        return false;
    bool ok = true;
    Fault fault;
    for (Setting *each = tuning.entries; ok && each < tuning.entries + tuning.count; each++) {
        ok = synth_set(synth, each->address, each->value, &fault);
        each->value = (Value){0};
    }
    settings_clear(&tuning);
    if (!ok)
        report(reporter, name, 0, "%s", fault.text);
    return ok;
}

static bool load(PadloomSynth *synth, const char *file, TuningReader *read)
{
    FileContents contents;
    bool ok = foreign_aware_read(file, SCALA_MAX_BYTES, &contents, &synth->reporter) &&
              tuning_take(synth, read, file, contents.bytes, contents.size, &synth->reporter);
    free(contents.bytes);
    return ok;
}

bool padloom_load_scale(PadloomSynth *synth, const char *file)
{
    return load(synth, file, tuning_from_scale);
}

bool padloom_load_key_map(PadloomSynth *synth, const char *file)
{
    return load(synth, file, tuning_from_key_map);
}
