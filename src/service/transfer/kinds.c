#include "service/transfer/kinds.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "formats/cycle_file.h"
#include "formats/ini.h"
#include "formats/scala.h"
#include "formats/xiz.h"

const FileKindSpec file_kinds[FILE_KINDS] = {
    [FILE_PATCH] = {"patch", "banks", "patch/name"},
    [FILE_SETUP] = {"setup", "setups", "setup/name"},
    [FILE_SETLIST] = {"setlist", "setlists", "setlist/name"},
    [FILE_SCALE] = {"scale", "scales", NULL},
    [FILE_WAVE] = {"wave", "waves", NULL},
    [FILE_RECORDING] = {"recording", "recordings", NULL},
};

const FileType *file_type_of(const char *name)
{
    static const FileType types[] = {
        {".ini", FILE_PATCH, INI_MAX_BYTES},        {".xiz", FILE_PATCH, XIZ_MAX_BYTES},
        {".xiy", FILE_PATCH, XIZ_MAX_BYTES},        {".scl", FILE_SCALE, SCALA_MAX_BYTES},
        {".ascl", FILE_SCALE, SCALA_MAX_BYTES},     {".kbm", FILE_SCALE, SCALA_MAX_BYTES},
        {".wav", FILE_WAVE, CYCLE_FILE_MAX_BYTES},  {".wt", FILE_WAVE, CYCLE_FILE_MAX_BYTES},
        {".aif", FILE_WAVE, CYCLE_FILE_MAX_BYTES},  {".aiff", FILE_WAVE, CYCLE_FILE_MAX_BYTES},
        {".flac", FILE_WAVE, CYCLE_FILE_MAX_BYTES}, {".xmz", FILE_SETUP, XIZ_MAX_BYTES},
        {".tun", FILE_SCALE, SCALA_MAX_BYTES},      {".xsz", FILE_SCALE, SCALA_MAX_BYTES}};
    for (const FileType *type = types; type < types + COUNT_OF(types); type++)
        if (file_has_extension(name, type->extension))
            return type;
    return NULL;
}

bool file_may_be_note(const char *name)
{
    static const char *const extensions[] = {".wav",  ".aif", ".aiff", ".aifc", ".flac", ".ogg", ".oga",
                                             ".opus", ".mp3", ".caf",  ".w64",  ".rf64", ".au"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (file_has_extension(name, extensions[i]))
            return true;
    return false;
}

bool refuse_file(Refusal *refusal, RefusalCause cause, const char *name, const char *format, ...)
{
    Fault why;
    va_list rest;
    va_start(rest, format);
    vsnprintf(why.text, sizeof why.text, format, rest);
    va_end(rest);
    refusal->cause = cause;
    refuse(&refusal->fault, "%.255s: %s", name, why.text);
    utf8_make_printable(refusal->fault.text);
    return false;
}

bool refuse_writing(Refusal *refusal, const char *name, int error)
{
    return refuse_file(refusal, error == ENOSPC || error == EDQUOT ? REFUSED_SPACE : REFUSED_FAILURE, name,
                       "cannot write: %s", strerror(error));
}
