#include "plugin/editor.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xcb/xcb.h>

#include "base/text.h"
#include "plugin/window/launcher.h"

enum { BUTTON_WIDTH = 560, BUTTON_HEIGHT = 120, LEAST_WIDTH = 360, LEAST_HEIGHT = 120, MARGIN = 16 };
enum { LETTER_WIDTH = 6, LINE_HEIGHT = 13, LONGEST_LINE = 255 }; /* of the font that every server has */
enum { XEMBED_EMBEDDED_NOTIFY = 0, XEMBED_WINDOW_ACTIVATE = 1, XEMBED_FOCUS_IN = 4 };
enum { EVENT_KIND_MASK = 0x7F };

struct Editor {
    xcb_connection_t *display;
    xcb_window_t window, guest; /* the guest is the helper's window, or 0 */
    xcb_gcontext_t pen;
    xcb_atom_t xembed, protocols, delete_window;
    int width, height;
    bool is_closed;
    Text url;
    PanelWindow helper;
    BrowserPage page;
    Fault remark; /* shown under the button */
};

static xcb_atom_t find_atom(const Editor *editor, const char *name)
{
    xcb_intern_atom_reply_t *reply = xcb_intern_atom_reply(
        editor->display, xcb_intern_atom(editor->display, false, (uint16_t)strlen(name), name), NULL);
    xcb_atom_t atom = reply ? reply->atom : XCB_ATOM_NONE;
    free(reply);
    return atom;
}

static void set_property(const Editor *editor, xcb_atom_t name, xcb_atom_t type, int item_bytes, size_t count,
                         const void *items)
{
    xcb_change_property(editor->display, XCB_PROP_MODE_REPLACE, editor->window, name, type,
                        (uint8_t)(8 * item_bytes), (uint32_t)count, items);
}

/* The hints are ICCCM's WM_SIZE_HINTS, of which hosts read the least and the usual size. */
static void set_size(Editor *editor, int width, int height)
{
    enum { HAS_SIZE = 8, HAS_LEAST_SIZE = 16, HAS_BASE_SIZE = 256, HINT_WORDS = 18 };
    const uint32_t size[] = {(uint32_t)width, (uint32_t)height};
    const uint32_t hints[HINT_WORDS] = {HAS_SIZE | HAS_LEAST_SIZE | HAS_BASE_SIZE,
                                        [3] = size[0],
                                        size[1],
                                        LEAST_WIDTH,
                                        LEAST_HEIGHT,
                                        [15] = size[0],
                                        size[1]};
    editor->width = width;
    editor->height = height;
    xcb_configure_window(editor->display, editor->window, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         size);
    set_property(editor, XCB_ATOM_WM_NORMAL_HINTS, XCB_ATOM_WM_SIZE_HINTS, 4, HINT_WORDS, hints);
}

static bool make_window(Editor *editor, const xcb_screen_t *screen, xcb_window_t parent)
{
    static const char font_name[] = "fixed", title[] = "Padloom";
    xcb_connection_t *display = editor->display;
    editor->window = xcb_generate_id(display);
    const uint32_t events = XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_BUTTON_PRESS |
                            XCB_EVENT_MASK_STRUCTURE_NOTIFY | XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY;
    xcb_generic_error_t *error = xcb_request_check(
        display, xcb_create_window_checked(
                     display, XCB_COPY_FROM_PARENT, editor->window, parent ? parent : screen->root, 0, 0,
                     WINDOW_WIDTH, WINDOW_HEIGHT, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, XCB_COPY_FROM_PARENT,
                     XCB_CW_BACK_PIXEL | XCB_CW_EVENT_MASK, (uint32_t[]){screen->black_pixel, events}));
    bool ok = error == NULL;
    free(error);
    xcb_font_t font = xcb_generate_id(display);
    editor->pen = xcb_generate_id(display);
    xcb_open_font(display, font, sizeof font_name - 1, font_name);
    xcb_create_gc(display, editor->pen, editor->window, XCB_GC_FOREGROUND | XCB_GC_BACKGROUND | XCB_GC_FONT,
                  (uint32_t[]){screen->white_pixel, screen->black_pixel, font});
    editor->xembed = find_atom(editor, "_XEMBED");
    editor->protocols = find_atom(editor, "WM_PROTOCOLS");
    editor->delete_window = find_atom(editor, "WM_DELETE_WINDOW");
    set_property(editor, editor->protocols, XCB_ATOM_ATOM, 4, 1, &editor->delete_window);
    set_property(editor, XCB_ATOM_WM_NAME, XCB_ATOM_STRING, 1, sizeof title - 1, title);
    return ok;
}

/* The host uses the window through a connection of its own, so the server must have had every request. */
static void wait_for_server(const Editor *editor)
{
    free(xcb_get_input_focus_reply(editor->display, xcb_get_input_focus(editor->display), NULL));
}

static const xcb_screen_t *find_screen(xcb_connection_t *display, int number)
{
    if (xcb_connection_has_error(display))
        return NULL;
    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(display));
    for (; screens.rem > 0 && number > 0; number--)
        xcb_screen_next(&screens);
    return screens.rem > 0 ? screens.data : NULL;
}

Editor *editor_open(const char *url, uintptr_t parent, const char *folder, Fault *fault)
{
    Editor *editor = calloc(1, sizeof *editor);
    if (!editor) {
        refuse(fault, "out of memory");
        return NULL;
    }
    int screen_number = 0;
    editor->display = xcb_connect(NULL, &screen_number);
    const xcb_screen_t *screen = find_screen(editor->display, screen_number);
    if (!screen || !make_window(editor, screen, (xcb_window_t)parent)) {
        refuse(fault, "cannot make the editor's window on the X11 display");
        editor_close(editor);
        return NULL;
    }
    text_append(&editor->url, "%s", url);
    PanelWindowOptions options = {.url = url, .parent = editor->window, .folder = folder};
    if (window_open(&editor->helper, &options, &editor->remark)) {
        set_size(editor, WINDOW_WIDTH, WINDOW_HEIGHT);
    } else {
        refuse(&editor->remark, "With padloom-window installed, the panel appears here.");
        set_size(editor, BUTTON_WIDTH, BUTTON_HEIGHT);
    }
    editor_show(editor, parent != 0);
    return editor;
}

void editor_close(Editor *editor)
{
    window_close(&editor->helper);
    browser_remove_page(&editor->page);
    xcb_disconnect(editor->display);
    free(editor);
}

uintptr_t editor_window(const Editor *editor)
{
    return editor->window;
}

void editor_size(const Editor *editor, int *width, int *height)
{
    *width = editor->width;
    *height = editor->height;
}

void editor_show(Editor *editor, bool is_shown)
{
    editor->is_closed = false;
    (is_shown ? xcb_map_window : xcb_unmap_window)(editor->display, editor->window);
    wait_for_server(editor);
}

static void fit_guest(const Editor *editor)
{
    if (editor->guest)
        xcb_configure_window(editor->display, editor->guest,
                             XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                             (uint32_t[]){(uint32_t)editor->width, (uint32_t)editor->height});
}

/* By the XEmbed protocol a guest waits to be shown, and takes keys only once it is told that it may. */
static void welcome_guest(Editor *editor, xcb_window_t guest)
{
    static const uint32_t messages[] = {XEMBED_EMBEDDED_NOTIFY, XEMBED_WINDOW_ACTIVATE, XEMBED_FOCUS_IN};
    editor->guest = guest;
    fit_guest(editor);
    xcb_map_window(editor->display, guest);
    for (size_t i = 0; i < sizeof messages / sizeof *messages; i++) {
        xcb_client_message_event_t message = {
            XCB_CLIENT_MESSAGE, 32, .window = guest, .type = editor->xembed,
            .data.data32 = {XCB_CURRENT_TIME, messages[i], 0, i == 0 ? editor->window : 0}};
        xcb_send_event(editor->display, false, guest, XCB_EVENT_MASK_NO_EVENT, (const char *)&message);
    }
}

static void draw_line(const Editor *editor, const char *text, int y)
{
    int length = (int)strnlen(text, LONGEST_LINE);
    xcb_image_text_8(editor->display, (uint8_t)length, editor->window, editor->pen,
                     (int16_t)((editor->width - length * LETTER_WIDTH) / 2), (int16_t)y, text);
}

static void draw_button(const Editor *editor)
{
    xcb_rectangle_t edge = {MARGIN, MARGIN, (uint16_t)(editor->width - 2 * MARGIN),
                            (uint16_t)(editor->height - 3 * MARGIN - LINE_HEIGHT)};
    xcb_clear_area(editor->display, false, editor->window, 0, 0, 0, 0);
    xcb_poly_rectangle(editor->display, editor->window, editor->pen, 1, &edge);
    draw_line(editor, "Open the panel in a browser", edge.y + (edge.height + LINE_HEIGHT) / 2);
    draw_line(editor, editor->remark.text, editor->height - MARGIN);
}

static void follow_size(Editor *editor, const xcb_configure_notify_event_t *change)
{
    if (change->window == editor->window) {
        editor->width = change->width;
        editor->height = change->height;
    }
    if (change->window == editor->window || change->width != editor->width ||
        change->height != editor->height)
        fit_guest(editor);
}

static void take_event(Editor *editor, const xcb_generic_event_t *event)
{
    int kind = event->response_type & EVENT_KIND_MASK;
    bool has_button = editor->helper.process == 0;
    if (kind == XCB_REPARENT_NOTIFY) {
        const xcb_reparent_notify_event_t *move = (const void *)event;
        if (move->parent == editor->window)
            welcome_guest(editor, move->window);
    } else if (kind == XCB_CREATE_NOTIFY) {
        welcome_guest(editor, ((const xcb_create_notify_event_t *)event)->window);
    } else if (kind == XCB_CONFIGURE_NOTIFY) {
        follow_size(editor, (const void *)event);
    } else if (kind == XCB_CLIENT_MESSAGE) {
        const xcb_client_message_event_t *message = (const void *)event;
        editor->is_closed |=
            message->type == editor->protocols && message->data.data32[0] == editor->delete_window;
    } else if (kind == XCB_BUTTON_PRESS && has_button) {
        if (((const xcb_button_press_event_t *)event)->detail == XCB_BUTTON_INDEX_1 &&
            !browser_open(&editor->page, editor->url.chars, &editor->remark))
            draw_button(editor);
    } else if (kind == XCB_EXPOSE && has_button) {
        draw_button(editor);
    }
}

bool editor_poll(Editor *editor)
{
    if (editor->helper.process != 0 && !window_is_open(&editor->helper)) {
        window_close(&editor->helper);
        editor->guest = 0;
        refuse(&editor->remark, "padloom-window has stopped.");
        draw_button(editor);
    }
    for (xcb_generic_event_t *event = NULL; (event = xcb_poll_for_event(editor->display)); free(event))
        take_event(editor, event);
    xcb_flush(editor->display);
    return !editor->is_closed && !xcb_connection_has_error(editor->display);
}
