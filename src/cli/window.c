#include "cli/window.h"

#include <libgen.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/report.h"

enum { URL_BYTES = 256 };

static atomic_bool is_requested;

/* Where the helper is while Padloom runs from its build folder. */
static bool find_build_folder(char folder[PATH_MAX])
{
    char program[PATH_MAX] = "";
    return readlink("/proc/self/exe", program, sizeof program - 1) > 0 &&
           snprintf(folder, PATH_MAX, "%s/../plugin/window", dirname(program)) < PATH_MAX;
}

void program_window_show(ProgramWindow *window)
{
    if (program_window_is_shown(window)) {
        window_raise(&window->helper);
        return;
    }
    if (padloom_service_panel_url(window->service, NULL, 0) == 0) {
        if (!padloom_service_open_panel(window->service, "0"))
            return;
        window->owns_panel = true;
    }
    char url[URL_BYTES], folder[PATH_MAX];
    padloom_service_panel_url(window->service, url, sizeof url);
    Fault no_window, no_browser;
    PanelWindowOptions options = {.url = url, .folder = find_build_folder(folder) ? folder : NULL};
    if (window_open(&window->helper, &options, &no_window))
        return;
    bool has_browser = browser_open(&window->page, url, &no_browser);
    report_warning(NULL, "padloom", 0, "%s; %s", no_window.text,
                   has_browser ? "using the browser instead" : no_browser.text);
}

void program_window_hide(ProgramWindow *window)
{
    window_close(&window->helper);
    browser_remove_page(&window->page);
    if (window->owns_panel)
        padloom_service_close_panel(window->service);
    window->owns_panel = false;
}

void program_window_request(void)
{
    atomic_store(&is_requested, true);
}

bool program_window_poll(ProgramWindow *window)
{
    if (atomic_exchange(&is_requested, false))
        program_window_show(window);
    if (!program_window_is_shown(window) || window_is_open(&window->helper))
        return false;
    bool is_by_user = window_close(&window->helper);
    program_window_hide(window);
    if (!is_by_user)
        report_warning(NULL, "padloom", 0, "the window has failed; Padloom keeps playing");
    return is_by_user;
}
