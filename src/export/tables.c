#include "export/tables.h"

#include <limits.h>
#include <stdlib.h>

#include "base/file.h"
#include "engine/mix/instrument.h"
#include "engine/voice/note.h"
#include "export/sfz.h"
#include "formats/sound_file.h"
#include "tables/builder.h"

enum { CHUNK_FRAMES = 128 };

typedef struct {
    const TableExport *options;
    const char *folder, *name;
    const Settings *patch;
    Workspace workspace;
    FileSave sfz;
} Exporter;

static bool write_loop(const char *path, const float *loop, uint32_t length, float gain, int channels,
                       double hz, const TableExport *options)
{
    SoundWriter *writer = sound_writer_open(path, (int)options->rate_hz, channels, options->reporter);
    if (!writer)
        return false;
    sound_writer_set_loop(writer, REFERENCE_KEY + 12 * log2(hz / REFERENCE_HZ), length);
    for (uint32_t start = 0; start < length; start += CHUNK_FRAMES) {
        float chunk[2 * CHUNK_FRAMES];
        for (uint32_t i = 0; i < (uint32_t)channels * CHUNK_FRAMES; i++)
            chunk[i] = gain * loop[(start + i / channels + i % channels * length / 2) % length];
        if (!sound_writer_write(writer, chunk, CHUNK_FRAMES)) {
            sound_writer_abort(writer);
            return false;
        }
    }
    return sound_writer_finish(writer);
}

static bool out_of_memory(const char *path, const TableExport *options)
{
    report(options->reporter, path, 0, "out of memory");
    return false;
}

static bool export_zone(Exporter *exporter, const LayerValues *values, int layer, int zone, SfzRegion *region)
{
    const TableExport *options = exporter->options;
    uint32_t size = (uint32_t)values->numbers[P_PAD_TABLE_SIZE];
    TableOrder order = {.zone = zone, .size_frames = size, .rate_hz = options->rate_hz};
    LoopOrder loop_order = {builder_grid(values, &order), size, options->seed, DROOP_STAYS};
    /* A sampler reads with no oversampling, so nothing may pass half the rate at the top of the zone. */
    loop_order.grid.bins =
        clamp_int(loop_order.grid.bins, 0, (int)(size / 2.0 / exp2(0.5 / values->numbers[P_PAD_ZONES])));
    region->table_hz = loop_order.grid.fundamental_bin * options->rate_hz / size;
    region->frames = size;
    snprintf(region->sample, sizeof region->sample, "%s-%d-%03d.wav", exporter->name, layer + 1,
             region->low_key);

    Partials partials;
    Loop loop = {0};
    if (partials_find(values, &order.modulation, zone_hz(zone), exporter->workspace.plans, &partials))
        loop = builder_make_loop(&exporter->workspace, values, &partials, &loop_order);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", exporter->folder, region->sample);
    return loop.samples
               ? write_loop(path, loop.samples, size, 1, options->is_mono ? 1 : 2, region->table_hz, options)
               : out_of_memory(path, options);
}

static int zone_of_key(const LayerValues *values, int key)
{
    key = clamp_int(key, LOWEST_PIANO_KEY, HIGHEST_PIANO_KEY);
    return zone_nearest(layer_pitch(values->numbers, key_pitch(key)), (int)values->numbers[P_PAD_ZONES]);
}

static bool export_layer(Exporter *exporter, int layer)
{
    LayerValues values;
    if (!patch_layer_values(exporter->patch, layer, &values))
        return out_of_memory(exporter->folder, exporter->options);
    sfz_write_group(exporter->sfz.stream, values.numbers,
                    settings_number(exporter->patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_VOLUME}));
    bool ok = true;
    int highest_key = (int)values.numbers[P_LAYER_KEY_HIGH];
    for (int key = (int)values.numbers[P_LAYER_KEY_LOW]; ok && key <= highest_key;) {
        SfzRegion region = {.low_key = key};
        int zone = zone_of_key(&values, key);
        while (key <= highest_key && zone_of_key(&values, key) == zone)
            region.high_key = key++;
        ok = export_zone(exporter, &values, layer, zone, &region);
        if (ok)
            sfz_write_region(exporter->sfz.stream, values.numbers, &region);
    }
    layer_values_free(&values);
    return ok;
}

/* Returns how many there are, and warns of the other layers. */
static int find_pad_layers(const Settings *patch, const char *name, int layers[MAX_LAYERS],
                           const Reporter *reporter)
{
    int count = 0;
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
        ParamAddress address = {SCOPE_LAYER, 0, layer, P_LAYER_SOURCE};
        int source = (int)settings_number(patch, address);
        if (!patch_has_layer(patch, layer))
            continue;
        if (settings_number(patch, param_beside(address, P_LAYER_MUTE)) == SWITCH_ON)
            report_warning(reporter, name, 0, "layer %d is muted, and is left out", layer + 1);
        else if (source != SOURCE_PAD)
            report_warning(reporter, name, 0, "layer %d is left out: its source, %s, has no looped tables",
                           layer + 1, param_spec(address)->choices[source]);
        else
            layers[count++] = layer;
    }
    return count;
}

bool export_patch_tables(const Settings *patch, const char *folder, const char *name,
                         const TableExport *options)
{
    int layers[MAX_LAYERS];
    int count = find_pad_layers(patch, name, layers, options->reporter);
    if (count == 0) {
        report(options->reporter, name, 0,
               "there is no pad layer to export; 'padloom render' records any sound");
        return false;
    }
    Exporter exporter = {options, folder, name, patch, .workspace = {0}};
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.sfz", folder, name);
    if (!file_make_folder(folder, options->reporter) ||
        !file_save_begin(&exporter.sfz, path, options->reporter))
        return false;
    exporter.workspace.plans = fft_plans_new();
    bool ok = exporter.workspace.plans || out_of_memory(path, options);
    for (int i = 0; ok && i < count; i++)
        ok = export_layer(&exporter, layers[i]);
    workspace_clear(&exporter.workspace);
    fft_plans_free(exporter.workspace.plans);
    ok = ok && file_save_commit(&exporter.sfz);
    file_save_abort(&exporter.sfz);
    return ok;
}

bool export_gen_table(const GenPadsynth *gen, const char *path, const TableExport *options)
{
    LayerValues values = {0};
    settings_numbers(&(Settings){0}, SCOPE_LAYER, 0, values.numbers);
    values.numbers[P_PAD_NORMALIZE] = NORMALIZE_CLASSIC;
    values.numbers[P_PAD_PROFILE] = (float)gen->profile;
    values.numbers[P_PAD_PROFILE_SHAPE] = (float)gen->profile_shape;
    /* Csound's stretch multiplies every partial's frequency. */
    Partials partials = {.count = gen->partial_count};
    for (int i = 0; i < partials.count; i++) {
        double ratio = (i + 1) * gen->stretch;
        double half_width =
            (exp2(gen->bandwidth_cents / CENTS_PER_OCTAVE) - 1) / 2 * pow(ratio, gen->bandwidth_scale);
        partials.at[i] = (Partial){ratio, half_width, gen->amplitudes[i]};
    }
    LoopOrder order = {{gen->fundamental_hz * gen->size / options->rate_hz, (int)gen->size / 2, false},
                       gen->size,
                       options->seed,
                       DROOP_STAYS};
    Workspace workspace = {.plans = fft_plans_new()};
    Loop loop = workspace.plans ? builder_make_loop(&workspace, &values, &partials, &order) : (Loop){0};
    float peak = 0;
    for (uint32_t i = 0; loop.samples && i < gen->size; i++)
        peak = max_of(peak, fabsf(loop.samples[i]));
    if (loop.samples && peak == 0)
        report(options->reporter, path, 0,
               "the table would be silent: no partial reaches a bin below half the sample rate");
    bool ok = loop.samples ? peak > 0 && write_loop(path, loop.samples, gen->size, 1 / peak, 1,
                                                    gen->fundamental_hz, options)
                           : out_of_memory(path, options);
    workspace_clear(&workspace);
    fft_plans_free(workspace.plans);
    return ok;
}
