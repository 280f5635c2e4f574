#include "formats/foreign.h"

#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

enum { SNIFFED_BYTES = 4096, MOST_EXTENSIONS = 9 };

#define UNREAD(what) "this is " what ", which Padloom does not read"
#define SAMPLED(what) UNREAD(what) "; `padloom capture` makes a patch from a recording of one note"
#define SOUND "this is a sound file, not a patch; `padloom capture` makes a patch from it"
#define YOSHIMI_TYPE(type) "name=\"XMLtype\">" type "<"

typedef struct {
    const char *refusal;
    const char *start;
    const char *mark; /* anywhere in the first bytes; with none, these must not be text */
    const char *extensions[MOST_EXTENSIONS];
} Format;

/* The first row that fits is taken. */
static const Format formats[] = {
    {UNREAD("a padthv1 preset"), "<", "<!DOCTYPE padthv1", {".padthv1"}},
    {UNREAD("a synthv1 preset"), "<", "<!DOCTYPE synthv1", {".synthv1"}},
    {UNREAD("a Surge patch"), "CcnK", "cjs3", {NULL}},
    {UNREAD("a Serum preset"), "CcnK", "XfsX", {NULL}},
    {UNREAD("a Serum preset"), "XferJson", NULL, {".serumpreset"}},
    {UNREAD("a VST plug-in's preset or bank (fxp, fxb)"), "CcnK", NULL, {".fxp", ".fxb"}},
    {UNREAD("a VST 3 plug-in's preset"), "VST3\x01", NULL, {".vstpreset"}},
    {UNREAD("a Helm patch"), "{", "\"patch_name\"", {".helm"}},
    {UNREAD("a Vital preset"), "{", "\"preset_style\"", {".vital", ".vitalbank", ".vitaltable"}},
    {UNREAD("an amsynth preset or bank"), "amSynth", "<preset>", {".amsynth", ".bank"}},
    {UNREAD("a u-he preset"), NULL, NULL, {".h2p"}},
    {UNREAD("a Native Instruments preset"), NULL, NULL, {".nki", ".nksf", ".nmsv"}},
    {UNREAD("an Ableton Live preset or set"), NULL, NULL, {".adv", ".adg", ".als"}},
    {SAMPLED("a SoundFont"), "RIFF", "sfbkLIST", {".sf2", ".sf3"}},
    {SAMPLED("a DLS or GigaSampler bank"), "RIFF", "DLS ", {".dls", ".gig"}},
    {SAMPLED("an SFZ instrument"), "//", "<region>", {".sfz"}},
    {SAMPLED("an SFZ instrument"), "#define ", "<region>", {NULL}},
    {SAMPLED("an SFZ instrument"), "<", "<region>", {NULL}},
    {UNREAD("a Yamaha DX7 voice or bank (SysEx)"), "\xF0\x43", NULL, {".dx7"}},
    {UNREAD("a synthesizer's SysEx dump"), "\xF0\x41", NULL, {".syx"}},
    {UNREAD("Yoshimi's saved state") "; save a patch set (.xmz) there", "<", YOSHIMI_TYPE("Session"), {NULL}},
    {UNREAD("a ZynAddSubFX or Yoshimi preset of one section") "; save the instrument (.xiz) there",
     "<",
     YOSHIMI_TYPE("Presets"),
     {".xpz"}},
    {UNREAD("a ZynAddSubFX or Yoshimi list of learned controllers"), NULL, NULL, {".xlz", ".xly"}},
    {UNREAD("a Yoshimi vector") "; save a patch set (.xmz) there", NULL, NULL, {".xvy"}},
    {"this is a zip archive; unpack it, or upload it in the panel", "PK\x03\x04", NULL, {".zip"}},
    {"this is a MIDI file; `padloom render` plays it", "MThd", NULL, {NULL}},
    {SOUND, "RIFF", "WAVE", {".wav", ".flac", ".aif", ".aiff", ".ogg", ".opus", ".mp3", ".caf", ".w64"}},
    {SOUND, "RF64", "WAVE", {NULL}},
    {SOUND, "FORM", "AIF", {NULL}},
    {SOUND, "fLaC", NULL, {NULL}},
    {SOUND, "OggS", NULL, {NULL}},
    {SOUND, "ID3", NULL, {NULL}},
};

static const char gzip_refusal[] =
    "this is packed with gzip; a ZynAddSubFX or Yoshimi file is a patch if it is named .xiz or .xiy, a setup "
    "if .xmz, and a scale if .xsz";

static bool starts_with(const char *bytes, size_t size, const char *start)
{
    return size >= strlen(start) && memcmp(bytes, start, strlen(start)) == 0;
}

static bool is_binary(const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at++)
        if ((unsigned char)bytes[at] < ' ' && (!bytes[at] || !strchr("\t\n\r\f", bytes[at])))
            return true;
    return false;
}

const char *foreign_by_name(const char *name)
{
    for (const Format *format = formats; format < formats + COUNT_OF(formats); format++)
        for (int i = 0; i < MOST_EXTENSIONS && format->extensions[i]; i++)
            if (file_has_extension(name, format->extensions[i]))
                return format->refusal;
    return NULL;
}

const char *foreign_by_content(const char *name, const char *bytes, size_t size)
{
    size = size < SNIFFED_BYTES ? size : SNIFFED_BYTES;
    while (size > 0 && *bytes && strchr(" \t\r\n\xEF\xBB\xBF", *bytes))
        bytes++, size--;
    if (size == 0)
        return NULL;
    for (const Format *format = formats; format < formats + COUNT_OF(formats); format++)
        if (format->start && starts_with(bytes, size, format->start) &&
            (format->mark ? memmem(bytes, size, format->mark, strlen(format->mark)) != NULL
                          : is_binary(bytes, size)))
            return format->refusal;
    /* A patch may have any name, so that counts only where the content cannot be INI text. */
    const char *refusal = is_binary(bytes, size) || strchr("<{/", *bytes) ? foreign_by_name(name) : NULL;
    if (!refusal && starts_with(bytes, size, "\x1F\x8B"))
        return gzip_refusal;
    return refusal;
}

bool foreign_aware_read(const char *path, size_t max_bytes, FileContents *contents, const Reporter *reporter)
{
    struct stat status;
    bool is_large =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) && (uintmax_t)status.st_size > max_bytes;
    char start[SNIFFED_BYTES];
    const char *refusal =
        is_large ? foreign_by_content(path, start, file_peek(path, start, sizeof start)) : NULL;
    if (!refusal || refusal == gzip_refusal)
        return file_read(path, max_bytes, contents, reporter);
    *contents = (FileContents){0};
    report(reporter, path, 0, "%s", refusal);
    return false;
}
