#include "plugin/instance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Instances with one seed share their tables, and a project always sounds the same. */
enum { SEED = 1 };
enum { SILENCING_FRAMES = 256, LONGEST_SILENCING_S = 1 };

static const char *const control_paths[CONTROL_COUNT] = {
#define GROUP(symbol, name)
#define CONTROL(symbol, name) "offset/" #symbol,
#include "plugin/controls.def"
};

static void note_change(void *user, const char *path)
{
    (void)path;
    Instance *instance = user;
    if (!instance->is_restoring)
        atomic_store(&instance->has_changed, true);
}

bool instance_open(Instance *instance, double rate_hz, Reporter reporter)
{
    instance->reporter = reporter;
    if (!(rate_hz >= PADLOOM_MIN_RATE_HZ && rate_hz <= PADLOOM_MAX_RATE_HZ)) {
        report(&reporter, NULL, 0, "a sample rate of %.0f Hz is out of range (%d to %d Hz)", rate_hz,
               PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ);
        return false;
    }
    instance->rate_hz = (uint32_t)lround(rate_hz);
    PadloomSynth *synth = instance->synth = padloom_new(PADLOOM_LIVE, instance->rate_hz, SEED);
    if (!synth) {
        report(&reporter, NULL, 0, "out of memory");
        return false;
    }
    padloom_set_report_handler(synth, reporter.handler, reporter.user);
    for (int i = 0; i < CONTROL_COUNT; i++)
        if (!padloom_find_parameter(synth, control_paths[i], &instance->control_ids[i]))
            return false;
    padloom_load_patch(synth, 1, "default");
    padloom_set_change_handler(synth, note_change, instance);
    padloom_wake_if_needed(synth); /* so that it sleeps even before the first block */
    PadloomServiceOptions options = {.size = sizeof options, .needs_token = true};
    instance->service = padloom_service_start(synth, &options);
    return instance->service && padloom_service_start_thread(instance->service);
}

void instance_close(Instance *instance)
{
    padloom_service_stop(instance->service);
    padloom_free(instance->synth);
}

/* The fade is played out here, so that none of it is heard when the host starts again. */
void instance_silence(Instance *instance)
{
    float left[SILENCING_FRAMES], right[SILENCING_FRAMES];
    padloom_set_freewheeling(instance->synth, false);
    padloom_service_lock(instance->service);
    padloom_panic(instance->synth);
    padloom_poll(instance->synth);
    uint32_t frames = 0;
    do {
        padloom_process(instance->synth, NULL, 0, left, right, SILENCING_FRAMES);
        frames += SILENCING_FRAMES;
    } while (padloom_is_sounding(instance->synth) && frames < LONGEST_SILENCING_S * instance->rate_hz);
    padloom_service_unlock(instance->service);
}

/* MIDI may lengthen the text between measuring and writing it. */
char *instance_save(Instance *instance)
{
    char *text = NULL;
    padloom_service_lock(instance->service);
    for (int room = 0, length = 0; length >= room;) {
        room = length + 1;
        free(text);
        text = malloc((size_t)room + strlen(INSTANCE_END_MARK));
        length = text ? padloom_save_text(instance->synth, text, (size_t)room) : -1;
        if (length < 0) {
            free(text);
            text = NULL;
        } else if (length < room) {
            memcpy(text + length, INSTANCE_END_MARK, sizeof INSTANCE_END_MARK);
        }
    }
    padloom_service_unlock(instance->service);
    return text;
}

static bool is_whole(const char *text)
{
    size_t length = strlen(text), mark = strlen(INSTANCE_END_MARK);
    return length >= mark && strcmp(text + length - mark, INSTANCE_END_MARK) == 0;
}

bool instance_restore(Instance *instance, SavedKind kind, const char *bytes, size_t size)
{
    char *text = strndup(bytes, size);
    bool ok = text && is_whole(text);
    if (ok) {
        padloom_service_lock(instance->service);
        instance->is_restoring = true;
        ok = kind == SAVED_SETUP ? padloom_load_text(instance->synth, text)
                                 : padloom_load_patch_text(instance->synth, 1, text);
        instance->is_restoring = false;
        padloom_poll(instance->synth);
        padloom_service_unlock(instance->service);
    }
    if (!ok)
        report(&instance->reporter, NULL, 0,
               "the saved state is damaged or too new, so the sound stays as it is");
    free(text);
    return ok;
}

Text instance_open_panel(Instance *instance)
{
    Text url = {0};
    padloom_service_lock(instance->service);
    if (padloom_service_open_panel(instance->service, "0")) {
        padloom_service_panel_url(instance->service, url.chars, sizeof url.chars);
        instance->open_editors++;
    }
    padloom_service_unlock(instance->service);
    return url;
}

/* Closing may take a while, in which program changes must not wait for the lock. */
void instance_close_panel(Instance *instance)
{
    padloom_service_lock(instance->service);
    bool is_last = --instance->open_editors == 0;
    padloom_service_unlock(instance->service);
    if (is_last)
        padloom_service_close_panel(instance->service);
}
