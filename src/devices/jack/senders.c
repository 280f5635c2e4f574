#include "devices/jack/senders.h"

#include <jack/midiport.h>

static JackSender *find_sender(JackSenders *senders, const jack_port_t *port)
{
    for (JackSender *sender = senders->senders; sender < senders->senders + MOST_JACK_SENDERS; sender++)
        if (atomic_load(&sender->port) == port)
            return sender;
    return NULL;
}

void jack_senders_update(JackSenders *senders, jack_client_t *client)
{
    bool is_connected[MOST_JACK_SENDERS] = {false};
    const char **names = jack_port_get_all_connections(client, senders->input);
    for (const char **name = names; name && *name; name++) {
        jack_port_t *port = jack_port_by_name(client, *name);
        JackSender *sender = find_sender(senders, port);
        if (!sender)
            sender = find_sender(senders, NULL);
        if (sender) {
            atomic_store(&sender->port, port);
            is_connected[sender - senders->senders] = true;
        }
    }
    if (names)
        jack_free(names);
    for (int i = 0; i < MOST_JACK_SENDERS; i++)
        if (!is_connected[i])
            atomic_store(&senders->senders[i].port, NULL);
}

void jack_senders_note_cut(JackSenders *senders, const jack_port_t *source)
{
    JackSender *sender = source ? find_sender(senders, source) : NULL;
    atomic_store(sender ? &sender->was_cut : &senders->has_lost_one, true);
}

static void follow_buffer(const JackSenders *senders, HeldKeys *held, void *buffer)
{
    held->sustain_up = midi_queue_sustain_up(senders->queue);
    uint32_t count = buffer ? jack_midi_get_event_count(buffer) : 0;
    for (uint32_t i = 0; i < count; i++) {
        jack_midi_event_t event;
        if (jack_midi_event_get(&event, buffer, i) == 0)
            held_keys_follow(held, event.buffer, event.size);
    }
}

static bool take_flag(atomic_bool *flag)
{
    return atomic_load(flag) && atomic_exchange(flag, false);
}

size_t jack_senders_follow(JackSenders *senders, void *buffer, jack_nframes_t frames)
{
    follow_buffer(senders, &senders->merged, buffer);
    bool has_events = jack_midi_get_event_count(buffer) > 0;
    bool has_lost_one = take_flag(&senders->has_lost_one);
    for (JackSender *sender = senders->senders; sender < senders->senders + MOST_JACK_SENDERS; sender++) {
        jack_port_t *port = atomic_load(&sender->port);
        if (take_flag(&sender->was_cut) || (sender->followed && sender->followed != port)) {
            has_lost_one = true;
            sender->held = (HeldKeys){0};
        } else if (port && has_events && senders->are_readable) {
            follow_buffer(senders, &sender->held, jack_port_get_buffer(port, frames));
        }
        sender->followed = port;
    }
    if (!has_lost_one)
        return 0;
    /* Only what a remaining sender is known to hold stays down. */
    HeldKeys kept = {0};
    for (int i = 0; i < MOST_JACK_SENDERS; i++)
        held_keys_add(&kept, &senders->senders[i].held);
    return held_keys_release(&senders->merged, &kept, senders->releases);
}

size_t jack_senders_release_all(JackSenders *senders)
{
    return held_keys_release(&senders->merged, &(HeldKeys){0}, senders->releases);
}
