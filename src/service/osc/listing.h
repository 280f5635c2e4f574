/* Answers that run to many messages. They go out a few at a time, so that a client's receive buffer does not
 * overflow, and each client gets its own in the order in which it asked. Control thread. */
#pragma once

#include "service/osc/client.h"
#include "service/osc/selection.h"

enum { MAX_LISTINGS = 32 };

typedef enum { LISTING_VALUES, LISTING_POSITIONS, LISTING_DESCRIPTIONS, LISTING_PATCHES } ListingKind;

typedef struct {
    int bank, program;
    char *bank_name, *name;
} ListedPatch;

typedef struct {
    ListingKind kind;
    OscClient client;
    Selection selection;
    ListedPatch *patches; /* as they were when asked for */
    size_t patch_count, patch_capacity;
    bool is_out_of_memory;
    int sent_count;
} Listing;

/* All zeros is empty. */
typedef struct {
    Listing waiting[MAX_LISTINGS];
    int count;
    double next_round_s;
} Listings;

bool listings_add_parameters(Listings *listings, OscClient client, ListingKind kind, Selection selection,
                             Fault *fault);
bool listings_add_patches(Listings *listings, OscClient client, PadloomSynth *synth, Fault *fault);
void listings_poll(Listings *listings, PadloomSynth *synth, OscTransport transport, double now_s);
void listings_forget(Listings *listings, OscClient host);
void listings_clear(Listings *listings);
