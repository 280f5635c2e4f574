#include "control/folders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/utf8.h"

enum { MAX_NAME_BYTES = 200 };

char *user_data_home(void)
{
    const char *data = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    if (data && *data == '/')
        return strdup(data);
    char *path = NULL;
    return home && *home && asprintf(&path, "%s/.local/share", home) >= 0 ? path : NULL;
}

char *user_folder(const char *leaf)
{
    char *data_home = user_data_home();
    char *path = NULL;
    bool ok = data_home && asprintf(&path, "%s/padloom/%s", data_home, leaf) >= 0;
    free(data_home);
    return ok ? path : NULL;
}

char *user_folder_for_saving(const char *leaf, const char *subject, const Reporter *reporter)
{
    char *folder = user_folder(leaf);
    if (!folder)
        report(reporter, subject, 0, "there is no folder to save in: neither XDG_DATA_HOME nor HOME is set");
    if (folder && file_make_folder(folder, reporter))
        return folder;
    free(folder);
    return NULL;
}

bool name_is_plain(const char *name, Fault *fault)
{
    size_t length = strlen(name);
    if (length == 0 || length > MAX_NAME_BYTES)
        return refuse(fault, "a name has 1 to %d bytes", MAX_NAME_BYTES);
    char printable[MAX_NAME_BYTES + 1];
    utf8_make_printable(memcpy(printable, name, length + 1));
    if (*name == '.' || strpbrk(name, "/\\") || strcmp(printable, name) != 0)
        return refuse(
            fault,
            "'%s' is not a plain name: it may not begin with a dot, or hold slashes or control characters",
            printable);
    return true;
}
