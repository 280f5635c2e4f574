#include "service/transfer/zip_index.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/utf8.h"

/* The records at the end of a zip, from PKWARE's APPNOTE. Zip64 puts a locator before the usual one. */
enum { END_BYTES = 22, END_SIZE_AT = 12, END_OFFSET_AT = 16, MOST_COMMENT_BYTES = 65536 };
enum { LOCATOR_BYTES = 20, LOCATOR_OFFSET_AT = 8, END64_SIZE_AT = 40 };
enum { MOST_PATH_BYTES = 1024 };

static uint64_t little_endian(const uint8_t *bytes, int size)
{
    uint64_t number = 0;
    while (size-- > 0)
        number = number << 8 | bytes[size];
    return number;
}

/* 0 for what only looks like an end record. */
static uint64_t index_size(int file, const uint8_t *tail, size_t at, uint64_t file_size)
{
    if (at >= LOCATOR_BYTES && memcmp(tail + at - LOCATOR_BYTES, "PK\6\7", 4) == 0) {
        uint64_t offset = little_endian(tail + at - LOCATOR_BYTES + LOCATOR_OFFSET_AT, 8);
        uint8_t size[8];
        return offset < file_size &&
                       pread(file, size, sizeof size, (off_t)offset + END64_SIZE_AT) == sizeof size
                   ? little_endian(size, sizeof size)
                   : 0;
    }
    uint64_t size = little_endian(tail + at + END_SIZE_AT, 4);
    return size + little_endian(tail + at + END_OFFSET_AT, 4) <= file_size ? size : 0;
}

/* libzip tries every end record that it finds. */
bool zip_index_is_bounded(const char *zip_path)
{
    uint8_t tail[LOCATOR_BYTES + END_BYTES + MOST_COMMENT_BYTES];
    int file = open(zip_path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return true;
    off_t size = lseek(file, 0, SEEK_END);
    ssize_t count = pread(file, tail, sizeof tail, size > (off_t)sizeof tail ? size - (off_t)sizeof tail : 0);
    bool is_bounded = true;
    for (ssize_t at = 0; is_bounded && at + END_BYTES <= count; at++)
        is_bounded = memcmp(tail + at, "PK\5\6", 4) != 0 ||
                     index_size(file, tail, (size_t)at, (uint64_t)size) <= MOST_INDEX_BYTES;
    close(file);
    return is_bounded;
}

/* Some Windows programs part folders with backslashes. Those that name_escape() writes are kept. */
static void use_slashes(char *name)
{
    for (char *at = name; (at = strchr(at, '\\')); at++)
        if (strncmp(at, "\\x2f", 4) != 0 && strncmp(at, "\\x5c", 4) != 0 && strncmp(at, "\\x2e", 4) != 0)
            *at = '/';
}

static bool starts_with_drive(const char *name)
{
    return (*name | ' ') >= 'a' && (*name | ' ') <= 'z' && strncmp(name + 1, ":/", 2) == 0;
}

bool zip_name_to_path(const char *name, char path[PATH_MAX], Fault *fault)
{
    char copy[MOST_PATH_BYTES + 1], *rest = NULL;
    if (snprintf(copy, sizeof copy, "%s", name) > MOST_PATH_BYTES)
        return refuse(fault, "has a name of over %d bytes", MOST_PATH_BYTES);
    use_slashes(copy);
    if (*copy == '/' || starts_with_drive(copy))
        return refuse(fault, "has an absolute name");
    bool is_wanted = *copy && copy[strlen(copy) - 1] != '/';
    int length = 0, depth = 0;
    for (char *piece = strtok_r(copy, "/", &rest); piece; piece = strtok_r(NULL, "/", &rest)) {
        if (strcmp(piece, "..") == 0)
            return refuse(fault, "points outside the zip");
        if (strcmp(piece, ".") == 0)
            continue;
        if (strlen(piece) > NAME_MAX || ++depth > MOST_ZIP_DEPTH)
            return refuse(fault, "has a name that is too long, or over %d folders deep", MOST_ZIP_DEPTH);
        is_wanted &= *piece != '.' && strcmp(piece, "__MACOSX") != 0;
        length += snprintf(path + length, (size_t)(PATH_MAX - length), "%s%s", length ? "/" : "", piece);
    }
    path[is_wanted ? length : 0] = '\0';
    utf8_make_printable(path);
    return true;
}
