/* Every patch and setup, as a player looks for them. Any thread but the audio thread; it reads many files. */
#pragma once

#include "control/library/catalog_entry.h"
#include "control/library/marks.h"

/* False when memory runs out. It must be cleared either way. */
bool catalog_make(Catalog *catalog, const BankFolders *banks, const Marks *marks);
void catalog_clear(Catalog *catalog);

/* Whether each of the words, which name_search_key() has made, is in its texts. */
bool catalog_entry_matches(const CatalogEntry *entry, const char *words);
