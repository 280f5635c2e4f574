#include "formats/xiz_tree.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { MAX_NUMBER_BYTES = 64, EXACT_DIGITS = 8 };

static int compare_names(const XizKey *a, const XizKey *b)
{
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    return strcmp(a->name, b->name);
}

static int compare_keys(const void *first, const void *second)
{
    const XizKey *a = first;
    const XizKey *b = second;
    if (a->parent != b->parent)
        return a->parent < b->parent ? -1 : 1;
    int order = compare_names(a, b);
    return order ? order : (a->node > b->node) - (a->node < b->node);
}

void xiz_tree_index(XizKey *keys, size_t count)
{
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++)
        if (keys[i].parent->key_count++ == 0)
            keys[i].parent->keys = &keys[i];
}

int xiz_tree_number(const char *text, int otherwise, int min, int max)
{
    char *end = NULL;
    long long value = text ? strtoll(text, &end, 10) : 0;
    if (end == text)
        return otherwise;
    return value < min ? min : value > max ? max : (int)value;
}

static const XizNode *find(const XizNode *block, XizKind kind, const char *name, int id)
{
    if (!block)
        return NULL;
    XizKey wanted = {.name = name, .kind = kind, .id = id};
    int low = 0;
    for (int high = block->key_count; low < high;) {
        int middle = (low + high) / 2;
        if (compare_names(&block->keys[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < block->key_count && compare_names(&block->keys[low], &wanted) == 0 ? block->keys[low].node
                                                                                    : NULL;
}

const XizNode *xiz_block(const XizNode *block, const char *name)
{
    return find(block, XIZ_BLOCK, name, 0);
}

const XizNode *xiz_block_at(const XizNode *block, const char *name, int id)
{
    return find(block, XIZ_BLOCK_AT, name, id);
}

int xiz_integer(const XizNode *block, const char *name, int otherwise, int min, int max)
{
    const XizNode *leaf = find(block, XIZ_INTEGER, name, 0);
    return xiz_tree_number(leaf ? leaf->value : NULL, otherwise, min, max);
}

bool xiz_flag(const XizNode *block, const char *name, bool otherwise)
{
    const XizNode *leaf = find(block, XIZ_FLAG, name, 0);
    return leaf && leaf->value ? *leaf->value == 'y' || *leaf->value == 'Y' : otherwise;
}

static bool read_exact(const char *text, float *value)
{
    if (!text || text[0] != '0' || (text[1] != 'x' && text[1] != 'X'))
        return false;
    size_t digits = strspn(text + 2, "0123456789abcdefABCDEF");
    if (digits == 0 || digits > EXACT_DIGITS)
        return false;
    uint32_t bits = (uint32_t)strtoul(text, NULL, 16);
    memcpy(value, &bits, sizeof *value);
    return true;
}

/* Old versions wrote numbers in the user's locale. */
static bool read_decimal(const char *text, float *value)
{
    char copy[MAX_NUMBER_BYTES];
    snprintf(copy, sizeof copy, "%s", text ? text : "");
    char *comma = strchr(copy, ',');
    if (comma)
        *comma = '.';
    double number = 0;
    if (!number_read(copy, &number) || fabs(number) > FLT_MAX)
        return false;
    *value = (float)number;
    return true;
}

bool xiz_real(const XizNode *block, const char *name, float *value)
{
    const XizNode *leaf = find(block, XIZ_REAL, name, 0);
    float number = 0;
    if (!leaf || !(read_exact(leaf->exact_value, &number) || read_decimal(leaf->value, &number)) ||
        !isfinite(number))
        return false;
    *value = number;
    return true;
}

const char *xiz_text(const XizNode *block, const char *name)
{
    const XizNode *leaf = find(block, XIZ_STRING, name, 0);
    return leaf ? leaf->value : "";
}

int xiz_line(const XizNode *block)
{
    return block ? block->line : 0;
}
