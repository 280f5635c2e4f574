#include "control/library/patch_search.h"

#include <stdio.h>
#include <string.h>

#include "base/name.h"
#include "base/spelling.h"

typedef enum {
    FROM_RECOVERED,
    FROM_INSTALLED,
    FROM_FACTORY,
    FROM_OWN_INSTRUMENT,
    FROM_OWN_PATCH, /* which may be that instrument, imported and edited */
    FROM_SAVED
} Source;

/* How well a patch fits, with what weighs most first. Of equals, the first found wins. */
typedef struct {
    bool is_literal;
    Source source;
    bool is_as_asked; /* it has the program asked for, or the whole text with any slash is its name */
    NameMatch match;
} Fit;

typedef struct {
    const char *text;
    char bank[NAME_MAX + 1];       /* before the first slash; empty for any */
    const char *name;              /* after it */
    char short_name[NAME_MAX + 1]; /* without number and extension */
    int program;
    BankPatch *found;
    Fit best;
    int least_distance;
    PatchSearch result;
} Search;

static bool is_better(Fit a, Fit b)
{
    if (a.match == NAMES_DIFFER || b.match == NAMES_DIFFER)
        return a.match != NAMES_DIFFER;
    if (a.is_literal != b.is_literal)
        return a.is_literal;
    if (a.source != b.source)
        return a.source > b.source;
    return a.is_as_asked != b.is_as_asked ? a.is_as_asked : a.match > b.match;
}

static bool is_in_bank(const BankPatch *patch, const char *bank)
{
    return !*bank || name_match(bank, patch->bank_name) != NAMES_DIFFER ||
           (patch->is_installed && name_match(bank, strchr(patch->bank_name, '-') + 1) != NAMES_DIFFER);
}

static Source source_of(const BankPatch *patch)
{
    if (patch->is_recovered)
        return FROM_RECOVERED;
    if (patch->is_installed)
        return FROM_INSTALLED;
    if (patch->factory_text)
        return FROM_FACTORY;
    return bank_file_kind(patch->path) == BANK_INI ? FROM_OWN_PATCH : FROM_OWN_INSTRUMENT;
}

static Fit fit_to(const char *name, const BankPatch *patch, bool is_literal, bool is_as_asked)
{
    Fit fit = {is_literal, source_of(patch), is_as_asked, name_match(name, patch->name)};
    if (patch->factory_text && patch->program == 1 && spelling_is_same(name, "default"))
        fit.match = NAMES_RESPELT;
    if (patch->is_saved && is_literal && fit.match >= NAMES_FOLDED)
        fit.source = FROM_SAVED;
    else if (fit.match == NAMES_IDENTICAL) /* Between other banks, their order decides. */
        fit.match = NAMES_RESPELT;
    return fit;
}

static void consider(Search *search, const BankPatch *patch, Fit fit)
{
    if (is_better(fit, search->best)) {
        search->best = fit;
        *search->found = *patch;
    }
}

static bool match_name(void *user, const BankPatch *patch)
{
    Search *search = user;
    const Fit *best = &search->best;
    if (patch->is_installed && best->is_literal &&
        (best->source != FROM_INSTALLED || best->match == NAMES_RESPELT))
        return false;
    if (patch->is_recovered && !(*search->bank && is_in_bank(patch, search->bank)))
        return false;
    consider(search, patch, fit_to(search->text, patch, true, true));
    if (!is_in_bank(patch, search->bank))
        return true;
    if (*search->bank)
        consider(search, patch, fit_to(search->name, patch, true, false));
    if (strcmp(search->short_name, search->name) != 0)
        consider(search, patch, fit_to(search->short_name, patch, false, patch->program == search->program));
    if (!*search->short_name && !*patch->name && patch->program == search->program)
        consider(search, patch, (Fit){false, source_of(patch), true, NAMES_RESPELT});
    int distance = best->match == NAMES_DIFFER ? spelling_distance(search->name, patch->name) : INT_MAX;
    if (distance < search->least_distance) {
        search->least_distance = distance;
        memcpy(search->result.nearest, patch->name, sizeof search->result.nearest);
    }
    return true;
}

static Search search_begin(const char *text, BankPatch *found)
{
    const char *slash = strchr(text, '/');
    Search search = {
        .text = text, .name = slash ? slash + 1 : text, .found = found, .least_distance = INT_MAX};
    if (slash)
        snprintf(search.bank, sizeof search.bank, "%.*s", slash > text ? (int)(slash - text) : 1, text);
    search.program = bank_split_file_name(search.name, search.short_name);
    return search;
}

PatchSearch patch_search(const BankFolders *banks, const char *name, BankPatch *found)
{
    Search search = search_begin(name, found);
    /* No patch has so long a name, and folding it for each of thousands would take seconds. */
    if (strlen(search.name) <= NAME_MAX && search.name - name <= NAME_MAX + 1)
        banks_visit(banks, EVERY_BANK, match_name, &search);
    search.result.is_found = search.best.match != NAMES_DIFFER;
    search.result.is_literal = search.best.is_literal;
    return search.result;
}

static bool match_saved(void *user, const BankPatch *patch)
{
    Search *search = user;
    consider(search, patch, fit_to(search->text, patch, true, true));
    return true;
}

bool patch_search_saved(const char *name, BankPatch *found)
{
    Search search = {.text = name, .found = found};
    banks_visit_saved(match_saved, &search);
    return search.best.source == FROM_SAVED;
}

static bool match_listed(void *user, const BankPatch *patch)
{
    Search *search = user;
    if (strcmp(patch->bank_name, search->bank) == 0 && strcmp(patch->name, search->name) == 0)
        consider(search, patch,
                 (Fit){.is_literal = patch->program == search->program,
                       .is_as_asked = patch->is_saved,
                       .match = NAMES_IDENTICAL});
    return !search->best.is_literal || strcmp(search->bank, USER_BANK) == 0;
}

bool patch_search_listed(const BankFolders *banks, const char *bank_name, int program, const char *name,
                         BankPatch *found)
{
    Search search = {.name = name, .program = program, .found = found};
    snprintf(search.bank, sizeof search.bank, "%s", bank_name);
    banks_visit(banks, EVERY_BANK, match_listed, &search);
    return search.best.match != NAMES_DIFFER;
}
