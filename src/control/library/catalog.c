#include "control/library/catalog.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/text.h"
#include "base/utf8.h"
#include "control/library/category.h"
#include "control/library/copies.h"
#include "control/library/recovered.h"
#include "formats/ini_edit.h"

typedef struct {
    Catalog *catalog;
    const Marks *marks;
    bool has_failed;
} Making;

/* What a file says about itself. */
typedef struct {
    SoundKind kind;
    Text title, category, comment;
} Label;

static void keep_text(Text *text, const char *value)
{
    *text = (Text){0};
    text_append(text, "%s", value);
    utf8_trim(text->chars);
}

static const char *read_label_line(void *user, const char *path, const char *value)
{
    Label *label = user;
    if (strcmp(path, sound_kind_title_path(label->kind)) == 0)
        keep_text(&label->title, value);
    else if (strcmp(path, "patch/category") == 0)
        keep_text(&label->category, value);
    else if (strcmp(path, "patch/comment") == 0)
        keep_text(&label->comment, value);
    return NULL;
}

static bool add(Making *making, CatalogEntry entry, const SoundKey *key)
{
    Catalog *catalog = making->catalog;
    making->has_failed =
        !memory_reserve(&catalog->entries, &catalog->capacity, catalog->count + 1, sizeof entry);
    if (making->has_failed)
        return false;
    const char **texts[] = {&entry.name,     &entry.title,   &entry.bank,
                            &entry.category, &entry.comment, &entry.name_key};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        *texts[i] = strdup(*texts[i]);
        making->has_failed |= !*texts[i];
    }
    entry.is_favourite = key_list_find(&making->marks->favourites, key) > 0;
    entry.recency = key_list_find(&making->marks->recents, key);
    catalog->entries[catalog->count++] = entry;
    return !making->has_failed;
}

static bool is_name_taken(const Catalog *catalog, int bank, const char *key)
{
    for (size_t i = catalog->count; i-- > 0 && catalog->entries[i].bank_number == bank;)
        if (strcmp(catalog->entries[i].name_key, key) == 0)
            return true;
    return false;
}

/* What was saved by name goes by that name, whatever patch it was made from. */
static Text title_of(const BankPatch *patch, const Label *label)
{
    if (*label->title.chars && !patch->is_saved)
        return label->title;
    Text title = {0};
    text_append(&title, "%s", patch->name);
    for (char *gap = title.chars; !patch->is_saved && (gap = strchr(gap, '_'));)
        *gap = ' ';
    if (!*patch->name)
        text_append(&title, "%d", patch->program);
    return title;
}

static bool add_patch(void *user, const BankPatch *patch)
{
    Making *making = user;
    Label label = {.kind = SOUND_PATCH};
    if (patch->factory_text)
        ini_peek(patch->factory_text, read_label_line, &label);
    else if (bank_file_kind(patch->path) == BANK_INI)
        ini_edit(patch->path, read_label_line, &label, &silent_reporter);
    if (!*label.category.chars)
        keep_text(&label.category, category_infer(patch->path, label.title.chars, label.comment.chars));
    char *folded = name_key(patch->name);
    const char *key = folded ? folded : patch->name;
    char name[sizeof patch->bank_name + sizeof patch->name + sizeof "2147483647-"];
    if (!*patch->name || is_name_taken(making->catalog, patch->bank, key))
        snprintf(name, sizeof name, "%s/%d-%s", patch->bank_name, patch->program, patch->name);
    else
        snprintf(name, sizeof name, "%s/%s", patch->bank_name, patch->name);
    Text title = title_of(patch, &label);
    SoundKey mark = sound_key_of_file(patch->bank_name, patch->path);
    bool goes_on = add(making,
                       (CatalogEntry){SOUND_PATCH, name, title.chars, patch->bank_name, label.category.chars,
                                      label.comment.chars, key, patch->bank, patch->program,
                                      .is_own = patch->is_saved, .is_installed = patch->is_installed},
                       &mark);
    free(folded);
    return goes_on;
}

static bool add_setup(void *user, const SetupPlace *place)
{
    Label label = {.kind = SOUND_SETUP};
    if (place->factory_text)
        ini_peek(place->factory_text, read_label_line, &label);
    else
        keep_text(&label.title, place->name + (place->is_recovered ? sizeof RECOVERED_BANK : 0));
    bool is_own = !place->factory_text && !place->is_recovered;
    const char *bank = is_own ? USER_BANK : place->is_recovered ? RECOVERED_BANK : "factory";
    SoundKey mark = sound_key_of_setup(place->name);
    return add(user,
               (CatalogEntry){SOUND_SETUP, place->name, label.title.chars, bank, "Setup", "", "", EVERY_BANK,
                              .is_own = setup_is_saved(place)},
               &mark);
}

bool catalog_make(Catalog *catalog, const BankFolders *banks, const Marks *marks)
{
    Making making = {catalog, marks, false};
    *catalog = (Catalog){0};
    banks_visit(banks, EVERY_BANK, add_patch, &making);
    if (!making.has_failed)
        setups_visit(add_setup, &making);
    return !making.has_failed && copies_find(catalog);
}

void catalog_clear(Catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++) {
        const CatalogEntry *entry = &catalog->entries[i];
        const char *texts[] = {entry->name,     entry->title,   entry->bank,
                               entry->category, entry->comment, entry->name_key};
        for (size_t j = 0; j < COUNT_OF(texts); j++)
            free((char *)texts[j]);
    }
    free(catalog->entries);
    *catalog = (Catalog){0};
}

bool catalog_entry_matches(const CatalogEntry *entry, const char *words)
{
    if (!*words)
        return true;
    char whole[5 * TEXT_BYTES];
    snprintf(whole, sizeof whole, "%s %s %s %s", entry->name, entry->title, entry->category, entry->comment);
    utf8_make_printable(whole);
    char *text = name_search_key(whole);
    bool has_all = text != NULL;
    for (size_t length = 0; has_all && *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        has_all = memmem(text, strlen(text), words, length) != NULL;
    }
    free(text);
    return has_all;
}
