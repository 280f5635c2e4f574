#include "plugin/host.h"

#include <lv2/midi/midi.h>
#include <lv2/time/time.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "plugin/lv2/names.h"

enum { MOST_URIS = 128, URI_BYTES = 128, PATIENCE_S = 120 };

LV2_URID host_urid(const char *uri)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static char uris[MOST_URIS][URI_BYTES];
    pthread_mutex_lock(&lock);
    LV2_URID index = 0;
    while (*uris[index] && strcmp(uris[index], uri) != 0)
        index++;
    snprintf(uris[index], URI_BYTES, "%s", uri);
    pthread_mutex_unlock(&lock);
    return index + 1;
}

static LV2_URID map_uri(void *handle, const char *uri)
{
    (void)handle;
    return host_urid(uri);
}

__attribute__((format(printf, 3, 0))) static int log_line(void *host, LV2_URID type, const char *format,
                                                          va_list values)
{
    (void)type;
    char line[1024];
    int length = vsnprintf(line, sizeof line, format, values);
    keep_message(&((Host *)host)->said, line);
    return length;
}

static void begin_block(Host *host)
{
    lv2_atom_forge_set_buffer(&host->forge, (uint8_t *)host->events, sizeof host->events);
    lv2_atom_forge_sequence_head(&host->forge, &host->sequence, 0);
}

Host *host_new(int rate_hz, const char *state)
{
    static LV2_URID_Map map = {NULL, map_uri};
    const LV2_Descriptor *lv2 = lv2_descriptor(0);
    Host *host = calloc(1, sizeof *host);
    host->rate_hz = rate_hz;
    host->freewheel = 1;
    host->log = (LV2_Log_Log){host, NULL, log_line};
    const LV2_Feature *features[] = {&(LV2_Feature){LV2_URID__map, &map},
                                     &(LV2_Feature){LV2_LOG__log, &host->log}, NULL};
    host->plugin = lv2->instantiate(lv2, rate_hz, "/nonexistent/", features);
    if (!host->plugin) {
        free(host);
        return NULL;
    }
    lv2->connect_port(host->plugin, PORT_EVENTS, host->events);
    lv2->connect_port(host->plugin, PORT_NOTICES, host->notices);
    lv2->connect_port(host->plugin, PORT_FREEWHEEL, &host->freewheel);
    for (int i = 0; i < CONTROL_COUNT; i++)
        lv2->connect_port(host->plugin, PORT_FIRST_CONTROL + i, &host->controls[i]);
    lv2_atom_forge_init(&host->forge, &map);
    begin_block(host);
    if (lv2->activate)
        lv2->activate(host->plugin);
    if (state)
        host_restore_text(host, SETUP_URI, state);
    return host;
}

void host_free(Host *host)
{
    lv2_descriptor(0)->deactivate(host->plugin);
    lv2_descriptor(0)->cleanup(host->plugin);
    free(host->channels[LEFT]);
    free(host->channels[RIGHT]);
    free(host);
}

void host_reactivate(Host *host)
{
    const LV2_Descriptor *lv2 = lv2_descriptor(0);
    lv2->deactivate(host->plugin);
    if (lv2->activate)
        lv2->activate(host->plugin);
}

void host_send(Host *host, uint32_t frame, const uint8_t *bytes, size_t size)
{
    lv2_atom_forge_frame_time(&host->forge, frame);
    lv2_atom_forge_atom(&host->forge, (uint32_t)size, host_urid(LV2_MIDI__MidiEvent));
    assert_true(lv2_atom_forge_write(&host->forge, bytes, (uint32_t)size));
}

void host_send_position(Host *host, uint32_t frame, ...)
{
    LV2_Atom_Forge_Frame object;
    lv2_atom_forge_frame_time(&host->forge, frame);
    lv2_atom_forge_object(&host->forge, &object, 0, host_urid(LV2_TIME__Position));
    va_list pairs;
    va_start(pairs, frame);
    for (const char *key = NULL; (key = va_arg(pairs, const char *));) {
        lv2_atom_forge_key(&host->forge, host_urid(key));
        double value = va_arg(pairs, double);
        if (strcmp(key, LV2_TIME__bar) == 0 || strcmp(key, LV2_TIME__frame) == 0)
            lv2_atom_forge_long(&host->forge, (int64_t)value);
        else if (strcmp(key, LV2_TIME__beatUnit) == 0)
            lv2_atom_forge_int(&host->forge, (int32_t)value);
        else
            lv2_atom_forge_float(&host->forge, (float)value);
    }
    va_end(pairs);
    lv2_atom_forge_pop(&host->forge, &object);
}

Sound host_run_block(Host *host, uint32_t frames)
{
    const LV2_Descriptor *lv2 = lv2_descriptor(0);
    size_t before = host->capacity;
    for (int side = LEFT; side <= RIGHT; side++) {
        host->capacity = before;
        assert_true(
            memory_reserve(&host->channels[side], &host->capacity, host->frames + frames + 1, sizeof(float)));
        for (uint32_t i = 0; i < frames; i++)
            host->channels[side][host->frames + i] = NAN;
        lv2->connect_port(host->plugin, PORT_LEFT + side, host->channels[side] + host->frames);
    }
    LV2_Atom_Sequence *notices = (LV2_Atom_Sequence *)host->notices;
    notices->atom = (LV2_Atom){sizeof host->notices - sizeof(LV2_Atom), host->forge.Chunk};
    if (host->watch)
        host->watch(true);
    lv2->run(host->plugin, frames);
    if (host->watch)
        host->watch(false);
    assert_int_equal(notices->atom.type, host->forge.Sequence);
    LV2_ATOM_SEQUENCE_FOREACH(notices, event)
    {
        host->change_count +=
            ((LV2_Atom_Object *)&event->body)->body.otype == host_urid(LV2_STATE__StateChanged);
    }
    begin_block(host);
    host->frames += frames;
    return (Sound){host->channels[LEFT] + host->frames - frames, frames, host->rate_hz};
}

Sound host_run(Host *host, double seconds)
{
    size_t start = host->frames, end = start + (size_t)lround(seconds * host->rate_hz);
    while (host->frames < end)
        host_run_block(host, end - host->frames < HOST_BLOCK_FRAMES ? end - host->frames : HOST_BLOCK_FRAMES);
    return (Sound){host->channels[LEFT] + start, end - start, host->rate_hz};
}

void host_await_sound(Host *host)
{
    host->freewheel = 0;
    for (double end_s = clock_now_s() + PATIENCE_S; peak_of(host_run_block(host, 64)) < 1e-3;) {
        assert_true(clock_now_s() < end_s);
        clock_sleep_until(clock_now_ns() + 4 * (int64_t)NS_PER_MS);
    }
}

double host_key_hz(Host *host, int key)
{
    HOST_SEND(host, 0, 0xB0, 120, 0);
    host_run(host, 0.1);
    HOST_SEND(host, 0, 0x90, key, 100);
    double hz = pitch_hz(slice(host_run(host, 0.6), 0.1, 0.5));
    HOST_SEND(host, 0, 0x80, key, 0);
    host_run(host, 0.1);
    return hz;
}

static const LV2_State_Interface *states(void)
{
    return lv2_descriptor(0)->extension_data(LV2_STATE__interface);
}

static LV2_State_Status store(void *text, uint32_t key, const void *value, size_t size, uint32_t type,
                              uint32_t flags)
{
    assert_int_equal(key, host_urid(SETUP_URI));
    assert_int_equal(type, host_urid(LV2_ATOM__String));
    assert_int_equal(flags, LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
    assert_int_equal(size, strlen(value) + 1);
    *(char **)text = strdup(value);
    return LV2_STATE_SUCCESS;
}

char *host_save(Host *host)
{
    char *text = NULL;
    assert_int_equal(states()->save(host->plugin, store, &text, 0, (const LV2_Feature *[]){NULL}),
                     LV2_STATE_SUCCESS);
    return text;
}

typedef struct {
    LV2_URID key, type;
    void *bytes;
    size_t size;
} Property;

static const void *retrieve(void *user, uint32_t key, size_t *size, uint32_t *type, uint32_t *flags)
{
    const Property *property = user;
    *size = property->size;
    *type = property->type;
    *flags = LV2_STATE_IS_POD;
    return key == property->key ? property->bytes : NULL;
}

/* The bytes are copied, so that a sanitizer sees any read past them. */
LV2_State_Status host_restore(Host *host, const char *key, const char *type, const void *bytes, size_t size)
{
    Property property = {key ? host_urid(key) : 0, host_urid(type), malloc(size + !size), size};
    memcpy(property.bytes, bytes, size);
    LV2_State_Status status =
        states()->restore(host->plugin, retrieve, &property, 0, (const LV2_Feature *[]){NULL});
    free(property.bytes);
    return status;
}

void host_restore_text(Host *host, const char *key, const char *text)
{
    char *whole = NULL;
    int length = asprintf(&whole, "%s\n%s", text, INSTANCE_END_MARK);
    if (host_restore(host, key, LV2_ATOM__String, whole, length + 1) != LV2_STATE_SUCCESS)
        fail_msg("%s", host->said.text);
    free(whole);
}

void host_edit(Host *host, const char *path, const char *value)
{
    Instance *instance = &host->plugin->instance;
    padloom_service_lock(instance->service);
    bool ok = padloom_set(instance->synth, path, value);
    padloom_service_unlock(instance->service);
    if (!ok)
        fail_msg("%s", host->said.text);
}

double host_get(Host *host, const char *path)
{
    Instance *instance = &host->plugin->instance;
    double value = NAN;
    padloom_service_lock(instance->service);
    padloom_get_number(instance->synth, path, &value);
    padloom_service_unlock(instance->service);
    return value;
}
