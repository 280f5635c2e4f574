#include "params/overrides.h"

#include <stdlib.h>
#include <string.h>

#include "params/path.h"

static const char separators[] = " \t\r\n,;";

static char *skip_back(const char *start, char *end, bool over_separators)
{
    while (end > start && (strchr(separators, end[-1]) != NULL) == over_separators)
        end--;
    return end;
}

/* Ends the text before the word that precedes its first equals sign, and returns that word's place. With no
 * such sign, the word is empty. */
static char *cut_before_path(char *text)
{
    char *sign = strchr(text, '=');
    char *path = sign ? skip_back(text, skip_back(text, sign, true), false) : text + strlen(text);
    if (sign && path == text)
        return NULL;
    *skip_back(text, path, true) = '\0';
    return path;
}

static bool read_one(const char *path, const char *text, OverrideTaker *take, void *user, Fault *fault)
{
    ParamAddress address;
    if (!path_parse(path, &address, fault))
        return false;
    const ParamSpec *spec = param_spec(address);
    if (!param_scopes[address.scope].in_patch || address.part != 0)
        return refuse(fault, "%s is not a setting of the patch", path);
    if (spec->flags & (READ_ONLY | IS_WAVE_FILE))
        return refuse(fault, "%s cannot be set here", path);
    Fault cause;
    return take(user, address, text, &cause) || refuse(fault, "%s: %s", path, cause.text);
}

bool overrides_read(const char *text, OverrideTaker *take, void *user, Fault *fault)
{
    char *copy = strdup(text);
    if (!copy)
        return refuse(fault, "out of memory");
    bool ok = true;
    for (char *path = copy + strspn(copy, separators), *next = NULL; ok && *path; path = next) {
        char *sign = strchr(path, '=');
        next = sign ? cut_before_path(sign + 1) : NULL;
        if (!next) {
            ok = refuse(fault, "'%.60s' is not PATH=VALUE", path);
            break;
        }
        *skip_back(path, sign, true) = '\0';
        ok = read_one(path, sign + 1 + strspn(sign + 1, " \t"), take, user, fault);
    }
    free(copy);
    return ok;
}
