/* The store's record of one layer: what its tables should be, and what it has been given.
 * Control and builder threads, under the shared lock. */
#pragma once

#include "tables/builder.h"
#include "tables/table_set.h"

/* The budget's working notes, for counting identical tables once. */
typedef struct {
    uint64_t key;
    bool is_counted[ZONE_COUNT];
    struct Supply *next;
} SupplyTally;

typedef struct Supply {
    TableSet set;       /* first, so that a set leads back to its supply */
    uint64_t store_key; /* of the rate and the seed */
    Recipe *recipe;
    TableModulation modulation;
    uint32_t size_frames;
    uint64_t key;                    /* of all the above */
    bool is_on_keyboard[ZONE_COUNT]; /* built before it is played */
    bool is_spare;                   /* as store_make_spare() tells */
    bool is_retired;                 /* its tables may shrink, but no longer grow */
    struct {
        uint64_t key;           /* of the table last offered; 0 for none */
        const Table *table;     /* that one, which the slot keeps alive */
        uint64_t stands_in_for; /* the key that was wanted, if it is shorter for want of room */
        uint64_t leaving_key;   /* of the audio thread's current one, until it takes the offer */
        uint64_t serial;
        bool is_building;
    } zones[ZONE_COUNT];
    SupplyTally tally;
    struct Supply *next;
} Supply;

/* How soon a table is needed: lower is sooner. */
typedef uint64_t Urgency;
#define URGENCY_SILENT ((Urgency)0)         /* a key is waiting for it */
#define URGENCY_PLAYED ((Urgency)1 << 60)   /* a key is sounding an older one */
#define URGENCY_KEYBOARD ((Urgency)2 << 60) /* it may be played */
#define URGENCY_NONE ((Urgency)3 << 60)

void supply_set_keyboard(Supply *supply, float low_pitch, float high_pitch);
int supply_keyboard_zones(const Supply *supply);

/* Empties the keyboard, and withdraws the tables that no note is playing. */
void supply_retire(Supply *supply);

/* Takes up the recipe, the audio thread's modulation and a cap on the size. Tables that this outdates
 * are withdrawn if nothing will replace them. */
void supply_refresh(Supply *supply, uint32_t max_size_frames);

/* What `size_frames` and `key` would be under a cap on the size. */
uint32_t supply_size_frames(const Supply *supply, uint32_t max_size_frames);
uint64_t supply_key(const Supply *supply, uint32_t max_size_frames);

uint64_t supply_table_key(const Supply *supply, int zone);
uint64_t supply_table_key_at(const Supply *supply, int zone, uint32_t size_frames);
bool supply_is_played(const Supply *supply, int zone);
Urgency supply_urgency(const Supply *supply, int zone);

/* What that is while the zone is wanted but not played. */
Urgency supply_keyboard_urgency(const Supply *supply, int zone);

/* Puts a table where the audio thread will find it. */
void supply_offer(Supply *supply, int zone, Table *table);

/* Voices keep the table that they have. */
void supply_withdraw(Supply *supply, int zone);

/* The audio thread must have finished with the set. */
void supply_free(Supply *supply);
