/* lv2_player LIBRARY BUNDLE OUT: holds A4 on an installed plug-in, and writes 4 seconds of its left output as
 * raw floats. It needs only the LV2 headers, so it can be built for any machine that the packages are. */
#include <dlfcn.h>
#include <lv2/atom/atom.h>
#include <lv2/core/lv2.h>
#include <lv2/midi/midi.h>
#include <lv2/urid/urid.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { RATE_HZ = 48000, BLOCK_FRAMES = 480, MOST_URIS = 256, WAIT_US = 10000, MOST_WAITS = 12000 };
enum { EVENTS_PORT, NOTICES_PORT, LEFT_PORT, RIGHT_PORT };

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char *uri)
{
    static char *uris[MOST_URIS];
    (void)handle;
    for (LV2_URID i = 1; i < MOST_URIS; i++) {
        if (!uris[i])
            uris[i] = strdup(uri);
        if (uris[i] && strcmp(uris[i], uri) == 0)
            return i;
    }
    return 0;
}

static int play(const LV2_Descriptor *plugin, LV2_Handle instance)
{
    static float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
    static struct {
        LV2_Atom_Sequence sequence;
        LV2_Atom_Event event;
        uint8_t bytes[8];
    } input = {.bytes = {LV2_MIDI_MSG_NOTE_ON, 69, 100}};
    input.sequence.atom = (LV2_Atom){sizeof input - sizeof(LV2_Atom), map_uri(NULL, LV2_ATOM__Sequence)};
    input.event.body = (LV2_Atom){3, map_uri(NULL, LV2_MIDI__MidiEvent)};
    plugin->connect_port(instance, EVENTS_PORT, &input);
    plugin->connect_port(instance, NOTICES_PORT, NULL);
    plugin->connect_port(instance, LEFT_PORT, left);
    plugin->connect_port(instance, RIGHT_PORT, right);
    if (plugin->activate)
        plugin->activate(instance);
    for (int waits = 0; left[BLOCK_FRAMES - 1] == 0 && waits < MOST_WAITS; waits++) {
        plugin->run(instance, BLOCK_FRAMES);
        input.sequence.atom.size = sizeof input.sequence.body;
        usleep(WAIT_US); /* The note's table is built in the background. */
    }
    for (int block = 0; block < 4 * RATE_HZ / BLOCK_FRAMES; block++) {
        plugin->run(instance, BLOCK_FRAMES);
        fwrite(left, sizeof left, 1, stdout);
    }
    plugin->cleanup(instance);
    return fflush(stdout) != 0;
}

int main(int argc, char **argv)
{
    void *library = argc == 4 ? dlopen(argv[1], RTLD_NOW) : NULL;
    LV2_Descriptor_Function describe =
        library ? (LV2_Descriptor_Function)dlsym(library, "lv2_descriptor") : NULL;
    if (!describe) {
        fprintf(stderr, "%s\n", argc == 4 ? dlerror() : "Usage: lv2_player LIBRARY BUNDLE OUT");
        return 1;
    }
    const LV2_Feature *features[] = {&(LV2_Feature){LV2_URID__map, &(LV2_URID_Map){NULL, map_uri}}, NULL};
    LV2_Handle instance = describe(0)->instantiate(describe(0), RATE_HZ, argv[2], features);
    return instance && freopen(argv[3], "wb", stdout) ? play(describe(0), instance) : 1;
}
