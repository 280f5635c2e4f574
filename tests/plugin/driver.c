/* driver [BUNDLE]: keeps one instance running, and answers each line of its input with a line:
 *   restore FILE, save FILE   The file has the state's key on its first line, and then the text.
 *   open, close               The editor of that bundle, as a window of its own. */
#include <dlfcn.h>
#include <limits.h>
#include <lv2/data-access/data-access.h>
#include <lv2/instance-access/instance-access.h>
#include <lv2/ui/ui.h>
#include <poll.h>
#include <stdlib.h>

#include "base/file.h"
#include "plugin/host.h"
#include "plugin/lv2/names.h"

static const LV2UI_Descriptor *ui;
static LV2UI_Handle editor;

static bool restore(Host *host, const char *path)
{
    FileContents file;
    assert_true(file_read(path, 1 << 22, &file, NULL));
    char *text = file.bytes, *key = strsep(&text, "\n");
    bool ok = text && host_restore(host, key, LV2_ATOM__String, text, strlen(text) + 1) == LV2_STATE_SUCCESS;
    free(file.bytes);
    return ok;
}

static bool save(Host *host, const char *path)
{
    char *text = host_save(host);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fprintf(file, SETUP_URI "\n%s", text);
    free(text);
    return fclose(file) == 0;
}

static bool open_editor(Host *host, const char *bundle)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/padloom_ui.so", bundle);
    LV2UI_DescriptorFunction describe =
        (LV2UI_DescriptorFunction)dlsym(dlopen(path, RTLD_NOW), "lv2ui_descriptor");
    ui = describe(0);
    LV2_Extension_Data_Feature access = {lv2_descriptor(0)->extension_data};
    const LV2_Feature *features[] = {&(LV2_Feature){LV2_INSTANCE_ACCESS_URI, host->plugin},
                                     &(LV2_Feature){LV2_DATA_ACCESS_URI, &access}, NULL};
    LV2UI_Widget widget = NULL;
    editor = ui->instantiate(ui, SYNTH_URI, bundle, NULL, NULL, &widget, features);
    return editor &&
           ((const LV2UI_Show_Interface *)ui->extension_data(LV2_UI__showInterface))->show(editor) == 0;
}

static bool close_editor(void)
{
    if (editor)
        ui->cleanup(editor);
    editor = NULL;
    return true;
}

static bool obey(Host *host, char *line, const char *bundle)
{
    const char *command = strsep(&line, " \n"), *path = line ? strsep(&line, "\n") : "";
    if (strcmp(command, "restore") == 0)
        return restore(host, path);
    if (strcmp(command, "save") == 0)
        return save(host, path);
    return strcmp(command, "open") == 0 ? open_editor(host, bundle) : close_editor();
}

int main(int argc, char **argv)
{
    Host *host = host_new(RATE, NULL);
    host->freewheel = 0;
    setvbuf(stdin, NULL, _IONBF, 0);
    for (char line[PATH_MAX];;) {
        host->frames = 0;
        host_run_block(host, HOST_BLOCK_FRAMES);
        if (editor)
            ((const LV2UI_Idle_Interface *)ui->extension_data(LV2_UI__idleInterface))->idle(editor);
        if (poll(&(struct pollfd){.events = POLLIN}, 1, 10) <= 0)
            continue;
        if (!fgets(line, sizeof line, stdin))
            break;
        bool ok = obey(host, line, argv[argc - 1]);
        printf("%s, %d changes\n", ok ? "done" : "failed", host->change_count);
        fflush(stdout);
    }
    close_editor();
    host_free(host);
    return 0;
}
