/* Packs the user's work as one zip, which an upload restores. Any thread but the audio thread. */
#pragma once

#include "control/settings/settings.h"
#include "service/transfer/workspace.h"

/* Makes it in an open workspace, from the user's folders and marks and the setup that is playing. The state
 * file, which holds the token, is never among them. A backup too large to be restored is refused. */
bool backup_make(const Workspace *workspace, const Setup *playing, char zip_path[PATH_MAX]);
