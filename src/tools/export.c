/* The public calls that export tables, plots and the list of parameters. */
#include <stdlib.h>

#include "base/spelling.h"
#include "control/catch_up.h"
#include "control/synth.h"
#include "export/param_list.h"
#include "export/plot.h"
#include "export/tables.h"
#include "padloom/tools.h"
#include "tools/options.h"

enum { NAME_BYTES = 48 };

_Static_assert((int)PADLOOM_MAX_LAYERS == MAX_LAYERS, "the public limit is the real one");

static const Settings *find_patch(PadloomSynth *synth, int part)
{
    if (part < 1 || part > MAX_PARTS) {
        report(&synth->reporter, "padloom", 0, "there is no part %d", part);
        return NULL;
    }
    synth_catch_up(synth, CATCH_UP_ALL);
    return &synth->setup.patches[part - 1];
}

/* The patch's name in letters, digits and hyphens, which suit any file system and SFZ player. */
static void name_files(const Settings *patch, char name[NAME_BYTES])
{
    const char *title = settings_text(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_NAME}, "");
    size_t length = 0;
    for (const char *at = title; *at && length < NAME_BYTES - 1; at++) {
        char letter = ascii_lower(*at);
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
            name[length++] = letter;
        else if (length > 0 && name[length - 1] != '-')
            name[length++] = '-';
    }
    length -= length > 0 && name[length - 1] == '-';
    name[length] = '\0';
    if (length == 0)
        memcpy(name, "patch", sizeof "patch");
}

char *padloom_export_tables(PadloomSynth *synth, int part, const char *folder,
                            const PadloomTableOptions *options)
{
    const Settings *patch = find_patch(synth, part);
    if (!patch)
        return NULL;
    char name[NAME_BYTES], *path = NULL;
    name_files(patch, name);
    if (asprintf(&path, "%s/%s.sfz", folder, name) < 0) {
        report(&synth->reporter, folder, 0, "out of memory");
        return NULL;
    }
    PadloomTableOptions given = {0};
    options_copy(&given, sizeof given, options);
    TableExport export = {synth->rate_hz, synth->seed, given.is_mono, &synth->reporter};
    if (export_patch_tables(patch, folder, name, &export))
        return path;
    free(path);
    return NULL;
}

bool padloom_export_gen(PadloomSynth *synth, const char *arguments, const char *file)
{
    GenPadsynth gen;
    Fault fault;
    if (gen_padsynth_parse(arguments, &gen, &fault))
        return export_gen_table(&gen, file,
                                &(TableExport){synth->rate_hz, synth->seed, true, &synth->reporter});
    report(&synth->reporter, NULL, 0, "%s", fault.text);
    return false;
}

/* Text that is being written to memory. */
typedef struct {
    FILE *out;
    char *text;
    size_t size;
} Draft;

static bool draft_begin(Draft *draft)
{
    *draft = (Draft){0};
    draft->out = open_memstream(&draft->text, &draft->size);
    return draft->out != NULL;
}

/* Returns the text if all of it is there, and else NULL. */
static char *draft_finish(Draft *draft, bool ok)
{
    ok = ok && !ferror(draft->out);
    if (fclose(draft->out) == 0 && ok)
        return draft->text;
    free(draft->text);
    return NULL;
}

static bool draw(FILE *out, const Settings *patch, int layer, int key, uint32_t rate_hz)
{
    const char *name = settings_text(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_NAME}, "Patch");
    LayerValues values;
    char *title = NULL;
    if (asprintf(&title, "%s: layer %d, key %d", name, layer + 1, key) < 0)
        title = NULL;
    bool ok = title && patch_layer_values(patch, layer, &values);
    if (ok) {
        ok = plot_layer(out, title, &values, key, rate_hz);
        layer_values_free(&values);
    }
    free(title);
    return ok;
}

char *padloom_plot(PadloomSynth *synth, int part, int layer, int key)
{
    const Settings *patch = find_patch(synth, part);
    if (!patch)
        return NULL;
    if (layer < 1 || layer > MAX_LAYERS || !patch_has_layer(patch, layer - 1)) {
        report(&synth->reporter, "padloom", 0, "the patch has no layer %d", layer);
        return NULL;
    }
    if (key < 0 || key > MIDI_MAX) {
        report(&synth->reporter, "padloom", 0, "there is no key %d", key);
        return NULL;
    }
    Draft draft;
    char *svg = draft_begin(&draft)
                    ? draft_finish(&draft, draw(draft.out, patch, layer - 1, key, synth->rate_hz))
                    : NULL;
    if (!svg)
        report(&synth->reporter, "padloom", 0, "out of memory");
    return svg;
}

char *padloom_describe_parameters(const char *word, unsigned flags)
{
    Draft draft;
    if (!draft_begin(&draft))
        return NULL;
    param_list_write(draft.out, word, flags & PADLOOM_DESCRIBE_JSON, flags & PADLOOM_DESCRIBE_ADVANCED);
    return draft_finish(&draft, true);
}
