/* A plug-in's editor: an X11 window inside the host's. It holds padloom-window, or else a button that opens
 * the browser. The host's interface thread. It uses XCB, which unlike Xlib has no global handler of errors.
 */
#pragma once

#include <stdint.h>

#include "base/fault.h"

typedef struct Editor Editor;

/* With a `parent` of 0 the window stands alone, and is hidden until it is shown. `folder` is as for
 * window_open(). NULL on failure. */
Editor *editor_open(const char *url, uintptr_t parent, const char *folder, Fault *fault);
void editor_close(Editor *editor);

uintptr_t editor_window(const Editor *editor);
void editor_size(const Editor *editor, int *width, int *height);
void editor_show(Editor *editor, bool is_shown);

/* Call it many times a second. False once the user has closed the window. */
bool editor_poll(Editor *editor);
