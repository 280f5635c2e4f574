#include "plugin/lv2/presets.h"

#include <dirent.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "plugin/instance.h"
#include "plugin/lv2/names.h"

#define PREFIXES                                                \
    "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"          \
    "@prefix pset: <http://lv2plug.in/ns/ext/presets#> .\n"     \
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n" \
    "@prefix state: <http://lv2plug.in/ns/ext/state#> .\n"
#define APPLIES "lv2:appliesTo <" SYNTH_URI ">"

typedef struct {
    char text[32];
} FileName;

/* Each bank has a file, so that a host reads only that one to load a preset. The manifest is replaced last.
 */
typedef struct {
    char *bundle;
    FileSave manifest, bank_file;
    int bank; /* whose file is open, or -1 */
    char bank_name[NAME_MAX + 16];
    FileName *files;
    size_t file_count, file_capacity;
    PresetTally *tally;
    bool has_failed;
} Writer;

static void write_string(FILE *out, const char *text)
{
    fputc('"', out);
    for (size_t left = strlen(text), length = 0; left > 0; text += length, left -= length) {
        length = utf8_character_length(text, left);
        if (length == 0)
            fputs("\\uFFFD", out);
        else if (*text == '\n')
            fputs("\\n", out);
        else if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            fprintf(out, "\\u%04X", *text);
        else
            fwrite(text, 1, length, out);
        length += length == 0;
    }
    fputc('"', out);
}

static void write_in_uri(FILE *out, const char *name)
{
    for (; *name; name++) {
        if (strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_", *name))
            fputc(*name, out);
        else
            fprintf(out, "%%%02X", (unsigned char)*name);
    }
}

static void write_bank_uri(FILE *out, const Writer *writer)
{
    fputs("<" BANK_PREFIX "local:", out);
    write_in_uri(out, writer->bank_name);
    fputc('>', out);
}

static void begin_preset(FILE *out, const Writer *writer, const PadloomPatch *patch)
{
    fputs("\n<" PRESET_PREFIX "local:", out);
    write_in_uri(out, writer->bank_name);
    fprintf(out, ":%d-", patch->program);
    write_in_uri(out, patch->name);
    fputs("> a pset:Preset ; " APPLIES " ;\n    ", out);
}

/* By FNV-1a, as a bank's own name may be anything. */
static FileName name_file(const char *bank_name)
{
    uint64_t hash = 0xCBF29CE484222325U;
    for (; *bank_name; bank_name++)
        hash = (hash ^ (unsigned char)*bank_name) * 0x100000001B3U;
    FileName name;
    snprintf(name.text, sizeof name.text, "bank-%016" PRIx64 ".ttl", hash);
    return name;
}

static bool has_written(const Writer *writer, const char *file_name)
{
    for (size_t i = 0; i < writer->file_count; i++)
        if (strcmp(writer->files[i].text, file_name) == 0)
            return true;
    return false;
}

static bool begin_file(const Writer *writer, FileSave *save, const char *name)
{
    char path[PATH_MAX + sizeof(FileName)];
    snprintf(path, sizeof path, "%s/%s", writer->bundle, name);
    if (!file_save_begin(save, path, NULL))
        return false;
    fputs(PREFIXES, save->stream);
    return true;
}

static bool end_bank(Writer *writer)
{
    bool ok = writer->bank < 0 || file_save_commit(&writer->bank_file);
    writer->bank = -1;
    return ok;
}

static bool begin_bank(Writer *writer, const PadloomPatch *patch)
{
    snprintf(writer->bank_name, sizeof writer->bank_name, "%s", patch->bank_name);
    for (int copy = 2; has_written(writer, name_file(writer->bank_name).text); copy++)
        snprintf(writer->bank_name, sizeof writer->bank_name, "%s (%d)", patch->bank_name, copy);
    if (!memory_reserve(&writer->files, &writer->file_capacity, writer->file_count + 1,
                        sizeof *writer->files)) {
        report(NULL, "padloom", 0, "out of memory");
        return false;
    }
    writer->files[writer->file_count] = name_file(writer->bank_name);
    if (!begin_file(writer, &writer->bank_file, writer->files[writer->file_count++].text))
        return false;
    writer->bank = patch->bank;
    FILE *out = writer->manifest.stream;
    fputc('\n', out);
    write_bank_uri(out, writer);
    fputs(" a pset:Bank ; " APPLIES " ;\n    rdfs:label ", out);
    write_string(out, writer->bank_name);
    fputs(" .\n", out);
    return true;
}

/* What an import cannot carry over would bury the errors. */
static void report_errors(void *user, const PadloomReport *message)
{
    (void)user;
    if (message->severity == PADLOOM_ERROR)
        report_pass_on(NULL, message);
}

/* A synth lets go of its old patches only as it plays, so each gets a new one. */
static char *read_patch(const char *file)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, PADLOOM_MIN_RATE_HZ, 1);
    if (!synth) {
        report(NULL, file, 0, "out of memory");
        return NULL;
    }
    padloom_set_report_handler(synth, report_errors, NULL);
    int length = padloom_load_patch(synth, 1, file) ? padloom_save_patch_text(synth, 1, NULL, 0) : -1;
    char *text = length < 0 ? NULL : malloc((size_t)length + sizeof INSTANCE_END_MARK);
    if (text) {
        padloom_save_patch_text(synth, 1, text, (size_t)length + 1);
        memcpy(text + length, INSTANCE_END_MARK, sizeof INSTANCE_END_MARK);
    }
    padloom_free(synth);
    return text;
}

static void write_preset(Writer *writer, const PadloomPatch *patch, const char *text)
{
    FILE *out = writer->manifest.stream;
    begin_preset(out, writer, patch);
    fputs("rdfs:label ", out);
    write_string(out, patch->name);
    fputs(" ; pset:bank ", out);
    write_bank_uri(out, writer);
    fprintf(out, " ; rdfs:seeAlso <%s> .\n", writer->files[writer->file_count - 1].text);

    out = writer->bank_file.stream;
    begin_preset(out, writer, patch);
    fputs("state:state [ <" PATCH_URI "> ", out);
    write_string(out, text);
    fputs(" ] .\n", out);
    writer->tally->written++;
}

static bool take_patch(void *user, const PadloomPatch *patch)
{
    Writer *writer = user;
    if (patch->bank == PADLOOM_RECOVERED_BANK)
        return true;
    char *text = patch->file ? read_patch(patch->file) : NULL;
    writer->tally->failed += patch->file && !text;
    if (text && patch->bank != writer->bank)
        writer->has_failed = !end_bank(writer) || !begin_bank(writer, patch);
    if (text && !writer->has_failed)
        write_preset(writer, patch, text);
    free(text);
    return !writer->has_failed;
}

static void remove_old_banks(const Writer *writer)
{
    DIR *folder = opendir(writer->bundle);
    if (!folder)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(folder));)
        if (fnmatch("bank-????????????????.ttl", entry->d_name, 0) == 0 &&
            !has_written(writer, entry->d_name))
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

static bool write_bundle(Writer *writer, PadloomSynth *synth)
{
    if (!file_make_folder(writer->bundle, NULL) || !begin_file(writer, &writer->manifest, "manifest.ttl"))
        return false;
    padloom_list_patches(synth, take_patch, writer);
    if (!end_bank(writer) || writer->has_failed) {
        file_save_abort(&writer->manifest);
        return false;
    }
    if (!file_save_commit(&writer->manifest))
        return false;
    remove_old_banks(writer);
    return true;
}

bool presets_write(PadloomSynth *synth, const char *folder, PresetTally *tally)
{
    *tally = (PresetTally){0};
    Writer writer = {.bank = -1, .tally = tally};
    if (asprintf(&writer.bundle, "%s/" PRESETS_BUNDLE, folder) < 0) {
        report(NULL, "padloom", 0, "out of memory");
        return false;
    }
    bool ok = write_bundle(&writer, synth);
    free(writer.files);
    free(writer.bundle);
    return ok;
}
