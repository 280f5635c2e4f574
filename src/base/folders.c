#include "base/folders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

bool name_is_printable(const char *name, Fault *fault)
{
    size_t length = strlen(name);
    if (length == 0 || length > MAX_NAME_BYTES)
        return refuse(fault, "a name must be 1 to %d bytes long", MAX_NAME_BYTES);
    char printable[MAX_NAME_BYTES + 1];
    utf8_make_printable(memcpy(printable, name, length + 1));
    return strcmp(printable, name) == 0 ||
           refuse(fault, "'%s' is not a plain name: it must be UTF-8, with no control characters", printable);
}

bool name_is_plain(const char *name, Fault *fault)
{
    return name_is_printable(name, fault) &&
           ((*name != '.' && !strpbrk(name, "/\\")) ||
            refuse(fault, "'%s' is not a plain name: it may not begin with a dot, or contain slashes", name));
}
