/* A small LV2 host for the plug-in, which is linked in. Any one thread may use a Host at a time. */
#pragma once

#include <lv2/state/state.h>

#include "plugin/lv2/plugin.h"
#include "support/player.h"

#define HOST_SEND(host, frame, ...) \
    host_send(host, frame, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* A sine that starts and stops at once, as a whole state. */
#define SINE_STATE "[pad]\nbandwidth = 0.1\ntable_size = 16384\n[amp_env]\nattack = 0\nrelease = 0.02\n"

enum { HOST_SEQUENCE_BYTES = 1 << 16, HOST_BLOCK_FRAMES = 256 };

typedef struct {
    Plugin *plugin;
    int rate_hz;
    float freewheel, controls[CONTROL_COUNT];
    LV2_Atom_Forge forge; /* writes the events of the next block */
    LV2_Atom_Forge_Frame sequence;
    uint64_t events[HOST_SEQUENCE_BYTES / 8], notices[16];
    int change_count; /* of the notices that the state has changed */
    float *channels[2];
    size_t frames, capacity;
    void (*watch)(bool is_running); /* may be NULL */
    LV2_Log_Log log;
    Messages said;
} Host;

LV2_URID host_urid(const char *uri);

/* Makes an active instance that freewheels, on `state` unless that is NULL. The end mark is added. */
Host *host_new(int rate_hz, const char *state);
void host_free(Host *host);
void host_reactivate(Host *host);

/* These add an event to the next block. A position is pairs of a property's URI and a double, then NULL. */
void host_send(Host *host, uint32_t frame, const uint8_t *bytes, size_t size);
void host_send_position(Host *host, uint32_t frame, ...);

/* Both return the left channel of what they add, which lasts until the next call. */
Sound host_run_block(Host *host, uint32_t frames);
Sound host_run(Host *host, double seconds);

/* Runs live blocks until one is heard. */
void host_await_sound(Host *host);

/* The pitch of one key, played by itself. */
double host_key_hz(Host *host, int key);

/* The caller frees the text. */
char *host_save(Host *host);

/* NULL `key` gives an empty state. */
LV2_State_Status host_restore(Host *host, const char *key, const char *type, const void *bytes, size_t size);
void host_restore_text(Host *host, const char *key, const char *text);

/* As the panel would. */
void host_edit(Host *host, const char *path, const char *value);
double host_get(Host *host, const char *path);
