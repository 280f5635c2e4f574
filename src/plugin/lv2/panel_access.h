/* How the editor's library reaches the plug-in's, as extension data. The host's interface thread. */
#pragma once

#include "base/text.h"

#define PANEL_ACCESS_URI "urn:padloom:panel-access"

/* As instance_open_panel() and instance_close_panel(), for an LV2_Handle. */
typedef struct {
    Text (*open)(void *plugin);
    void (*close)(void *plugin);
} PanelAccess;
