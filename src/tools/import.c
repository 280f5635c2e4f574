/* ZynAddSubFX and Yoshimi instruments, or banks of them, as patch files; sessions and scales as setups. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file_path.h"
#include "base/name.h"
#include "base/spelling.h"
#include "control/library/banks.h"
#include "control/library/patches.h"
#include "control/settings/patch_file.h"
#include "control/settings/save.h"
#include "control/settings/session_file.h"
#include "control/settings/tuning_file.h"
#include "formats/foreign.h"
#include "formats/xiz.h"
#include "padloom/tools.h"
#include "tools/options.h"

typedef struct {
    const PadloomImportOptions *options;
    const Reporter *reporter;
    const char *root, *output;
    int count;
    bool ok;
} Batch;

typedef struct {
    FILE *comments;
    const Reporter *reporter;
} Notes;

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void keep_warning(void *user, const PadloomReport *message)
{
    const Notes *notes = user;
    report_pass_on(notes->reporter, message);
    if (message->severity == PADLOOM_WARNING)
        fprintf(notes->comments, "; warning: %s\n", message->cause);
}

static void keep_origin(void *comments, const PadloomReport *message)
{
    fprintf(comments, "; %s\n", message->text);
}

/* An instrument becomes the first part's patch. */
static bool translate(const char *input, const FileContents *contents, Setup *setup, bool *is_patch,
                      const Reporter *reporter)
{
    if (session_is_likely(input, contents->bytes, contents->size))
        return setup_from_xmz(input, contents->bytes, contents->size, setup, reporter);
    *is_patch = !tuning_has_scale_extension(input);
    if (*is_patch)
        return patch_from_xiz(input, contents->bytes, contents->size, &setup->patches[0], reporter);
    bool ok = tuning_from_scale(input, contents->bytes, contents->size, &setup->master, reporter);
    tuning_drop_defaults(&setup->master);
    return ok;
}

static bool import_file(const char *input, const char *output, const Reporter *reporter)
{
    if (file_path_is_same_file(input, output)) {
        report(reporter, output, 0, "is the file being imported; name another with -o");
        return false;
    }
    FileContents contents;
    if (!foreign_aware_read(input, tuning_has_scale_extension(input) ? SCALA_MAX_BYTES : XIZ_MAX_BYTES,
                            &contents, reporter))
        return false;
    char *comments = NULL;
    size_t size = 0;
    FILE *notes = open_memstream(&comments, &size);
    Setup setup = {0};
    bool ok = false, is_patch = false;
    if (notes) {
        report_notice(&(Reporter){keep_origin, notes}, NULL, 0, "Imported from %s",
                      file_path_last_name(input));
        ok = translate(input, &contents, &setup, &is_patch,
                       &(Reporter){keep_warning, &(Notes){notes, reporter}});
    }
    if (!notes || fclose(notes) != 0) {
        report(reporter, input, 0, "out of memory");
        ok = false;
    }
    ok = ok && (is_patch ? patch_save_with_comments(output, &setup.patches[0], comments, reporter)
                         : setup_save_with_comments(output, &setup, comments, reporter));
    setup_clear(&setup);
    free(comments);
    free(contents.bytes);
    return ok;
}

/* Lower case, with hyphens. */
static void tidy_name(const char *name, char tidy[NAME_MAX + 1])
{
    size_t length = 0;
    bool is_after_gap = false;
    for (const char *next = name; *next; next++) {
        bool is_gap = strchr(" \t_", *next) || (*next == '-' && next > name);
        if (!is_gap && is_after_gap && length > 0 && tidy[length - 1] != '-')
            tidy[length++] = '-';
        if (!is_gap)
            tidy[length++] = ascii_lower(*next);
        is_after_gap = is_gap;
    }
    tidy[length] = '\0';
}

/* A program under 0 is left out. The name changes only in ways that leave it the same name. */
static bool import_into(const char *input, const char *folder, int program, const char *name,
                        const Reporter *reporter)
{
    char tidy[NAME_MAX + 1], file_name[NAME_MAX + 1];
    tidy_name(name, tidy);
    if (!bank_make_file_name(program, name_is_same(tidy, name) ? tidy : name, file_name)) {
        report(reporter, input, 0, "the name is too long for a patch in a bank; give -o a file");
        return false;
    }
    char *output = NULL;
    if (asprintf(&output, "%s/%s", folder, file_name) < 0) {
        report(reporter, input, 0, "out of memory");
        return false;
    }
    bool ok = import_file(input, output, reporter);
    free(output);
    return ok;
}

static bool import_from_bank(void *user, const BankPatch *patch)
{
    Batch *batch = user;
    const char *below_root = patch->path + strnlen(patch->path, strlen(batch->root));
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%.*s", batch->output,
             (int)(file_path_last_name(below_root) - 1 - below_root), below_root);
    bool has_folder = file_make_folder(folder, batch->reporter);
    bool is_imported =
        has_folder && import_into(patch->path, folder, patch->program, patch->name, batch->reporter);
    const PadloomImportOptions *options = batch->options;
    bool goes_on = !options->progress || options->progress(options->user, patch->path, is_imported);
    if (!goes_on)
        report(batch->reporter, batch->root, 0, "interrupted");
    batch->count++;
    batch->ok &= is_imported && goes_on;
    return has_folder && goes_on;
}

static bool import_folder(Batch *batch)
{
    banks_visit_instruments(batch->root, import_from_bank, batch);
    if (batch->count == 0)
        report(batch->reporter, batch->root, 0,
               "there are no .xiz or .xiy files here, or in the folders directly inside");
    return batch->count > 0 && batch->ok;
}

bool padloom_import(const char *input, const char *output, const PadloomImportOptions *options)
{
    PadloomImportOptions given = {0};
    options_copy(&given, sizeof given, options);
    const Reporter *reporter = &(Reporter){given.handler, given.user};
    if (is_folder(input))
        return import_folder(&(Batch){&given, reporter, input, output, .ok = true});
    BankPatch found;
    if (!patch_find(&(BankFolders){0}, input, NULL, &found, reporter))
        return false;
    if (found.factory_text) {
        report(reporter, input, 0, "is a factory patch, which needs no importing");
        return false;
    }
    input = found.path;
    if (!is_folder(output))
        return import_file(input, output, reporter);
    char name[NAME_MAX + 1];
    const char *file_name = file_path_last_name(input);
    int program = -1;
    if (file_has_extension(input, ".xmz") || tuning_has_scale_extension(input))
        snprintf(name, sizeof name, "%.*s", (int)(file_extension(file_name) - file_name), file_name);
    else
        program = bank_split_file_name(file_name, name);
    name_unescape(name);
    return import_into(input, output, program > 0 || !*name ? program : -1, name, reporter);
}
