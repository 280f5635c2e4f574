/* padloom-window PARENT WIDTHxHEIGHT TITLE: shows the page whose URL is the first line of standard input,
 * until that input ends or the window is closed. More input brings the window to the front.
 * PARENT is an X11 window to appear in, or 0.
 * It is a process of its own so that no toolkit enters a host, and so that its crash loses no sound. */
#include <fcntl.h>
#include <glib-unix.h>
#include <gtk/gtkx.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <webkit2/webkit2.h>

enum { EXIT_USAGE = 2, URL_BYTES = 1024 };

static gboolean follow_line(int line, GIOCondition condition, void *window)
{
    (void)condition;
    char request = 0;
    if (read(line, &request, 1) == 1) {
        gtk_window_present(window);
        return G_SOURCE_CONTINUE;
    }
    gtk_main_quit();
    return G_SOURCE_REMOVE;
}

/* The status tells this from a window that the user has closed. */
static void fail(WebKitWebView *view, WebKitWebProcessTerminationReason reason, void *user)
{
    (void)view, (void)reason, (void)user;
    _exit(EXIT_FAILURE);
}

/* There is no address bar and no way back, so the window never leaves the panel. */
static gboolean stay_on_site(WebKitWebView *view, WebKitPolicyDecision *decision,
                             WebKitPolicyDecisionType type, void *site)
{
    (void)view;
    if (type == WEBKIT_POLICY_DECISION_TYPE_RESPONSE)
        return FALSE;
    WebKitNavigationAction *action =
        webkit_navigation_policy_decision_get_navigation_action(WEBKIT_NAVIGATION_POLICY_DECISION(decision));
    const char *url = webkit_uri_request_get_uri(webkit_navigation_action_get_request(action));
    if (g_str_has_prefix(url, site) || g_str_has_prefix(url, "blob:"))
        return FALSE;
    webkit_policy_decision_ignore(decision);
    return TRUE;
}

static gboolean hide_page_menu(WebKitWebView *view, WebKitContextMenu *menu, GdkEvent *event,
                               WebKitHitTestResult *place, void *user)
{
    (void)view, (void)menu, (void)event, (void)user;
    return !webkit_hit_test_result_context_is_editable(place);
}

/* Hosts do not pass keys on to a window within theirs, so a click takes the keyboard. */
static gboolean take_keyboard(GtkWidget *view, GdkEventButton *click, void *user)
{
    (void)user;
    GdkWindow *window = gtk_widget_get_window(gtk_widget_get_toplevel(view));
    GdkDisplay *display = gdk_window_get_display(window);
    gdk_x11_display_error_trap_push(display);
    XSetInputFocus(GDK_DISPLAY_XDISPLAY(display), GDK_WINDOW_XID(window), RevertToParent, click->time);
    gdk_x11_display_error_trap_pop_ignored(display);
    return FALSE;
}

/* It keeps nothing on disk, and reaches the panel through no proxy. */
static GtkWidget *new_view(const char *url)
{
    WebKitWebContext *context = webkit_web_context_new_ephemeral();
    webkit_website_data_manager_set_network_proxy_settings(
        webkit_web_context_get_website_data_manager(context), WEBKIT_NETWORK_PROXY_MODE_NO_PROXY, NULL);
    webkit_web_context_set_cache_model(context, WEBKIT_CACHE_MODEL_DOCUMENT_VIEWER);
    GtkWidget *view = webkit_web_view_new_with_context(context);
    webkit_settings_set_hardware_acceleration_policy(webkit_web_view_get_settings(WEBKIT_WEB_VIEW(view)),
                                                     WEBKIT_HARDWARE_ACCELERATION_POLICY_NEVER);
    g_signal_connect(view, "decide-policy", G_CALLBACK(stay_on_site),
                     g_uri_resolve_relative(url, "/", G_URI_FLAGS_NONE, NULL));
    g_signal_connect(view, "context-menu", G_CALLBACK(hide_page_menu), NULL);
    g_signal_connect(view, "web-process-terminated", G_CALLBACK(fail), NULL);
    webkit_web_view_load_uri(WEBKIT_WEB_VIEW(view), url);
    return view;
}

static bool read_url(char url[URL_BYTES])
{
    return fgets(url, URL_BYTES, stdin) && g_str_has_prefix(g_strchomp(url), "http://") &&
           g_uri_is_valid(url, G_URI_FLAGS_NONE, NULL);
}

/* WebKit's own processes must not hold the line open once this one has gone. */
static int take_line(void)
{
    int line = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    return line;
}

int main(int argc, char **argv)
{
    char url[URL_BYTES], *by = NULL;
    int width = argc == 4 ? (int)strtol(argv[2], &by, 10) : 0;
    int height = by && *by == 'x' ? (int)strtol(by + 1, NULL, 10) : 0;
    if (width <= 0 || height <= 0 || !read_url(url)) {
        fputs("padloom-window: Padloom starts this itself, to show its panel\n", stderr);
        return EXIT_USAGE;
    }
    int line = take_line();
    Window parent = strtoul(argv[1], NULL, 10);
    if (parent)
        gdk_set_allowed_backends("x11");
    g_set_prgname("padloom");
    if (!gtk_init_check(NULL, NULL)) {
        fputs("padloom-window: cannot open the display\n", stderr);
        return EXIT_FAILURE;
    }
    GtkWidget *window = parent ? gtk_plug_new(parent) : gtk_window_new(GTK_WINDOW_TOPLEVEL);
    GtkWidget *view = new_view(url);
    gtk_window_set_title(GTK_WINDOW(window), g_utf8_make_valid(argv[3], -1));
    gtk_window_set_icon_name(GTK_WINDOW(window), "padloom");
    gtk_window_set_default_size(GTK_WINDOW(window), width, height);
    gtk_container_add(GTK_CONTAINER(window), view);
    g_signal_connect(window, "destroy", G_CALLBACK(gtk_main_quit), NULL);
    g_unix_fd_add(line, G_IO_IN | G_IO_HUP | G_IO_ERR, follow_line, window);
    if (parent)
        g_signal_connect(view, "button-press-event", G_CALLBACK(take_keyboard), NULL);
    gtk_widget_show_all(window);
    gtk_widget_grab_focus(view);
    gtk_main();
    return EXIT_SUCCESS;
}
