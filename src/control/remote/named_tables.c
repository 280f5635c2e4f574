#include "control/remote/named_tables.h"

#include <string.h>

void named_tables_keep(NamedTables *named, Wavetable *table)
{
    if (!table)
        return;
    NamedTables kept = {{wavetable_retain(table)}, 1};
    size_t bytes = 0;
    for (int i = 0; i < named->count; i++) {
        Wavetable *older = named->tables[i];
        bool is_other = older->hash != table->hash;
        bytes += is_other ? 2 * wavetable_part_count(older) * sizeof *older->parts : 0; /* with its text */
        if (is_other && kept.count < MOST_NAMED_TABLES && bytes <= MOST_NAMED_BYTES)
            kept.tables[kept.count++] = older;
        else
            wavetable_release(older);
    }
    *named = kept;
}

Wavetable *named_tables_find(const NamedTables *named, const char *name)
{
    for (int i = 0; i < named->count; i++)
        if (strcmp(named->tables[i]->name, name) == 0)
            return named->tables[i];
    return NULL;
}

void named_tables_clear(NamedTables *named)
{
    while (named->count > 0)
        wavetable_release(named->tables[--named->count]);
}
