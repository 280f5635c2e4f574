#include "devices/output_list.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "devices/alsa/library.h"

typedef struct {
    OutputVisitor *visit;
    void *user;
} Listing;

/* ALSA lists several more ways to each card, and plug-ins that are no outputs. */
static bool is_worth_showing(const char *name)
{
    static const char *const hidden[] = {"dmix",  "front",     "iec958",     "jack",  "lavrate",
                                         "oss",   "plughw",    "samplerate", "speex", "speexrate",
                                         "upmix", "usbstream", "vdownmix"};
    size_t length = strcspn(name, ":");
    for (size_t i = 0; i < COUNT_OF(hidden); i++)
        if (strlen(hidden[i]) == length && strncmp(name, hidden[i], length) == 0)
            return false;
    return strcmp(name, "sysdefault") != 0 && strncmp(name, "default:", strlen("default:")) != 0;
}

static void visit_alsa(void *user, const char *device, const char *description)
{
    const Listing *listing = user;
    Text name = {0}, label = {0};
    text_append(&name, "alsa:%s", device);
    text_append(&label, "%s%s", *description ? description : device,
                strncmp(device, "hw:", strlen("hw:")) == 0 ? " (direct)" : "");
    if (is_worth_showing(device))
        listing->visit(listing->user, name.chars, label.chars);
}

void output_list_visit(OutputVisitor *visit, void *user)
{
    static const bool has_jack = HAS_JACK, has_alsa = HAS_ALSA;
    if (has_jack || has_alsa)
        visit(user, "auto", "Automatic");
    if (has_jack)
        visit(user, "jack", "JACK server");
    alsa_visit_devices(visit_alsa, &(Listing){visit, user});
}

typedef struct {
    const char *name;
    bool is_found;
} Search;

static void compare(void *user, const char *name, const char *description)
{
    (void)description;
    Search *search = user;
    search->is_found |= strcmp(name, search->name) == 0;
}

bool output_list_has(const char *name)
{
    Search search = {name, false};
    output_list_visit(compare, &search);
    return search.is_found;
}
