/* padloom import: ZynAddSubFX and Yoshimi instruments, or banks of them, as patch files. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/name.h"
#include "base/spelling.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "control/library/banks.h"
#include "control/library/patches.h"
#include "control/settings/patch_file.h"
#include "control/settings/save.h"
#include "formats/xiz.h"

typedef struct {
    const char *root, *output;
    int written, failed;
} Batch;

static const char *file_name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static void keep_warning(void *comments, const PadloomReport *message)
{
    report_pass_on(NULL, message);
    if (message->severity == PADLOOM_WARNING)
        fprintf(comments, "; warning: %s\n", message->cause);
}

static void keep_origin(void *comments, const PadloomReport *message)
{
    fprintf(comments, "; %s\n", message->text);
}

static bool import_file(const char *input, const char *output)
{
    if (is_same_file(input, output)) {
        report(NULL, output, 0, "is the file being imported; name another with -o");
        return false;
    }
    FileContents contents;
    if (!file_read(input, XIZ_MAX_BYTES, &contents, NULL))
        return false;
    char *comments = NULL;
    size_t size = 0;
    FILE *notes = open_memstream(&comments, &size);
    Settings patch = {0};
    bool ok = false;
    if (notes) {
        report_notice(&(Reporter){keep_origin, notes}, NULL, 0, "Imported from %s", file_name_of(input));
        ok = patch_from_xiz(input, contents.bytes, contents.size, &patch, &(Reporter){keep_warning, notes});
    }
    if (!notes || fclose(notes) != 0) {
        report(NULL, input, 0, "out of memory");
        ok = false;
    }
    ok = ok && patch_save_with_comments(output, &patch, comments, NULL);
    settings_clear(&patch);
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
static bool import_into(const char *input, const char *folder, int program, const char *name)
{
    char tidy[NAME_MAX + 1], file_name[NAME_MAX + 1];
    tidy_name(name, tidy);
    if (!bank_make_file_name(program, name_is_same(tidy, name) ? tidy : name, file_name)) {
        report(NULL, input, 0, "the name is too long for a patch in a bank; give -o a file");
        return false;
    }
    char *output = NULL;
    if (asprintf(&output, "%s/%s", folder, file_name) < 0) {
        report(NULL, input, 0, "out of memory");
        return false;
    }
    bool ok = import_file(input, output);
    free(output);
    return ok;
}

static bool import_from_bank(void *user, const BankPatch *patch)
{
    Batch *batch = user;
    const char *below_root = patch->path + strnlen(patch->path, strlen(batch->root));
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%.*s", batch->output, (int)(file_name_of(below_root) - 1 - below_root),
             below_root);
    bool has_folder = file_make_folder(folder, NULL);
    if (has_folder && import_into(patch->path, folder, patch->program, patch->name))
        batch->written++;
    else
        batch->failed++;
    return has_folder;
}

static bool import_folder(const char *input, const char *output)
{
    Batch batch = {input, output, 0, 0};
    banks_visit_instruments(input, import_from_bank, &batch);
    if (batch.written + batch.failed == 0) {
        report(NULL, input, 0, "there are no .xiz or .xiy files here, or in the folders directly inside");
        return false;
    }
    printf("%d imported", batch.written);
    if (batch.failed > 0)
        printf(", %d failed", batch.failed);
    putchar('\n');
    return batch.failed == 0;
}

static bool import(const char *input, const char *output)
{
    if (is_folder(input))
        return import_folder(input, output);
    BankPatch found;
    if (!patch_find(&(BankFolders){0}, input, NULL, &found, NULL))
        return false;
    if (found.factory_text) {
        report(NULL, input, 0, "is a factory patch, which needs no importing");
        return false;
    }
    input = found.path;
    if (!is_folder(output))
        return import_file(input, output);
    char name[NAME_MAX + 1];
    int program = bank_split_file_name(file_name_of(input), name);
    name_unescape(name);
    return import_into(input, output, program > 0 || !*name ? program : -1, name);
}

static int run(int argc, char **argv)
{
    const char *input = NULL;
    const char *output = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_text(&arguments, "-o", &output) &&
            (input || !arguments_take_operand(&arguments, &input)))
            arguments_reject(&arguments);
    if (!input)
        arguments_fail(&arguments, "name an instrument or a folder");
    if (!output || !*output)
        arguments_fail(&arguments, "name the patch file or folder to write with -o");
    return input && output && !arguments.failed ? !import(input, output) : EXIT_USAGE;
}

const Command import_command = {
    "import", "Turn ZynAddSubFX and Yoshimi instruments into patch files",
    "Usage: padloom import IN -o OUT\n\n"
    "Writes a .xiz or .xiy instrument as a patch file that sounds the same as loading it. If IN is\n"
    "a bank, or a folder of banks, OUT becomes the same, with files named NNN-name.ini.\n"
    "What cannot be carried over is named in a warning, and in a comment in the patch.\n",
    run};
