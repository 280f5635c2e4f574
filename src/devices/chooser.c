#include "devices/chooser.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/report.h"
#include "devices/choice_notes.h"
#include "devices/output_list.h"

enum { FADE_NS = 40 * NS_PER_MS, TRIAL_MS = 4000 };

static const uint32_t usual_rates_hz[] = {0, 44100, 48000, 88200, 96000};
static const uint32_t usual_blocks[] = {0, 32, 64, 128, 256, 512, 1024, 2048};

void chooser_init(DeviceChooser *chooser, PadloomSynth *synth, PadloomState *state,
                  const DeviceOptions *given)
{
    *chooser = (DeviceChooser){.synth = synth, .state = state, .given = *given, .working = *given};
    choice_notes_restore(state, &chooser->working);
    chooser->wanted = chooser->working;
}

typedef struct {
    const DeviceOptions *options;
    PadloomDeviceVisitor *visit;
    void *context;
    bool has_chosen;
} Listing;

static void list_item(Listing *listing, const char *kind, const char *name, const char *description,
                      bool is_chosen)
{
    listing->has_chosen |= is_chosen;
    listing->visit(listing->context, &(PadloomDevice){kind, name, description, is_chosen});
}

static void list_output(void *user, const char *name, const char *description)
{
    Listing *listing = user;
    list_item(listing, "output", name, description,
              strcmp(name, options_output_name(listing->options).chars) == 0);
}

static void list_keyboard(void *user, const char *name)
{
    Listing *listing = user;
    list_item(listing, "keyboard", name, name, !name_list_has(&listing->options->keyboards_off, name));
}

static void list_numbers(Listing *listing, const char *kind, const char *unit, const uint32_t *usual,
                         size_t count, uint32_t chosen)
{
    listing->has_chosen = false;
    for (size_t i = 0; i < count || (i == count && !listing->has_chosen); i++) {
        uint32_t number = i < count ? usual[i] : chosen;
        Text name = {0}, label = {0};
        text_append(&name, "%u", number);
        text_append(&label, "%u %s", number, unit);
        list_item(listing, kind, name.chars, number ? label.chars : "Default", number == chosen);
    }
}

static void list_outputs(Listing *listing, const DeviceOptions *given)
{
    Text flag = options_output_name(given), chosen = options_output_name(listing->options);
    output_list_visit(list_output, listing);
    if (!output_list_has(flag.chars))
        list_output(listing, flag.chars, flag.chars);
    if (!listing->has_chosen)
        list_output(listing, chosen.chars, chosen.chars);
}

void chooser_list(const DeviceChooser *chooser, const DeviceManager *manager, PadloomDeviceVisitor *visit,
                  void *context)
{
    const DeviceOptions *wanted = &chooser->wanted;
    Listing listing = {wanted, visit, context, false};
    Text status = {0};
    devices_describe_audio(manager, &status);
    const char *stage = devices_is_waiting(manager) ? "waiting" : "playing";
    list_item(&listing, "status", chooser->stage == CHOICE_SETTLED ? stage : "changing", status.chars, false);
    list_outputs(&listing, &chooser->given);
    if (!devices_output_status(manager).is_jack) {
        list_numbers(&listing, "rate", "Hz", usual_rates_hz, COUNT_OF(usual_rates_hz), wanted->rate_hz);
        list_numbers(&listing, "block", "frames", usual_blocks, COUNT_OF(usual_blocks), wanted->block_frames);
    }
    NameList keyboards;
    devices_list_keyboards(manager, &keyboards);
    name_list_visit(&keyboards, list_keyboard, &listing);
}

static bool choose_keyboard(DeviceChooser *chooser, DeviceManager *manager, const PadloomDevice *choice,
                            Fault *fault)
{
    NameList present, *off = &chooser->working.keyboards_off;
    devices_list_keyboards(manager, &present);
    if (!name_list_has(&present, choice->name) && !name_list_has(off, choice->name))
        return refuse(fault, "there is no keyboard '%.200s'; /devices lists them", choice->name);
    if (choice->is_chosen)
        name_list_remove(off, choice->name);
    else if (!name_list_add(off, choice->name))
        return refuse(fault, "too many keyboards are switched off");
    chooser->wanted.keyboards_off = *off;
    devices_switch_keyboards_off(manager, off);
    choice_notes_write(chooser->state, &chooser->given, &chooser->working);
    return true;
}

static bool choose_output(const DeviceChooser *chooser, const char *name, DeviceOptions *options,
                          Fault *fault)
{
    if (strcmp(name, options_output_name(&chooser->given).chars) != 0 &&
        strcmp(name, options_output_name(&chooser->working).chars) != 0 && !output_list_has(name))
        return refuse(fault, "there is no output '%.200s'; /devices lists them", name);
    if (!options_set_output(options, name))
        return refuse(fault, "the output's name is too long");
    return !options->part_outputs || options->audio == AUDIO_AUTO || options->audio == AUDIO_JACK ||
           refuse(fault, "--part-outputs needs JACK");
}

static bool choose_number(const PadloomDevice *choice, long low, long high, uint32_t *number, Fault *fault)
{
    char *rest = NULL;
    long value = strtol(choice->name, &rest, 10);
    if (rest == choice->name || *rest || (value != 0 && (value < low || value > high)))
        return refuse(fault, "the %s must be from %ld to %ld, or 0 for the default", choice->kind, low, high);
    *number = (uint32_t)value;
    return true;
}

static bool is_same_output(const DeviceOptions *one, const DeviceOptions *other)
{
    return strcmp(options_output_name(one).chars, options_output_name(other).chars) == 0 &&
           one->rate_hz == other->rate_hz && one->block_frames == other->block_frames;
}

bool chooser_choose(DeviceChooser *chooser, DeviceManager *manager, const PadloomDevice *choice, Fault *fault)
{
    if (strcmp(choice->kind, "keyboard") == 0)
        return choose_keyboard(chooser, manager, choice, fault);
    DeviceOptions wanted = chooser->wanted;
    OutputStatus status = devices_output_status(manager);
    bool ok = false;
    if (strcmp(choice->kind, "output") == 0)
        ok = choose_output(chooser, choice->name, &wanted, fault);
    else if (status.is_jack && (chooser->stage != CHOICE_FADING || wanted.audio == AUDIO_JACK))
        refuse(fault, "the JACK server sets the rate and the block size");
    else if (strcmp(choice->kind, "rate") == 0)
        ok = choose_number(choice, PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ, &wanted.rate_hz, fault);
    else
        ok = choose_number(choice, 1, PADLOOM_MAX_BLOCK_FRAMES, &wanted.block_frames, fault);
    if (!ok || is_same_output(&wanted, &chooser->wanted))
        return ok;
    chooser->wanted = wanted;
    if (chooser->stage != CHOICE_FADING) {
        padloom_panic(chooser->synth); /* so that the old output does not end in a click */
        chooser->stage = CHOICE_FADING;
        chooser->due_ns = clock_now_ns() + FADE_NS + status.latency_ns;
    }
    return true;
}

static bool fall_back(DeviceChooser *chooser, DeviceManager *manager, PadloomService *service)
{
    Text cause = {0}, message = {0};
    if (devices_is_waiting(manager))
        devices_describe_audio(manager, &cause);
    else
        text_append(&cause, "%s takes no sound", options_output_name(&chooser->wanted).chars);
    text_append(&message, "%s; going back to the last choice that worked", cause.chars);
    report(NULL, "padloom", 0, "%s", message.chars);
    chooser->wanted = chooser->working;
    chooser->stage = CHOICE_SETTLED;
    padloom_service_tell_of_devices(service, message.chars);
    return devices_reopen(manager, &chooser->working);
}

bool chooser_poll(DeviceChooser *chooser, DeviceManager *manager, PadloomService *service)
{
    bool is_waiting = devices_is_waiting(manager), is_due = clock_now_ns() >= chooser->due_ns;
    if (chooser->stage == CHOICE_FADING && is_due) {
        chooser->stage = CHOICE_ON_TRIAL;
        bool is_running = devices_reopen(manager, &chooser->wanted);
        chooser->due_ns = clock_now_ns() + (int64_t)TRIAL_MS * NS_PER_MS;
        return is_running;
    }
    if (chooser->stage == CHOICE_ON_TRIAL && devices_output_status(manager).is_proven) {
        chooser->stage = CHOICE_SETTLED;
        chooser->working = chooser->wanted;
        choice_notes_write(chooser->state, &chooser->given, &chooser->working);
        padloom_service_tell_of_devices(service, NULL);
    } else if (chooser->stage == CHOICE_ON_TRIAL && (is_waiting || is_due)) {
        return fall_back(chooser, manager, service);
    } else if (is_waiting != chooser->was_waiting) {
        padloom_service_tell_of_devices(service, NULL);
    }
    chooser->was_waiting = is_waiting;
    return true;
}
