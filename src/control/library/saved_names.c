#include "control/library/saved_names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/folders.h"

enum { ESCAPE_BYTES = 4, NUMBER_AND_EXTENSION_BYTES = 16 };

static const struct {
    char letter;
    char escape[ESCAPE_BYTES + 1];
} escapes[] = {{'/', "\\x2f"}, {'\\', "\\x5c"}, {'.', "\\x2e"}, {0}};

static bool is_a_path(const char *name)
{
    size_t length = strlen(name);
    return *name == '/' || strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strncmp(name, "~/", 2) == 0 ||
           strncmp(name, "./", 2) == 0 || strncmp(name, "../", 3) == 0 || strstr(name, "/../") ||
           (length > 3 && strcmp(name + length - 3, "/..") == 0);
}

bool name_can_be_saved(const char *name, Fault *fault)
{
    char escaped[NAME_MAX + 1];
    if (!name_is_printable(name, fault))
        return false;
    if (is_a_path(name))
        return refuse(fault, "'%s' is a path, not a name", name);
    return (name_escape(name, escaped) && strlen(escaped) <= NAME_MAX - NUMBER_AND_EXTENSION_BYTES) ||
           refuse(fault, "the name is too long, since each slash takes %d bytes", ESCAPE_BYTES);
}

bool name_escape(const char *name, char escaped[NAME_MAX + 1])
{
    size_t length = 0;
    for (const char *next = name; *next; next++) {
        const char *piece = (char[]){*next, '\0'};
        for (int i = 0; escapes[i].letter; i++)
            if (*next == escapes[i].letter && (*next != '.' || next == name))
                piece = escapes[i].escape;
        size_t size = strlen(piece);
        if (length + size > NAME_MAX)
            return false;
        memcpy(escaped + length, piece, size + 1);
        length += size;
    }
    escaped[length] = '\0';
    return true;
}

void name_unescape(char *name)
{
    for (char *next = name; (next = strchr(next, '\\')); next++) {
        for (int i = 0; escapes[i].letter; i++) {
            if (strncmp(next, escapes[i].escape, ESCAPE_BYTES) == 0) {
                *next = escapes[i].letter;
                memmove(next + 1, next + ESCAPE_BYTES, strlen(next + ESCAPE_BYTES) + 1);
                break;
            }
        }
    }
}

bool save_place_in(SavePlace *place, const char *leaf, const char *file_name, Fault *fault)
{
    char *folder = user_folder(leaf);
    if (!folder)
        return refuse(fault, "there is no folder to save in: neither XDG_DATA_HOME nor HOME is set");
    bool fits =
        snprintf(place->path, sizeof place->path, "%s%s%s", folder, *leaf ? "/" : "", file_name) < PATH_MAX;
    free(folder);
    return fits || refuse(fault, "the path of the folder to save in is too long");
}
