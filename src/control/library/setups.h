/* Finding setups by path or name, and reading them. Control thread. Failures are reported. */
#pragma once

#include "base/report.h"
#include "control/library/banks.h"
#include "control/library/saved_names.h"
#include "control/settings/settings.h"

typedef struct {
    char name[NAME_MAX + 1];  /* empty for a file that was given by its path */
    char path[PATH_MAX];      /* of the file; for a factory setup, only its file name */
    const char *factory_text; /* or any other that is in memory; NULL for a file */
    bool is_recovered;
    bool is_session; /* a .xmz file among the user's setups */
    bool must_set_something;
} SetupPlace;

/* Whether it is the user's own INI file, which may be replaced, renamed and deleted. */
static inline bool setup_is_saved(const SetupPlace *place)
{
    return !place->factory_text && !place->is_recovered && !place->is_session;
}

/* The user's setup that was last loaded or saved by name, and its setup/name at the time. */
typedef struct {
    char name[NAME_MAX + 1], title[NAME_MAX + 1];
} SetupOrigin;

/* Returns false to stop. */
typedef bool SetupVisitor(void *user, const SetupPlace *place);

/* The user's setups in order of name, then the factory's that they do not hide, then the recovered ones from
 * the newest on. Those are `recovered/NAME`, or `recovered/NUMBER-NAME` where a newer one has the name. */
void setups_visit(SetupVisitor *visit, void *user);

/* Takes the closest by name_match(). */
bool setup_find_by_name(const char *name, SetupPlace *found, const Reporter *reporter);

/* A file if there is one, else a name. */
bool setup_find(const char *file_or_name, SetupPlace *found, const Reporter *reporter);

/* Where a setup is saved: over the user's own of that name, if there is one. */
bool setup_find_place(const char *name, SavePlace *place, Fault *fault);

/* A part's `patch = NAME` is read first, and the setup's own values go over it. */
bool setup_read(const BankFolders *banks, const SetupPlace *place, Setup *setup, const Reporter *reporter);
bool setup_read_file(const BankFolders *banks, const char *file, Setup *setup, const Reporter *reporter);
