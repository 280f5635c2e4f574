#include "devices/name_list.h"

#include <stdio.h>
#include <string.h>

static const char *line_after(const char *line)
{
    const char *end = strchrnul(line, '\n');
    return *end ? end + 1 : end;
}

static const char *find(const NameList *list, const char *name)
{
    size_t length = strlen(name);
    for (const char *line = list->lines; *line; line = line_after(line))
        if (strcspn(line, "\n") == length && memcmp(line, name, length) == 0)
            return line;
    return NULL;
}

bool name_list_has(const NameList *list, const char *name)
{
    return find(list, name) != NULL;
}

bool name_list_add(NameList *list, const char *name)
{
    size_t used = strlen(list->lines), room = sizeof list->lines - used;
    if (find(list, name))
        return true;
    return *name && !strchr(name, '\n') && strlen(name) + 1 < room &&
           snprintf(list->lines + used, room, "%s\n", name) > 0;
}

void name_list_remove(NameList *list, const char *name)
{
    const char *line = find(list, name);
    if (line)
        memmove(list->lines + (line - list->lines), line_after(line), strlen(line_after(line)) + 1);
}

void name_list_visit(const NameList *list, void (*visit)(void *user, const char *name), void *user)
{
    for (const char *line = list->lines; *line; line = line_after(line)) {
        char name[NAME_LIST_BYTES];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(line, "\n"), line);
        visit(user, name);
    }
}
