#include "control/patches.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/spelling.h"
#include "control/factory.h"
#include "control/settings_file.h"

typedef struct {
    char text[NAME_MAX + 1];
} PatchName;

/* "012-warm-pad.ini" is named "warm-pad". */
static PatchName name_of(const char *file_name)
{
    size_t digits = strspn(file_name, "0123456789");
    if (digits > 0 && file_name[digits] == '-')
        file_name += digits + 1;
    const char *dot = strrchr(file_name, '.');
    PatchName name;
    snprintf(name.text, sizeof name.text, "%.*s", dot ? (int)(dot - file_name) : NAME_MAX, file_name);
    return name;
}

static const FactoryPatch *find_factory_patch(const char *name, const Reporter *reporter)
{
    if (spelling_is_same(name, "default"))
        return &factory_patches[0];
    PatchName nearest = {""};
    int least = INT_MAX;
    for (int i = 0; i < factory_patch_count; i++) {
        PatchName known = name_of(factory_patches[i].file_name);
        if (spelling_is_same(name_of(name).text, known.text))
            return &factory_patches[i];
        int distance = spelling_distance(name, known.text);
        if (distance < least) {
            least = distance;
            nearest = known;
        }
    }
    report(reporter, name, 0, "no such file or patch; the nearest patch is '%s'", nearest.text);
    return NULL;
}

bool patch_read(const char *file_or_name, Settings *patch, const Reporter *reporter)
{
    IniFile ini;
    struct stat status;
    bool exists = stat(file_or_name, &status) == 0 && !S_ISDIR(status.st_mode);
    if (exists || strpbrk(file_or_name, "/.")) {
        if (!ini_load(file_or_name, &ini, reporter))
            return false;
    } else {
        const FactoryPatch *factory = find_factory_patch(file_or_name, reporter);
        if (!factory || !ini_parse(factory->file_name, factory->text, strlen(factory->text), &ini, reporter))
            return false;
    }
    bool ok = patch_from_ini(file_or_name, &ini, patch, reporter);
    ini_free(&ini);
    return ok;
}
