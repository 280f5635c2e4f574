#include "service/query/listening.h"

#include <stdlib.h>

#include "base/memory.h"
#include "control/values.h"
#include "params/path.h"
#include "service/osc/reply.h"

_Static_assert(sizeof(ParamAddress) == 6, "an address has no padding");

static const OscClient everyone = {.via = VIA_OSCQUERY};

/* `at` is where it is, or would go. */
static bool find(const Listened *listened, ParamAddress address, size_t *at)
{
    size_t end = listened->count;
    for (*at = 0; *at < end;) {
        size_t middle = (*at + end) / 2;
        if (memcmp(&listened->addresses[middle], &address, sizeof address) < 0)
            *at = middle + 1;
        else
            end = middle;
    }
    return *at < listened->count && param_is_same(listened->addresses[*at], address);
}

static bool send_to_link(void *link, OscClient client, const uint8_t *bytes, size_t size)
{
    (void)client;
    link_send(link, bytes, size);
    return true;
}

/* The tree calls a list text, though OSC sends its numbers. */
static void send_list(const Listening *listening, int place, const char *path, ParamAddress address)
{
    Value value = {0};
    char *text =
        synth_get(listening->synth, address, &value) ? value_format(param_spec(address), &value) : NULL;
    if (text)
        reply_news(&(Replier){{send_to_link, &listening->links[place]}, everyone, 0}, &(News){path, {text}});
    free(text);
    value_free(&value);
}

static bool share_out(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    (void)client;
    const Listening *listening = user;
    const char *path = (const char *)bytes;
    ParamAddress address;
    if (!path_parse(path, &address, &(Fault){""}))
        return true;
    for (int place = 0; place < MAX_CLIENTS; place++) {
        if (!find(&listening->by[place], address, &(size_t){0}))
            continue;
        if (param_spec(address)->type == TYPE_LIST)
            send_list(listening, place, path, address);
        else
            link_send(&listening->links[place], bytes, size);
    }
    return true;
}

bool listening_init(Listening *listening, PadloomSynth *synth, Link *links)
{
    *listening = (Listening){.synth = synth, .links = links};
    listening->feedback = feedback_new(synth, (OscTransport){share_out, listening});
    return listening->feedback != NULL;
}

void listening_destroy(Listening *listening)
{
    feedback_free(listening->feedback);
    for (int place = 0; place < MAX_CLIENTS; place++)
        free(listening->by[place].addresses);
}

static bool is_anyone_listening(const Listening *listening)
{
    for (int place = 0; place < MAX_CLIENTS; place++)
        if (listening->by[place].count > 0)
            return true;
    return false;
}

bool listening_add(Listening *listening, int place, ParamAddress address, Fault *fault)
{
    Listened *listened = &listening->by[place];
    size_t at = 0;
    if (find(listened, address, &at))
        return true;
    if (listened->count == MOST_LISTENED)
        return refuse(fault, "a client may listen to at most %d paths", MOST_LISTENED);
    if (!memory_reserve(&listened->addresses, &listened->capacity, listened->count + 1, sizeof address))
        return refuse(fault, "out of memory");
    if (!is_anyone_listening(listening) &&
        !feedback_subscribe(listening->feedback, everyone, FEEDBACK_VALUES, fault))
        return false;
    memmove(listened->addresses + at + 1, listened->addresses + at,
            (listened->count++ - at) * sizeof address);
    listened->addresses[at] = address;
    return true;
}

void listening_remove(Listening *listening, int place, ParamAddress address)
{
    Listened *listened = &listening->by[place];
    size_t at = 0;
    if (find(listened, address, &at))
        memmove(listened->addresses + at, listened->addresses + at + 1,
                (--listened->count - at) * sizeof address);
}

void listening_forget(Listening *listening, int place)
{
    listening->by[place].count = 0;
}

void listening_poll(Listening *listening, double now_s)
{
    if (!is_anyone_listening(listening))
        feedback_forget(listening->feedback, everyone);
    feedback_poll(listening->feedback, now_s);
}
