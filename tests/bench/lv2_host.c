#include "lv2_host.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include <lilv/lilv.h>
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/midi/midi.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

enum { PORT_BYTES = 1 << 16, MAX_URIS = 1024, MAX_REPLY_PORTS = 8 };

static struct {
    char *uris[MAX_URIS];
    uint32_t uri_count;
    LV2_Options_Option options[5];
    float rate_hz;
    int32_t block_frames;
    const char *state;
    LilvWorld *world;
    LilvInstance *instance;
    LV2_Atom_Sequence *midi;
    LV2_Atom *replies[MAX_REPLY_PORTS];
    int reply_count;
    const float *outputs[2];
    int output_count;
} host;

void host_die(const char *cause, const char *detail)
{
    fprintf(stderr, "LV2 host: %s: %s\n", cause, detail);
    _Exit(EXIT_FAILURE);
}

static LV2_URID urid(const char *uri)
{
    for (uint32_t i = 0; i < host.uri_count; i++)
        if (strcmp(host.uris[i], uri) == 0)
            return i + 1;
    if (host.uri_count == MAX_URIS || !(host.uris[host.uri_count] = strdup(uri)))
        host_die("no room for the URI", uri);
    return ++host.uri_count;
}

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char *uri)
{
    (void)handle;
    return urid(uri);
}

/* A peer may require a worker, but none needs it to hold a chord. */
static LV2_Worker_Status drop_work(LV2_Worker_Schedule_Handle handle, uint32_t size, const void *data)
{
    (void)handle, (void)size, (void)data;
    return LV2_WORKER_SUCCESS;
}

static const LV2_Feature *const features[] = {
    &(LV2_Feature){LV2_URID__map, &(LV2_URID_Map){NULL, map_uri}},
    &(LV2_Feature){LV2_WORKER__schedule, &(LV2_Worker_Schedule){NULL, drop_work}},
    &(LV2_Feature){LV2_OPTIONS__options, host.options},
    &(LV2_Feature){LV2_BUF_SIZE__boundedBlockLength, NULL},
    NULL,
};

static LV2_Options_Option option(const char *key, const char *type, const void *four_bytes)
{
    return (LV2_Options_Option){.key = urid(key), .size = 4, .type = urid(type), .value = four_bytes};
}

static bool port_is(const LilvPlugin *plugin, uint32_t index, const char *type_uri)
{
    LilvNode *type = lilv_new_uri(host.world, type_uri);
    bool is = lilv_port_is_a(plugin, lilv_plugin_get_port_by_index(plugin, index), type);
    lilv_node_free(type);
    return is;
}

static void connect_port(const LilvPlugin *plugin, uint32_t index, float default_value)
{
    void *buffer = calloc(1, PORT_BYTES);
    if (!buffer)
        host_die("out of memory", "ports");
    lilv_instance_connect_port(host.instance, index, buffer);
    bool is_output = port_is(plugin, index, LV2_CORE__OutputPort);
    if (port_is(plugin, index, LV2_CORE__ControlPort)) {
        *(float *)buffer = isnan(default_value) ? 0.0f : default_value;
    } else if (port_is(plugin, index, LV2_CORE__AudioPort)) {
        if (is_output && host.output_count < 2)
            host.outputs[host.output_count++] = buffer;
    } else if (!is_output && !host.midi) {
        host.midi = buffer;
    } else if (is_output && host.reply_count < MAX_REPLY_PORTS) {
        host.replies[host.reply_count++] = buffer;
    }
}

static void connect_ports(const LilvPlugin *plugin)
{
    uint32_t count = lilv_plugin_get_num_ports(plugin);
    float *defaults = calloc(count, sizeof *defaults);
    if (!defaults)
        host_die("out of memory", "ports");
    lilv_plugin_get_port_ranges_float(plugin, NULL, NULL, defaults);
    for (uint32_t i = 0; i < count; i++)
        connect_port(plugin, i, defaults[i]);
    free(defaults);
}

void host_open(const char *plugin_uri, float rate_hz, int32_t block_frames)
{
    host.rate_hz = rate_hz;
    host.block_frames = block_frames;
    host.options[0] = option(LV2_BUF_SIZE__nominalBlockLength, LV2_ATOM__Int, &host.block_frames);
    host.options[1] = option(LV2_BUF_SIZE__minBlockLength, LV2_ATOM__Int, &host.block_frames);
    host.options[2] = option(LV2_BUF_SIZE__maxBlockLength, LV2_ATOM__Int, &host.block_frames);
    host.options[3] = option(LV2_PARAMETERS__sampleRate, LV2_ATOM__Float, &host.rate_hz);

    host.world = lilv_world_new();
    lilv_world_load_all(host.world);
    const LilvPlugin *plugin =
        lilv_plugins_get_by_uri(lilv_world_get_all_plugins(host.world), lilv_new_uri(host.world, plugin_uri));
    if (!plugin) {
        fprintf(stderr, "LV2 host: not installed: %s\n", plugin_uri);
        _Exit(HOST_STATUS_NOT_INSTALLED);
    }
    host.instance = lilv_plugin_instantiate(plugin, rate_hz, features);
    if (!host.instance)
        host_die("cannot start", plugin_uri);
    connect_ports(plugin);
    if (!host.midi || host.output_count < 2)
        host_die("not a stereo instrument", plugin_uri);
}

static const void *retrieve(LV2_State_Handle handle, uint32_t key, size_t *size, uint32_t *type,
                            uint32_t *flags)
{
    (void)handle, (void)key;
    *size = strlen(host.state) + 1;
    *type = urid(LV2_ATOM__String);
    *flags = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE;
    return host.state;
}

void host_restore(const char *state)
{
    const LV2_State_Interface *states = lilv_instance_get_extension_data(host.instance, LV2_STATE__interface);
    if (!states)
        host_die("cannot load an instrument", lilv_instance_get_uri(host.instance));
    host.state = state;
    states->restore(lilv_instance_get_handle(host.instance), retrieve, NULL, 0, features);
}

void host_activate(void)
{
    lilv_instance_activate(host.instance);
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() | 0x8040U);
#endif
}

void host_begin_block(void)
{
    host.midi->atom.type = urid(LV2_ATOM__Sequence);
    lv2_atom_sequence_clear(host.midi);
    for (int i = 0; i < host.reply_count; i++)
        *host.replies[i] = (LV2_Atom){PORT_BYTES - sizeof(LV2_Atom), urid(LV2_ATOM__Chunk)};
}

void host_send_midi(uint8_t status, uint8_t first, uint8_t second)
{
    struct {
        LV2_Atom_Event head;
        uint8_t bytes[8];
    } event = {{.body = {3, urid(LV2_MIDI__MidiEvent)}}, {status, first, second}};
    lv2_atom_sequence_append_event(host.midi, PORT_BYTES - sizeof(LV2_Atom), &event.head);
}

void host_run_block(void)
{
    lilv_instance_run(host.instance, (uint32_t)host.block_frames);
}

const float *host_output(int channel)
{
    return host.outputs[channel];
}

double host_mean_square(void)
{
    double sum = 0;
    for (int channel = 0; channel < 2; channel++)
        for (int32_t i = 0; i < host.block_frames; i++)
            sum += (double)host.outputs[channel][i] * host.outputs[channel][i];
    return sum / (2.0 * host.block_frames);
}
