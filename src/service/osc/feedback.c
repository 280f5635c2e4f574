#include "service/osc/feedback.h"

#include <stdlib.h>

#include "base/memory.h"
#include "control/remote/remote.h"
#include "control/values.h"
#include "service/osc/reply.h"
#include "service/osc/selection.h"

/* A round fills a quarter of the receive buffer that Linux gives a socket by default. */
enum { ROUND_COST_BYTES = 52 << 10, WORD_BITS = 64 };
static const double round_interval_s = 1.0 / 30;

typedef struct {
    OscClient client;
    bool wants_values, wants_positions, is_brief;
} Subscriber;

/* A read-only parameter changes without a word, so it is compared with what was last seen. */
typedef struct {
    ParamAddress address;
    float seen;
} Gauge;

struct Feedback {
    PadloomSynth *synth;
    OscTransport transport;
    SynthObserver observer;
    Subscriber subscribers[MAX_SUBSCRIBERS];
    int subscriber_count;
    Gauge *gauges;
    size_t gauge_count, gauge_capacity;
    size_t first_slots[SCOPE_COUNT + 1]; /* every address has a slot; the last entry is their count */
    uint64_t *marks;                     /* a bit for each slot */
    size_t cursor;                       /* rounds resume here, so that a busy parameter starves no other */
    uint32_t loaded_parts;
    bool has_loaded_setup;
    bool may_have_marks;
    double next_round_s;
};

static size_t slot_of(const Feedback *feedback, ParamAddress address)
{
    const Scope *scope = &param_scopes[address.scope];
    size_t instance = (size_t)address.part * scope->instances + address.index;
    return feedback->first_slots[address.scope] + instance * scope->spec_count + address.item;
}

static ParamAddress address_of(const Feedback *feedback, size_t slot)
{
    int id = 0;
    while (slot >= feedback->first_slots[id + 1])
        id++;
    const Scope *scope = &param_scopes[id];
    slot -= feedback->first_slots[id];
    size_t instance = slot / scope->spec_count;
    return (ParamAddress){id, instance / scope->instances, instance % scope->instances,
                          slot % scope->spec_count};
}

static size_t mark_words(const Feedback *feedback)
{
    return feedback->first_slots[SCOPE_COUNT] / WORD_BITS + 1;
}

static void mark(void *user, ParamAddress address)
{
    Feedback *feedback = user;
    size_t slot = slot_of(feedback, address);
    feedback->marks[slot / WORD_BITS] |= (uint64_t)1 << slot % WORD_BITS;
    feedback->may_have_marks = true;
}

static void note_load(void *user, int part)
{
    Feedback *feedback = user;
    if (part == WHOLE_SETUP)
        feedback->has_loaded_setup = true;
    else
        feedback->loaded_parts |= 1U << part;
}

static void pass_on_news(void *user, const News *news)
{
    const Feedback *feedback = user;
    for (int i = 0; i < feedback->subscriber_count; i++)
        reply_news(&(Replier){feedback->transport, feedback->subscribers[i].client, 0}, news);
}

/* Adds one for each instance of a parameter. */
static bool add_gauges(Feedback *feedback, ParamAddress first)
{
    size_t end = feedback->first_slots[first.scope + 1];
    for (size_t slot = slot_of(feedback, first); slot < end; slot += param_scopes[first.scope].spec_count) {
        if (!memory_reserve(&feedback->gauges, &feedback->gauge_capacity, feedback->gauge_count + 1,
                            sizeof(Gauge)))
            return false;
        feedback->gauges[feedback->gauge_count++] = (Gauge){address_of(feedback, slot), 0};
    }
    return true;
}

static bool find_gauges(Feedback *feedback)
{
    for (int id = 0; id < SCOPE_COUNT; id++) {
        for (int item = 0; item < param_scopes[id].spec_count; item++) {
            ParamAddress first = {id, .item = item};
            if (param_spec(first)->flags & READ_ONLY && !add_gauges(feedback, first))
                return false;
        }
    }
    return true;
}

Feedback *feedback_new(PadloomSynth *synth, OscTransport transport)
{
    Feedback *feedback = calloc(1, sizeof *feedback);
    if (!feedback)
        return NULL;
    *feedback = (Feedback){
        synth, transport,
        .observer = {.changed = mark, .loaded = note_load, .user = feedback, .told = pass_on_news}};
    for (int id = 0; id < SCOPE_COUNT; id++) {
        const Scope *scope = &param_scopes[id];
        feedback->first_slots[id + 1] =
            feedback->first_slots[id] + (size_t)scope_parts(scope) * scope->instances * scope->spec_count;
    }
    feedback->marks = calloc(mark_words(feedback), sizeof *feedback->marks);
    if (feedback->marks && find_gauges(feedback))
        return feedback;
    feedback_free(feedback);
    return NULL;
}

void feedback_free(Feedback *feedback)
{
    if (!feedback)
        return;
    if (feedback->subscriber_count > 0)
        remote_stop_observing(feedback->synth, &feedback->observer);
    free(feedback->gauges);
    free(feedback->marks);
    free(feedback);
}

static Subscriber *find_subscriber(Feedback *feedback, OscClient client)
{
    for (int i = 0; i < feedback->subscriber_count; i++)
        if (osc_client_is(feedback->subscribers[i].client, client))
            return &feedback->subscribers[i];
    return NULL;
}

bool feedback_subscribe(Feedback *feedback, OscClient client, FeedbackKind kind, Fault *fault)
{
    Subscriber *subscriber = find_subscriber(feedback, client);
    if (!subscriber) {
        if (feedback->subscriber_count == MAX_SUBSCRIBERS)
            return refuse(fault, "there are already %d subscribers", MAX_SUBSCRIBERS);
        if (feedback->subscriber_count == 0)
            remote_observe(feedback->synth, &feedback->observer);
        subscriber = &feedback->subscribers[feedback->subscriber_count++];
        *subscriber = (Subscriber){.client = client};
    }
    subscriber->wants_positions |= kind == FEEDBACK_POSITIONS;
    subscriber->wants_values |= kind != FEEDBACK_POSITIONS;
    subscriber->is_brief = kind == FEEDBACK_BRIEF;
    for (size_t i = 0; i < feedback->gauge_count; i++)
        if (remote_is_in_use(feedback->synth, feedback->gauges[i].address))
            mark(feedback, feedback->gauges[i].address);
    return true;
}

bool feedback_unsubscribe(Feedback *feedback, OscClient client, Fault *fault)
{
    Subscriber *subscriber = find_subscriber(feedback, client);
    if (!subscriber)
        return refuse(fault, "port %d is not subscribed", client.port);
    *subscriber = feedback->subscribers[--feedback->subscriber_count];
    if (feedback->subscriber_count == 0) {
        remote_stop_observing(feedback->synth, &feedback->observer);
        memset(feedback->marks, 0, mark_words(feedback) * sizeof *feedback->marks);
        feedback->loaded_parts = 0;
        feedback->has_loaded_setup = false;
    }
    return true;
}

void feedback_forget(Feedback *feedback, OscClient host)
{
    Fault unused;
    for (int i = feedback->subscriber_count - 1; i >= 0; i--)
        if (osc_client_shares_host(feedback->subscribers[i].client, host))
            feedback_unsubscribe(feedback, feedback->subscribers[i].client, &unused);
}

/* Returns whether any subscriber wants more than that. */
static bool tell_briefly_of_loads(const Feedback *feedback)
{
    bool wants_more = false;
    for (int i = 0; i < feedback->subscriber_count; i++) {
        const Subscriber *subscriber = &feedback->subscribers[i];
        Replier replier = {feedback->transport, subscriber->client, 0};
        wants_more |= !subscriber->is_brief;
        if (subscriber->is_brief && feedback->has_loaded_setup)
            reply_count(&replier, "/loaded", 0);
        for (int part = 0; part < MAX_PARTS; part++)
            if (subscriber->is_brief && (feedback->loaded_parts >> part & 1))
                reply_count(&replier, "/loaded", part + 1);
    }
    return wants_more;
}

static void mark_what_was_loaded(Feedback *feedback)
{
    if (!feedback->has_loaded_setup && !feedback->loaded_parts)
        return;
    bool wants_all = tell_briefly_of_loads(feedback);
    Selection everything = selection_under("");
    for (ParamAddress address; wants_all && selection_next(&everything, feedback->synth, &address);)
        if (feedback->has_loaded_setup ||
            (param_scopes[address.scope].in_patch && (feedback->loaded_parts >> address.part & 1)))
            mark(feedback, address);
    feedback->loaded_parts = 0;
    feedback->has_loaded_setup = false;
}

/* The load trembles even in silence, and telling of that would keep the senders awake. */
static bool has_moved(const Gauge *gauge, float number)
{
    const float least_load_step = 0.001F;
    bool is_load = gauge->address.scope == SCOPE_MASTER && gauge->address.item == P_STATUS_LOAD;
    return is_load ? fabsf(number - gauge->seen) >= least_load_step : number != gauge->seen;
}

static void mark_gauges_that_moved(Feedback *feedback)
{
    for (size_t i = 0; i < feedback->gauge_count; i++) {
        Gauge *gauge = &feedback->gauges[i];
        Value value = {0};
        if (synth_get(feedback->synth, gauge->address, &value) && has_moved(gauge, value.number)) {
            gauge->seen = value.number;
            mark(feedback, gauge->address);
        }
        value_free(&value);
    }
}

/* Takes the first mark from the cursor on, going round. */
static bool take_mark(Feedback *feedback, ParamAddress *address)
{
    size_t words = mark_words(feedback), word = feedback->cursor / WORD_BITS;
    uint64_t bits = feedback->marks[word] & UINT64_MAX << feedback->cursor % WORD_BITS;
    for (size_t tried = 0; !bits && tried < words; tried++) {
        word = (word + 1) % words;
        bits = feedback->marks[word];
    }
    feedback->may_have_marks = bits != 0;
    if (!bits)
        return false;
    size_t slot = word * WORD_BITS + __builtin_ctzll(bits);
    feedback->marks[word] &= ~(bits & -bits);
    feedback->cursor = slot + 1;
    *address = address_of(feedback, slot);
    return true;
}

static bool tell(Feedback *feedback, const Subscriber *subscriber, Replier *replier, ParamAddress address)
{
    if (subscriber->is_brief && (param_spec(address)->flags & INHERITS) &&
        !settings_find(setup_settings(&feedback->synth->setup, address), address))
        return reply_unset(replier, address);
    bool wants_position = subscriber->wants_positions && param_suits_fader(param_spec(address));
    return (!subscriber->wants_values || reply_value(replier, feedback->synth, address, false, NULL)) &&
           (!wants_position || reply_value(replier, feedback->synth, address, true, NULL));
}

static void send_round(Feedback *feedback)
{
    Replier repliers[MAX_SUBSCRIBERS];
    for (int i = 0; i < MAX_SUBSCRIBERS; i++)
        repliers[i] = (Replier){feedback->transport, feedback->subscribers[i].client, 0};
    bool may_go_on = true;
    for (ParamAddress address; may_go_on && take_mark(feedback, &address);) {
        for (int i = 0; i < feedback->subscriber_count; i++) {
            bool is_told = tell(feedback, &feedback->subscribers[i], &repliers[i], address);
            if (!is_told)
                mark(feedback, address);
            may_go_on &= is_told && repliers[i].cost_bytes < ROUND_COST_BYTES;
        }
    }
}

void feedback_poll(Feedback *feedback, double now_s)
{
    if (feedback->subscriber_count == 0 || now_s < feedback->next_round_s)
        return;
    feedback->next_round_s = now_s + round_interval_s;
    mark_what_was_loaded(feedback);
    mark_gauges_that_moved(feedback);
    send_round(feedback);
}

double feedback_due_s(const Feedback *feedback)
{
    bool has_news = feedback->may_have_marks || feedback->has_loaded_setup || feedback->loaded_parts;
    return has_news && feedback->subscriber_count > 0 ? feedback->next_round_s : INFINITY;
}
