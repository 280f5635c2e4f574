/* padloom plot: a patch as an SVG picture. */
#include <stdlib.h>

#include "base/file.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "control/synth.h"
#include "export/plot.h"

enum { MIDDLE_C = 60 };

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
    if (!ok)
        report(NULL, "padloom", 0, "out of memory");
    free(title);
    return ok;
}

static bool plot(const Settings *patch, int layer, int key, uint32_t rate_hz, const char *output)
{
    if (!patch_has_layer(patch, layer)) {
        report(NULL, "padloom", 0, "the patch has no layer %d", layer + 1);
        return false;
    }
    if (!output)
        return draw(stdout, patch, layer, key, rate_hz);
    FileSave save;
    bool ok = file_save_begin(&save, output, NULL) && draw(save.stream, patch, layer, key, rate_hz) &&
              file_save_commit(&save);
    file_save_abort(&save);
    return ok;
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    const char *output = NULL;
    uint64_t layer = 1;
    uint64_t key = MIDDLE_C;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_integer(&arguments, "--layer", 1, MAX_LAYERS, &layer) &&
            !arguments_take_integer(&arguments, "--key", 0, MIDI_MAX, &key) &&
            (options.patch || !arguments_take_operand(&arguments, &options.patch)))
            arguments_reject(&arguments);
    if (output && *file_extension(output) && !file_has_extension(output, ".svg"))
        arguments_fail(&arguments, "the picture is SVG, so its name cannot end in '%s'",
                       file_extension(output));
    PadloomSynth *synth = arguments.failed ? NULL : synth_options_new_synth(&options, PADLOOM_OFFLINE, 1);
    bool ok = synth && plot(&synth->setup.patches[0], (int)layer - 1, (int)key,
                            options.rate_hz ? options.rate_hz : DEFAULT_RATE_HZ, output);
    padloom_free(synth);
    synth_options_destroy(&options);
    return arguments.failed ? EXIT_USAGE : !ok;
}

const Command plot_command = {
    "plot", "Draw a patch as SVG",
    "Usage: padloom plot [OPTION]... [P] [-o OUT.svg]\n\n"
    "Draws a layer's envelopes and filter curve, and a pad layer's spectrum and profile, to standard\n"
    "output unless -o names a file.\n\n" SYNTH_OPTIONS_USAGE
    "  --layer N          the layer to draw (default: 1)\n"
    "  --key N            the MIDI key to draw it for (default: 60)\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n",
    run};
