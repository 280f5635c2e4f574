#include "engine/time/chord.h"

#include <string.h>

#define FOR_EACH_KEY(key, chord) \
    for (ChordKey * (key) = (chord)->keys; (key) < (chord)->keys + (chord)->count; (key)++)

static void drop(Chord *chord, int index)
{
    memmove(chord->keys + index, chord->keys + index + 1, (--chord->count - index) * sizeof(ChordKey));
}

void chord_forget(Chord *chord, const Channel *channel, int key)
{
    for (int i = chord->count - 1; i >= 0; i--)
        if (note_is_from(&chord->keys[i].note, channel, key))
            drop(chord, i);
}

void chord_prune(Chord *chord, ChordRules rules)
{
    for (int i = chord->count - 1; i >= 0; i--) {
        ChordKey *key = &chord->keys[i];
        key->is_latched = rules.has_latch && (key->is_latched || key->is_down);
        if (!key->is_down && !key->is_latched && !(rules.has_pedals && note_is_pedalled(&key->note)))
            drop(chord, i);
    }
}

bool chord_has_key_down(const Chord *chord)
{
    for (int i = 0; i < chord->count; i++)
        if (chord->keys[i].is_down)
            return true;
    return false;
}

void chord_press(Chord *chord, const Note *note, ChordRules rules)
{
    chord->is_new |= chord->count == 0;
    if (!chord_has_key_down(chord))
        chord_prune(chord, (ChordRules){.has_pedals = rules.has_pedals});
    if (chord->count == 0)
        chord->next_turn = 0;
    ChordKey pressed = {*note, .is_down = true, .is_latched = rules.has_latch};
    FOR_EACH_KEY (key, chord)
        if (note_is_from(&key->note, note->key_channel, note->key))
            pressed.note.is_sostenuto = key->note.is_sostenuto;
    chord_forget(chord, note->key_channel, note->key);
    if (chord->count == MAX_CHORD_KEYS)
        drop(chord, 0);
    chord->keys[chord->count++] = pressed;
}

void chord_lift(Chord *chord, const Channel *channel, int key)
{
    FOR_EACH_KEY (held, chord) {
        if (note_is_from(&held->note, channel, key)) {
            held->is_down = false;
            held->is_latched &= key != NO_KEY;
        }
    }
}

void chord_catch_for_sostenuto(Chord *chord, const Channel *channel)
{
    FOR_EACH_KEY (key, chord)
        if (key->note.channel == channel)
            key->note.is_sostenuto = true;
}

/* The key that has `rank` others below it. */
static const Note *ranked(const Chord *chord, int rank)
{
    const ChordKey *keys = chord->keys;
    for (int i = 1; i < chord->count; i++) {
        int below = 0;
        for (int other = 0; other < chord->count; other++)
            below += keys[other].note.key < keys[i].note.key + (other < i);
        if (below == rank)
            return &keys[i].note;
    }
    return &keys[0].note;
}

/* Keys that come or go shift the ranks, so the arpeggio finds its last key again and goes on from there. */
static void find_last_turn(Chord *chord, int order, int places, int turns)
{
    int below = 0;
    bool is_there = false;
    FOR_EACH_KEY (key, chord) {
        below += key->note.key < chord->last.key;
        is_there |= key->note.key == chord->last.key;
    }
    int place = chord->last.octave * chord->count + below;
    if (is_there && place < places)
        chord->next_turn = 1 + (order == ORDER_DOWN                     ? places - 1 - place
                                : chord->last.is_returning && place > 0 ? turns - place
                                                                        : place);
}

ChordTurn chord_take_turn(Chord *chord, int order, int octaves, Random *random)
{
    int places = order == ORDER_CHORD ? octaves : chord->count * octaves;
    int turns = order == ORDER_UP_DOWN ? 2 * places - 2 : places;
    bool is_by_pitch = order == ORDER_UP || order == ORDER_DOWN || order == ORDER_UP_DOWN;
    if (is_by_pitch && chord->next_turn > 0 && chord->count != chord->last.count)
        find_last_turn(chord, order, places, turns);
    int turn = chord->next_turn < turns ? chord->next_turn : 0;
    if (order == ORDER_RANDOM && places > 1) { /* any place but the last one */
        int choices = chord->next_turn == 0 ? places : places - 1;
        turn = (turn + (int)(random_next(random) % (unsigned)choices)) % places;
    }
    chord->next_turn = turn + 1;
    if (order == ORDER_CHORD)
        return (ChordTurn){NULL, turn};
    int place = order == ORDER_DOWN ? places - 1 - turn : turn < places ? turn : turns - turn;
    int index = place % chord->count;
    const Note *note = order == ORDER_PLAYED ? &chord->keys[index].note : ranked(chord, index);
    chord->last.key = note->key;
    chord->last.octave = place / chord->count;
    chord->last.count = chord->count;
    chord->last.is_returning = turn >= places;
    return (ChordTurn){note, chord->last.octave};
}
