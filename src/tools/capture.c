/* A recorded note as a patch file. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/neutral.h"
#include "base/utf8.h"
#include "capture/comparison.h"
#include "capture/patch.h"
#include "capture/summary.h"
#include "control/settings/save.h"
#include "padloom/tools.h"
#include "tools/options.h"

typedef struct {
    const char *input, *output;
    PadloomCaptureOptions options;
    Reporter reporter;
    char name[NAME_MAX + 1];
    Analysis *analysis;
    Settings patch;
} Capture;

static bool check(const Capture *capture)
{
    const PadloomCaptureOptions *options = &capture->options;
    if (options->has_key && (options->key < 0 || options->key > 127)) {
        report(&capture->reporter, "padloom", 0, "there is no key %d", options->key);
        return false;
    }
    const char *outputs[] = {capture->output, options->plot_file};
    for (int i = 0; i < 2; i++) {
        if (outputs[i] && file_path_is_same_file(capture->input, outputs[i])) {
            report(&capture->reporter, outputs[i], 0, "is the recording itself; name another file");
            return false;
        }
    }
    return true;
}

/* The recording's name, without its folder and extension. */
static void choose_name(Capture *capture)
{
    const char *name = file_path_last_name(capture->input);
    snprintf(capture->name, sizeof capture->name, "%.*s", (int)(strlen(name) - strlen(file_extension(name))),
             name);
    utf8_make_printable(capture->name);
}

static bool make_patch(Capture *capture)
{
    Clip recording;
    if (!clip_read(capture->input, &recording, &capture->reporter))
        return false;
    Fault fault;
    capture->analysis = analysis_of(&recording, capture->options.has_key ? capture->options.key : -1, &fault);
    clip_free(&recording);
    bool ok =
        capture->analysis && patch_from_analysis(capture->analysis, capture->name,
                                                 capture->options.keeps_formants, &capture->patch, &fault);
    if (!ok)
        report(&capture->reporter, capture->input, 0, "%s", fault.text);
    return ok;
}

/* The caller frees it. NULL when memory runs out. */
static char *summarise(const Capture *capture, const char *prefix)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out)
        summary_write(out, prefix, capture->analysis);
    if (out && fclose(out) == 0)
        return text;
    free(text);
    report(&capture->reporter, capture->input, 0, "out of memory");
    return NULL;
}

/* The analysis took the vibrato out of its copy, so the recording is read afresh. */
static bool plot(const Capture *capture)
{
    Clip recording;
    FileSave save;
    bool ok = clip_read(capture->input, &recording, &capture->reporter) &&
              file_save_begin(&save, capture->options.plot_file, &capture->reporter);
    if (ok && !comparison_draw(save.stream, capture->name, &recording, capture->analysis, &capture->patch)) {
        report(&capture->reporter, capture->options.plot_file, 0, "out of memory");
        file_save_abort(&save);
        ok = false;
    }
    clip_free(&recording);
    return ok && file_save_commit(&save);
}

static bool save(const Capture *capture, char *summary, size_t size)
{
    char *comments = summarise(capture, "; "), *plain = comments ? summarise(capture, "") : NULL;
    bool ok = plain && (!capture->options.plot_file || plot(capture)) &&
              patch_save_with_comments(capture->output, &capture->patch, comments, &capture->reporter);
    if (ok) {
        snprintf(summary, size, "%s", plain);
        summary_report(capture->analysis, capture->options.has_key, capture->options.keeps_formants,
                       capture->input, &capture->reporter);
    }
    free(comments);
    free(plain);
    return ok;
}

bool padloom_capture(const char *input, const char *output, const PadloomCaptureOptions *options,
                     char *summary, size_t size)
{
    Capture capture = {.input = input, .output = output};
    options_copy(&capture.options, sizeof capture.options, options);
    capture.reporter = (Reporter){capture.options.handler, capture.options.user};
    choose_name(&capture);
    if (size > 0)
        *summary = '\0';
    HostModes host = neutral_enter();
    bool ok = check(&capture) && make_patch(&capture) && save(&capture, summary, size);
    neutral_leave(&host);
    free(capture.analysis);
    settings_clear(&capture.patch);
    return ok;
}
