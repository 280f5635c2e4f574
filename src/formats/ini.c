/* iniparser keeps no line numbers, cuts values at any ';' or '#', refuses long lines, slows down with many
 * keys, and reads quotes differently from one version to the next. So it is given a normalised text, a
 * batch at a time: each piece of an entry has a numbered section to itself, with its punctuation encoded.
 * What it gives back is decoded into entries that remember their lines. */
#include "formats/ini.h"

#include <iniparser/iniparser.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/neutral.h"
#include "formats/foreign.h"
#include "formats/ini_line.h"
#include "formats/text.h"

enum { BATCH_PIECES = 32, PIECE_BYTES = 200, MAX_NAME_BYTES = 120, MAX_FAULTS = 20, MAX_ENTRIES = 200000 };

typedef struct {
    enum { PIECE_SECTION, PIECE_ENTRY, PIECE_MORE } kind;
    int line;
} Piece;

typedef struct {
    IniFile *ini;
    size_t capacity;
    char *end; /* of the storage in use, past the last value's zero */
    const char *section;
    FILE *batch;
    Piece pieces[BATCH_PIECES];
    int piece_count;
    bool has_failed;
} Reader;

static void encode(FILE *out, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte > ' ' && byte < 0x7F && !strchr("%;#\"'\\=:[]", byte))
            fputc(byte, out);
        else
            fprintf(out, "%%%02x", byte);
    }
}

static const char *decode(Reader *reader, const char *text)
{
    const char *start = reader->end;
    for (; *text; text += *text == '%' ? 3 : 1)
        *reader->end++ = *text == '%' ? (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16) : *text;
    *reader->end++ = '\0';
    return start;
}

static bool take_piece(Reader *reader, const dictionary *parsed, int index)
{
    char section[16];
    snprintf(section, sizeof section, "%d", index);
    const char *key = NULL;
    if (iniparser_getsecnkeys(parsed, section) != 1 || !iniparser_getseckeys(parsed, section, &key))
        return false;
    const char *value = iniparser_getstring(parsed, key, "");
    const char *name = key + strlen(section) + strlen(":_");
    Piece piece = reader->pieces[index];
    IniFile *ini = reader->ini;
    if (piece.kind == PIECE_MORE) {
        bool is_first = !*ini->entries[ini->count - 1].value; /* and so needs no space before it */
        reader->end--;
        decode(reader, is_first ? value + strlen("%20") : value);
        return true;
    }
    if (!memory_reserve(&ini->entries, &reader->capacity, ini->count + 1, sizeof(IniEntry)))
        return false;
    name = decode(reader, name);
    if (piece.kind == PIECE_SECTION)
        reader->section = name;
    ini->entries[ini->count++] = (IniEntry){reader->section, piece.kind == PIECE_ENTRY ? name : NULL,
                                            decode(reader, value), piece.line};
    return true;
}

static void load_batch(Reader *reader)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(reader->batch));
    HostModes host = neutral_enter(); /* iniparser lowers the case of names by the locale's rules. */
    dictionary *parsed = fflush(reader->batch) == 0 ? iniparser_load(path) : NULL;
    for (int i = 0; i < reader->piece_count && !reader->has_failed; i++)
        reader->has_failed = !parsed || !take_piece(reader, parsed, i);
    iniparser_freedict(parsed);
    neutral_leave(&host);
    reader->piece_count = 0;
    rewind(reader->batch);
    reader->has_failed |= ftruncate(fileno(reader->batch), 0) != 0;
}

static void add_pieces(Reader *reader, Piece piece, const char *name, const char *value)
{
    do {
        size_t length = strnlen(value, PIECE_BYTES);
        fprintf(reader->batch, "[%d]\n_", reader->piece_count);
        encode(reader->batch, name, strlen(name));
        fputs(" = ", reader->batch);
        encode(reader->batch, value, length);
        fputc('\n', reader->batch);
        reader->pieces[reader->piece_count++] = piece;
        if (reader->piece_count == BATCH_PIECES)
            load_batch(reader);
        value += length;
        piece.kind = PIECE_MORE;
    } while (*value);
}

static bool read_lines(Reader *reader, const char *name, char *text, const Reporter *reporter)
{
    int faults = 0;
    int used = 0;
    bool may_continue = false;
    char *words = NULL;
    for (int number = 1; faults < MAX_FAULTS && (words = text_next_line(&text)); number++) {
        IniLine line = ini_line_read(words);
        if ((line.kind == LINE_SECTION || line.kind == LINE_ENTRY) && strlen(line.name) > MAX_NAME_BYTES)
            line = (IniLine){LINE_BAD, .fault = "the name is too long to be a setting"};
        if (line.kind == LINE_CONTINUATION && !may_continue)
            line = (IniLine){LINE_BAD, .fault = "these numbers have no 'key =' before them"};
        if (line.kind != LINE_EMPTY && ++used > MAX_ENTRIES) {
            report(reporter, name, number, "there are more than %d settings", MAX_ENTRIES);
            return false;
        }
        if (line.kind == LINE_BAD) {
            report(reporter, name, number, "%s", line.fault);
            faults++;
        } else if (line.kind == LINE_CONTINUATION) {
            *--line.value = ' '; /* over its indentation */
            add_pieces(reader, (Piece){PIECE_MORE, number}, "", line.value);
        } else if (line.kind != LINE_EMPTY) {
            may_continue = line.kind == LINE_ENTRY;
            add_pieces(reader, (Piece){may_continue ? PIECE_ENTRY : PIECE_SECTION, number}, line.name,
                       line.value);
        }
    }
    load_batch(reader);
    return faults == 0;
}

bool ini_parse(const char *name, const void *bytes, size_t size, IniFile *ini, const Reporter *reporter)
{
    *ini = (IniFile){0};
    if (size > INI_MAX_BYTES) {
        report(reporter, name, 0, "is larger than the limit of %d MiB", INI_MAX_BYTES >> 20);
        return false;
    }
    char *text = text_decode(name, bytes, size, reporter);
    if (!text)
        return false;
    ini->storage = malloc(strlen(text) + 2); /* Each line has a bracket or a sign to spare for a zero. */
    int memory = memfd_create("padloom-ini", MFD_CLOEXEC);
    Reader reader = {
        .ini = ini, .end = ini->storage, .section = "", .batch = memory < 0 ? NULL : fdopen(memory, "w")};
    reader.has_failed = !ini->storage || !reader.batch;
    bool ok = !reader.has_failed && read_lines(&reader, name, text, reporter) && !reader.has_failed;
    if (reader.has_failed)
        report(reporter, name, 0, "cannot be read for lack of memory, file handles or /proc");
    if (reader.batch)
        fclose(reader.batch);
    else if (memory >= 0)
        close(memory);
    free(text);
    if (!ok)
        ini_free(ini);
    return ok;
}

bool ini_load(const char *path, IniFile *ini, const Reporter *reporter)
{
    FileContents file;
    *ini = (IniFile){0};
    bool ok = foreign_aware_read(path, INI_MAX_BYTES, &file, reporter) &&
              ini_parse(path, file.bytes, file.size, ini, reporter);
    free(file.bytes);
    return ok;
}

void ini_free(IniFile *ini)
{
    free(ini->entries);
    free(ini->storage);
    *ini = (IniFile){0};
}
