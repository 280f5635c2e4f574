/* The keys that a sequencer plays from, held by fingers, pedals or the latch, and an arpeggio's way through
 * them. Audio thread. NO_KEY stands for all of a channel's keys. */
#pragma once

#include "dsp/random.h"
#include "engine/voice/note.h"

enum { MAX_CHORD_KEYS = 32 };

typedef struct {
    Note note;
    bool is_down, is_latched;
} ChordKey;

typedef struct {
    int count;
    ChordKey keys[MAX_CHORD_KEYS]; /* oldest first */
    int next_turn;                 /* of the arpeggio */
    struct {
        int key, octave, count;
        bool is_returning;
    } last;      /* what its last turn played, and from how many keys */
    bool is_new; /* a key came while there was none; for the reader to clear */
} Chord;

/* A part's settings that decide what holds a lifted key. */
typedef struct {
    bool has_latch, has_pedals;
} ChordRules;

/* With no other key down, it replaces the latched ones. */
void chord_press(Chord *chord, const Note *note, ChordRules rules);

/* NO_KEY undoes the latch too. The keys stay until chord_prune(). */
void chord_lift(Chord *chord, const Channel *channel, int key);

/* Drops the keys that nothing holds. */
void chord_prune(Chord *chord, ChordRules rules);

void chord_forget(Chord *chord, const Channel *channel, int key);
void chord_catch_for_sostenuto(Chord *chord, const Channel *channel);
bool chord_has_key_down(const Chord *chord);

typedef struct {
    const Note *note; /* NULL for all the keys */
    int octave;
} ChordTurn;

/* Moves the arpeggio on. The chord must have a key. `order` is a value of seq/order. */
ChordTurn chord_take_turn(Chord *chord, int order, int octaves, Random *random);
