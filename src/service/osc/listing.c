#include "service/osc/listing.h"

#include <stdlib.h>

#include "base/memory.h"
#include "control/remote/loads.h"
#include "control/remote/remote.h"
#include "service/osc/reply.h"

/* A round fills an eighth of the receive buffer that Linux gives a socket by default. */
enum { ROUND_COST_BYTES = 26 << 10 };
static const double round_interval_s = 0.02;

typedef enum { STEP_MADE, STEP_HELD_UP, STEP_LAST } Step;

static void release(Listing *listing)
{
    for (size_t i = 0; i < listing->patch_count; i++) {
        free(listing->patches[i].bank_name);
        free(listing->patches[i].name);
    }
    free(listing->patches);
}

bool listings_add_parameters(Listings *listings, OscClient client, ListingKind kind, Selection selection,
                             Fault *fault)
{
    if (listings->count == MAX_LISTINGS)
        return refuse(fault, "%d long answers are already on their way; ask again later", MAX_LISTINGS);
    listings->waiting[listings->count++] = (Listing){.kind = kind, .client = client, .selection = selection};
    return true;
}

static void keep_patch(void *user, int bank, const char *bank_name, int program, const char *name)
{
    Listing *listing = user;
    if (!memory_reserve(&listing->patches, &listing->patch_capacity, listing->patch_count + 1,
                        sizeof(ListedPatch))) {
        listing->is_out_of_memory = true;
        return;
    }
    ListedPatch *patch = &listing->patches[listing->patch_count++];
    *patch = (ListedPatch){bank, program, strdup(bank_name), strdup(name)};
    listing->is_out_of_memory |= !patch->bank_name || !patch->name;
}

bool listings_add_patches(Listings *listings, OscClient client, PadloomSynth *synth, Fault *fault)
{
    if (!listings_add_parameters(listings, client, LISTING_PATCHES, selection_under(""), fault))
        return false;
    Listing *listing = &listings->waiting[listings->count - 1];
    remote_list_patches(synth, keep_patch, listing);
    if (!listing->is_out_of_memory)
        return true;
    release(listing);
    listings->count--;
    return refuse(fault, "out of memory");
}

static Step finish(const Listing *listing, Replier *replier, const char *path)
{
    return reply_count(replier, path, listing->sent_count) ? STEP_LAST : STEP_HELD_UP;
}

static Step step_through_patches(Listing *listing, Replier *replier)
{
    if ((size_t)listing->sent_count == listing->patch_count)
        return finish(listing, replier, "/patches/end");
    const ListedPatch *patch = &listing->patches[listing->sent_count];
    if (!reply_patch(replier, patch->bank, patch->bank_name, patch->program, patch->name))
        return STEP_HELD_UP;
    listing->sent_count++;
    return STEP_MADE;
}

static Step step_through_parameters(Listing *listing, Replier *replier, PadloomSynth *synth)
{
    bool describes = listing->kind == LISTING_DESCRIPTIONS, as_position = listing->kind == LISTING_POSITIONS;
    ParamAddress address;
    if (!selection_next(&listing->selection, synth, &address))
        return describes ? finish(listing, replier, "/list/end") : STEP_LAST;
    if (as_position && !param_suits_fader(param_spec(address)))
        return STEP_MADE;
    if (describes && (param_spec(address)->flags & IS_ACTION)) /* Asking for its value would be a command. */
        return STEP_MADE;
    if (describes ? reply_description(replier, address)
                  : reply_value(replier, synth, address, as_position, NULL)) {
        listing->sent_count++;
        return STEP_MADE;
    }
    listing->selection.next = address;
    return STEP_HELD_UP;
}

static bool waits_behind_another(const Listings *listings, int index)
{
    for (int i = 0; i < index; i++)
        if (osc_client_is(listings->waiting[i].client, listings->waiting[index].client))
            return true;
    return false;
}

static void take_out(Listings *listings, int index)
{
    Listing *listing = &listings->waiting[index];
    release(listing);
    memmove(listing, listing + 1, (--listings->count - index) * sizeof *listing);
}

void listings_poll(Listings *listings, PadloomSynth *synth, OscTransport transport, double now_s)
{
    if (listings->count == 0 || now_s < listings->next_round_s)
        return;
    listings->next_round_s = now_s + round_interval_s;
    /* Backwards, so that finishing one listing does not start its client's next in the same round. */
    for (int i = listings->count - 1; i >= 0; i--) {
        Listing *listing = &listings->waiting[i];
        Replier replier = {transport, listing->client, 0};
        Step step = waits_behind_another(listings, i) ? STEP_HELD_UP : STEP_MADE;
        while (step == STEP_MADE && replier.cost_bytes < ROUND_COST_BYTES)
            step = listing->kind == LISTING_PATCHES ? step_through_patches(listing, &replier)
                                                    : step_through_parameters(listing, &replier, synth);
        if (step == STEP_LAST)
            take_out(listings, i);
    }
}

void listings_forget(Listings *listings, OscClient host)
{
    for (int i = listings->count - 1; i >= 0; i--)
        if (osc_client_shares_host(listings->waiting[i].client, host))
            take_out(listings, i);
}

void listings_clear(Listings *listings)
{
    while (listings->count > 0)
        release(&listings->waiting[--listings->count]);
}
