#include "control/library/copies.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    CatalogEntry *begin, *end;
} Bank;

static Bank bank_from(const Catalog *catalog, CatalogEntry *begin)
{
    Bank bank = {begin, begin};
    while (bank.end < catalog->entries + catalog->count && bank.end->bank_number == begin->bank_number)
        bank.end++;
    return bank;
}

/* A bank's name is PROGRAM-FOLDER. Two folders of one program are two banks, unless they have one name. */
static bool may_be_versions(const CatalogEntry *a, const CatalogEntry *b)
{
    return a->is_installed && b->is_installed &&
           (strncmp(a->bank, b->bank, strcspn(a->bank, "-") + 1) != 0 || strcmp(a->bank, b->bank) == 0);
}

/* Gives each of the earlier bank's entries a partner of its name among the later's, or NULL. Returns how many
 * have one. */
static ptrdiff_t pair_up(Bank earlier, Bank later, CatalogEntry **partners)
{
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < earlier.end - earlier.begin; i++)
        partners[i] = NULL;
    for (CatalogEntry *entry = later.begin; entry < later.end; entry++) {
        for (ptrdiff_t i = 0; !entry->is_copy && i < earlier.end - earlier.begin; i++) {
            if (!partners[i] && strcmp(earlier.begin[i].name_key, entry->name_key) == 0) {
                partners[i] = entry;
                count++;
                break;
            }
        }
    }
    return count;
}

static void merge(Bank earlier, Bank later, CatalogEntry **partners)
{
    ptrdiff_t size = earlier.end - earlier.begin, later_size = later.end - later.begin;
    if (2 * pair_up(earlier, later, partners) < (size < later_size ? size : later_size))
        return;
    for (ptrdiff_t i = 0; i < size; i++) {
        CatalogEntry *original = &earlier.begin[i], *copy = partners[i];
        if (!copy || copy->is_favourite)
            continue;
        copy->is_copy = true;
        if (copy->recency > 0 && (original->recency == 0 || copy->recency < original->recency))
            original->recency = copy->recency;
    }
}

bool copies_find(Catalog *catalog)
{
    CatalogEntry **partners = calloc(catalog->count + 1, sizeof(CatalogEntry *));
    if (!partners)
        return false;
    for (size_t next = 0; next < catalog->count;) {
        Bank later = bank_from(catalog, catalog->entries + next);
        for (Bank earlier = bank_from(catalog, catalog->entries); earlier.begin < later.begin;
             earlier = bank_from(catalog, earlier.end))
            if (may_be_versions(earlier.begin, later.begin))
                merge(earlier, later, partners);
        next += (size_t)(later.end - later.begin);
    }
    free((void *)partners);
    return true;
}
