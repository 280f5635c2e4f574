/* Shows the panel in another process: padloom-window, or the user's browser. Any one thread but the audio
 * thread. The URL holds a token, so it is never put on a command line, where other users could read it. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "base/fault.h"

enum { WINDOW_WIDTH = 1100, WINDOW_HEIGHT = 720 };

/* All zeros is none. */
typedef struct {
    pid_t process;
    int line; /* either end learns that the other has gone when this closes */
} PanelWindow;

typedef struct {
    const char *url;
    const char *title;  /* may be NULL */
    uintptr_t parent;   /* an X11 window to appear in; 0 for a window of its own */
    const char *folder; /* to look for the helper in, before its installed place; may be NULL */
} PanelWindowOptions;

/* $PADLOOM_WINDOW, if set, is the only helper that is tried. Fails if there is none. */
bool window_open(PanelWindow *window, const PanelWindowOptions *options, Fault *fault);

/* False once the user has closed it, or the helper has failed. It must still be closed. */
bool window_is_open(const PanelWindow *window);

/* Asks for it to be brought to the front. */
void window_raise(const PanelWindow *window);

/* Waits for the helper to end. False if it has failed. */
bool window_close(PanelWindow *window);

/* A private file that sends a browser on to the panel. All zeros is none. */
typedef struct {
    char *path;
} BrowserPage;

/* Opens the user's browser. Remove the page once the panel has closed. */
bool browser_open(BrowserPage *page, const char *url, Fault *fault);
void browser_remove_page(BrowserPage *page);
