/* The editor, as an LV2 user interface. It is a library of its own, so that the plug-in needs no X11. */
#include <lv2/core/lv2_util.h>
#include <lv2/data-access/data-access.h>
#include <lv2/instance-access/instance-access.h>
#include <lv2/ui/ui.h>
#include <stdlib.h>

#include "base/report.h"
#include "plugin/editor.h"
#include "plugin/lv2/names.h"
#include "plugin/lv2/panel_access.h"

typedef struct {
    void *plugin;
    const PanelAccess *panel;
    Editor *editor;
} Ui;

static bool open_editor(Ui *ui, const char *bundle, const LV2_Feature *const *features, Fault *fault)
{
    const LV2_Extension_Data_Feature *access = lv2_features_data(features, LV2_DATA_ACCESS_URI);
    ui->plugin = lv2_features_data(features, LV2_INSTANCE_ACCESS_URI);
    ui->panel = access && ui->plugin ? access->data_access(PANEL_ACCESS_URI) : NULL;
    if (!ui->panel)
        return refuse(fault, "the editor needs a host that offers instance-access and data-access");
    Text url = ui->panel->open(ui->plugin);
    if (!*url.chars)
        return refuse(fault, "the editor cannot open without the panel");
    ui->editor =
        editor_open(url.chars, (uintptr_t)lv2_features_data(features, LV2_UI__parent), bundle, fault);
    if (!ui->editor)
        ui->panel->close(ui->plugin);
    return ui->editor != NULL;
}

static LV2UI_Handle instantiate(const LV2UI_Descriptor *descriptor, const char *plugin_uri,
                                const char *bundle, LV2UI_Write_Function write_port,
                                LV2UI_Controller controller, LV2UI_Widget *widget,
                                const LV2_Feature *const *features)
{
    (void)descriptor, (void)plugin_uri, (void)write_port, (void)controller;
    Fault fault = {"out of memory"};
    Ui *ui = calloc(1, sizeof *ui);
    if (!ui || !open_editor(ui, bundle, features, &fault)) {
        report(NULL, "Padloom", 0, "%s", fault.text);
        free(ui);
        return NULL;
    }
    *widget = (LV2UI_Widget)editor_window(ui->editor); /* NOLINT(performance-no-int-to-ptr): as LV2 has it */
    const LV2UI_Resize *host = lv2_features_data(features, LV2_UI__resize);
    int width = 0, height = 0;
    editor_size(ui->editor, &width, &height);
    if (host)
        host->ui_resize(host->handle, width, height);
    return ui;
}

static void cleanup(LV2UI_Handle handle)
{
    Ui *ui = handle;
    editor_close(ui->editor);
    ui->panel->close(ui->plugin);
    free(ui);
}

static int idle(LV2UI_Handle handle)
{
    return !editor_poll(((Ui *)handle)->editor);
}

static int show(LV2UI_Handle handle)
{
    editor_show(((Ui *)handle)->editor, true);
    return 0;
}

static int hide(LV2UI_Handle handle)
{
    editor_show(((Ui *)handle)->editor, false);
    return 0;
}

static const void *extension_data(const char *uri)
{
    static const LV2UI_Idle_Interface idling = {idle};
    static const LV2UI_Show_Interface showing = {show, hide};
    if (strcmp(uri, LV2_UI__idleInterface) == 0)
        return &idling;
    return strcmp(uri, LV2_UI__showInterface) == 0 ? &showing : NULL;
}

LV2_SYMBOL_EXPORT const LV2UI_Descriptor *lv2ui_descriptor(uint32_t index)
{
    static const LV2UI_Descriptor descriptor = {EDITOR_URI, instantiate, cleanup, NULL, extension_data};
    return index == 0 ? &descriptor : NULL;
}
