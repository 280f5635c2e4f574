/* A set of devices' names, of bounded size. */
#pragma once

#include <stdbool.h>

enum { NAME_LIST_BYTES = 8192 };

/* All zeros is empty. */
typedef struct {
    char lines[NAME_LIST_BYTES]; /* each ends in a newline */
} NameList;

bool name_list_has(const NameList *list, const char *name);

/* False if there is no room, or the name is empty or holds a newline. */
bool name_list_add(NameList *list, const char *name);
void name_list_remove(NameList *list, const char *name);

void name_list_visit(const NameList *list, void (*visit)(void *user, const char *name), void *user);
