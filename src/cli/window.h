/* The panel in a window of its own, or where that is not installed, in the browser. Main thread. */
#pragma once

#include "padloom/service.h"
#include "plugin/window/launcher.h"

/* Start it zeroed, and set the service. */
typedef struct {
    PadloomService *service;
    PanelWindow helper;
    BrowserPage page;
    bool owns_panel; /* which listens only for this window's sake */
} ProgramWindow;

/* A failure is only warned of, as the sound does not depend on it. */
void program_window_show(ProgramWindow *window);
void program_window_hide(ProgramWindow *window);

/* A browser does not count, as nothing tells when it closes. */
static inline bool program_window_is_shown(const ProgramWindow *window)
{
    return window->helper.process > 0;
}

/* Has the next poll show it, or bring it to the front. Safe in a signal handler. */
void program_window_request(void);

/* Returns true once after the user has closed it. */
bool program_window_poll(ProgramWindow *window);
