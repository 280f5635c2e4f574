/* Takes the place of this folder in a build without JACK. No link opens, so the calls on one are never made.
 */
#include "devices/jack/link.h"
#include "devices/jack/listing.h"

static const char missing[] = "this build has no JACK";

struct JackWiring {
    NameList keyboards;
};

bool jack_listing_visit(JackVisitor visitor, Text *why)
{
    (void)visitor;
    text_append(why, missing);
    return false;
}

void jack_listing_summarize(JackSummary *summary)
{
    (void)summary;
}

bool jack_listing_is_pipewire(void)
{
    return false;
}

JackLink *jack_link_open(const char *name, bool has_audio, bool has_midi, int part_count, Text *why)
{
    (void)name;
    (void)has_audio, (void)has_midi, (void)part_count;
    text_append(why, missing);
    return NULL;
}

AudioOutput *jack_link_output(JackLink *link)
{
    (void)link;
    return NULL;
}

void jack_link_tend(JackLink *link, JackWiring *wiring, AlsaMidi *sequencer, Text *keyboards)
{
    (void)link, (void)wiring, (void)sequencer, (void)keyboards;
}

const char *jack_link_midi_port(const JackLink *link)
{
    (void)link;
    return NULL;
}

JackWiring *jack_wiring_new(bool is_automatic, const NameList *keyboards_off)
{
    (void)is_automatic, (void)keyboards_off;
    static JackWiring none;
    return &none;
}

void jack_wiring_free(JackWiring *wiring)
{
    (void)wiring;
}

bool jack_wiring_has_bridge(const JackWiring *wiring)
{
    (void)wiring;
    return false;
}

void jack_wiring_list_speakers(const JackWiring *wiring, Text *names)
{
    (void)wiring, (void)names;
}

const NameList *jack_wiring_keyboards(const JackWiring *wiring)
{
    return &wiring->keyboards;
}
