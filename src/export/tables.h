/* Tables as files for samplers. Any thread but the audio thread. Failures are reported. */
#pragma once

#include "base/report.h"
#include "control/settings/settings.h"
#include "formats/gen_padsynth.h"

typedef struct {
    uint32_t rate_hz;
    uint64_t seed;
    bool is_mono;
    const Reporter *reporter;
} TableExport;

/* Writes a looped WAV for each zone of each PAD layer into a folder, and `name`.sfz to map them. */
bool export_patch_tables(const Settings *patch, const char *folder, const char *name,
                         const TableExport *options);

/* Writes the one table that Csound would make: mono, at exact frequencies, with a peak of 1. */
bool export_gen_table(const GenPadsynth *gen, const char *path, const TableExport *options);
