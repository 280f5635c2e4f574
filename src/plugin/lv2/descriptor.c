/* The plug-in's descriptor, and all that it does off the audio thread. */
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <lv2/state/state.h>
#include <lv2/time/time.h>
#include <stdlib.h>

#include "plugin/lv2/names.h"
#include "plugin/lv2/panel_access.h"
#include "plugin/lv2/plugin.h"
#include "plugin/lv2/run.h"
#include "plugin/midnam.h"

/* Ardour's extension, which has no header outside Ardour. */
#define MIDNAM_INTERFACE_URI "http://ardour.org/lv2/midnam#interface"
typedef struct {
    char *(*document)(LV2_Handle handle);
    char *(*model)(LV2_Handle handle);
    void (*release)(char *text);
} MidnamInterface;

static void log_report(void *user, const PadloomReport *message)
{
    LV2_Log_Logger *logger = user;
    (message->severity == PADLOOM_ERROR     ? lv2_log_error
     : message->severity == PADLOOM_WARNING ? lv2_log_warning
                                            : lv2_log_note)(logger, "Padloom: %s\n", message->text);
}

static Urids map_urids(const LV2_URID_Map *map)
{
#define MAP(uri) map->map(map->handle, uri)
    return (Urids){.midi = MAP(LV2_MIDI__MidiEvent),
                   .state_changed = MAP(LV2_STATE__StateChanged),
                   .setup = MAP(SETUP_URI),
                   .patch = MAP(PATCH_URI),
                   .position = MAP(LV2_TIME__Position),
                   .speed = MAP(LV2_TIME__speed),
                   .tempo = MAP(LV2_TIME__beatsPerMinute),
                   .beat = MAP(LV2_TIME__beat),
                   .bar = MAP(LV2_TIME__bar),
                   .bar_beat = MAP(LV2_TIME__barBeat),
                   .beats_per_bar = MAP(LV2_TIME__beatsPerBar),
                   .beat_unit = MAP(LV2_TIME__beatUnit),
                   .frame = MAP(LV2_TIME__frame)};
#undef MAP
}

static void cleanup(LV2_Handle handle)
{
    Plugin *plugin = handle;
    instance_close(&plugin->instance);
    free(plugin);
}

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate_hz, const char *bundle,
                              const LV2_Feature *const *features)
{
    (void)descriptor, (void)bundle;
    LV2_URID_Map *map = lv2_features_data(features, LV2_URID__map);
    Plugin *plugin = map ? calloc(1, sizeof *plugin) : NULL;
    if (!plugin) {
        report(NULL, "Padloom", 0, map ? "out of memory" : "the host does not offer " LV2_URID__map);
        return NULL;
    }
    lv2_log_logger_init(&plugin->logger, map, lv2_features_data(features, LV2_LOG__log));
    lv2_atom_forge_init(&plugin->forge, map);
    plugin->urids = map_urids(map);
    plugin->transport = (Transport){.beats_per_bar = 4, .beat_unit = 4};
    if (instance_open(&plugin->instance, rate_hz, (Reporter){log_report, &plugin->logger}))
        return plugin;
    cleanup(plugin);
    return NULL;
}

static void connect_port(LV2_Handle handle, uint32_t port, void *data)
{
    Plugin *plugin = handle;
    if (port == PORT_EVENTS)
        plugin->events = data;
    else if (port == PORT_NOTICES)
        plugin->notices = data;
    else if (port == PORT_LEFT)
        plugin->left = data;
    else if (port == PORT_RIGHT)
        plugin->right = data;
    else if (port == PORT_FREEWHEEL)
        plugin->freewheel = data;
    else if (port - PORT_FIRST_CONTROL < CONTROL_COUNT)
        plugin->controls[port - PORT_FIRST_CONTROL] = data;
}

/* Tables and threads stay, so activating again takes no work. */
static void deactivate(LV2_Handle handle)
{
    Plugin *plugin = handle;
    if (plugin->has_run)
        instance_silence(&plugin->instance);
    plugin->has_run = false;
}

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle state,
                             uint32_t flags, const LV2_Feature *const *features)
{
    (void)flags, (void)features;
    Plugin *plugin = handle;
    char *text = instance_save(&plugin->instance);
    LV2_State_Status status = text ? store(state, plugin->urids.setup, text, strlen(text) + 1,
                                           plugin->forge.String, LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE)
                                   : LV2_STATE_ERR_UNKNOWN;
    free(text);
    return status;
}

/* A state with neither key, as jalv gives at its start, changes nothing. */
static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features)
{
    (void)features;
    Plugin *plugin = handle;
    size_t size = 0;
    uint32_t type = 0;
    const char *setup = retrieve(state, plugin->urids.setup, &size, &type, &flags);
    const char *text = setup ? setup : retrieve(state, plugin->urids.patch, &size, &type, &flags);
    if (!text)
        return LV2_STATE_SUCCESS;
    bool ok = instance_restore(&plugin->instance, setup ? SAVED_SETUP : SAVED_PATCH, text,
                               type == plugin->forge.String ? size : 0);
    return ok ? LV2_STATE_SUCCESS : LV2_STATE_ERR_UNKNOWN;
}

/* Ardour files each instance's names under its model. */
static char *name_model(LV2_Handle handle)
{
    char *model = NULL;
    return asprintf(&model, "Padloom:%p", handle) < 0 ? NULL : model;
}

static char *write_names(LV2_Handle handle)
{
    char *model = name_model(handle);
    char *document = model ? midnam_write(&((Plugin *)handle)->instance, model) : NULL;
    free(model);
    return document;
}

static void free_text(char *text)
{
    free(text);
}

static Text open_panel(void *plugin)
{
    return instance_open_panel(&((Plugin *)plugin)->instance);
}

static void close_panel(void *plugin)
{
    instance_close_panel(&((Plugin *)plugin)->instance);
}

static const void *extension_data(const char *uri)
{
    static const LV2_State_Interface state = {save, restore};
    static const MidnamInterface midnam = {write_names, name_model, free_text};
    static const PanelAccess panel = {open_panel, close_panel};
    if (strcmp(uri, LV2_STATE__interface) == 0)
        return &state;
    if (strcmp(uri, MIDNAM_INTERFACE_URI) == 0)
        return &midnam;
    return strcmp(uri, PANEL_ACCESS_URI) == 0 ? &panel : NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptor = {.URI = SYNTH_URI,
                                              .instantiate = instantiate,
                                              .connect_port = connect_port,
                                              .run = plugin_run,
                                              .deactivate = deactivate,
                                              .cleanup = cleanup,
                                              .extension_data = extension_data};
    return index == 0 ? &descriptor : NULL;
}
