#include "engine/voice/stealing.h"

static bool goes_before(const Voice *a, const Voice *b, int lowest_key)
{
    if (a->state != b->state)
        return a->state < b->state;
    bool a_is_bass = a->note.key == lowest_key;
    bool b_is_bass = b->note.key == lowest_key;
    if (a->state == VOICE_KEY_DOWN && a_is_bass != b_is_bass)
        return b_is_bass;
    float a_level = voice_level(a);
    float b_level = voice_level(b);
    if (a->state == VOICE_RELEASING && a_level != b_level)
        return a_level < b_level;
    return a->note.serial < b->note.serial;
}

/* A released layer may be a tail of a note whose other layers are still wanted. */
static bool goes_with(const Voice *a, const Voice *b)
{
    return a->note.serial == b->note.serial && a->state == b->state;
}

static bool is_of_earlier_note(const Voice *a, const Voice *b, int unused)
{
    (void)unused;
    return a->note.serial != b->note.serial ? a->note.serial < b->note.serial : a->state < b->state;
}

typedef bool VoiceOrder(const Voice *a, const Voice *b, int lowest_key);

static void sift_down(Voice **heap, int count, int at, VoiceOrder *is_before, int lowest_key)
{
    Voice *moved = heap[at];
    for (int child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && is_before(heap[child], heap[child + 1], lowest_key);
        if (!is_before(moved, heap[child], lowest_key))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

/* A heap sort, as qsort() may allocate. */
static void sort(Voice **voices, int count, VoiceOrder *is_before, int lowest_key)
{
    for (int at = count / 2 - 1; at >= 0; at--)
        sift_down(voices, count, at, is_before, lowest_key);
    while (--count > 0) {
        Voice *last = voices[0];
        voices[0] = voices[count];
        voices[count] = last;
        sift_down(voices, count, 0, is_before, lowest_key);
    }
}

static int choose_one_note(Stealing *stealing, int count, int lowest_key)
{
    Voice *const *voices = stealing->by_note;
    const Voice *first = voices[0];
    for (int i = 1; i < count; i++)
        first = goes_before(voices[i], first, lowest_key) ? voices[i] : first;
    int chosen = 0;
    for (int i = 0; i < count; i++)
        if (goes_with(voices[i], first))
            stealing->victims[chosen++] = voices[i];
    return chosen;
}

/* Each note is ranked by its leader, the layer that would go first. */
static int choose_notes(Stealing *stealing, int count, int wanted, int lowest_key)
{
    Voice **voices = stealing->by_note;
    sort(voices, count, is_of_earlier_note, 0);
    int notes = 0, chosen = 0;
    for (int start = 0, end = 0; start < count; start = end) {
        Voice *leader = voices[start];
        for (end = start + 1; end < count && goes_with(voices[end], leader); end++)
            leader = goes_before(voices[end], leader, lowest_key) ? voices[end] : leader;
        stealing->note_starts[leader->pool_index] = start;
        stealing->leaders[notes++] = leader;
    }
    sort(stealing->leaders, notes, goes_before, lowest_key);
    for (int note = 0; note < notes && chosen < wanted; note++) {
        const Voice *leader = stealing->leaders[note];
        for (int i = stealing->note_starts[leader->pool_index]; i < count && goes_with(voices[i], leader);
             i++)
            stealing->victims[chosen++] = voices[i];
    }
    return chosen;
}

int stealing_choose(Voice *const *voices, int count, int wanted, uint64_t spared, Stealing *stealing)
{
    int lowest_key = MIDI_KEYS, candidates = 0;
    for (int i = 0; i < count; i++) {
        if (voices[i]->state == VOICE_KEY_DOWN && voices[i]->note.key < lowest_key)
            lowest_key = voices[i]->note.key;
        if (voices[i]->state != VOICE_FADING && voices[i]->note.serial != spared)
            stealing->by_note[candidates++] = voices[i];
    }
    if (candidates == 0)
        return 0;
    return wanted == 1 ? choose_one_note(stealing, candidates, lowest_key)
                       : choose_notes(stealing, candidates, wanted, lowest_key);
}
