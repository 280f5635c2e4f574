#include "tables/supply.h"

#include <stdlib.h>

#include "dsp/random.h"
#include "tables/partials.h"
#include "tables/resonance.h"

void supply_set_keyboard(Supply *supply, float low_pitch, float high_pitch)
{
    const LayerValues *values = &supply->recipe->values;
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        int anchor =
            list_length(values->lists[P_PAD_ANCHORS]) > 0 ? partials_anchor(values, zone_hz(zone)) : 0;
        atomic_store_explicit(&supply->set.anchors[zone], (unsigned char)anchor, memory_order_relaxed);
        supply->is_on_keyboard[zone] = false;
    }
    int per_octave = (int)values->numbers[P_PAD_ZONES];
    for (int key = zone_nearest(low_pitch, 12); key <= zone_nearest(high_pitch, 12); key++)
        supply->is_on_keyboard[table_set_zone(&supply->set, clamp(zone_pitch(key), low_pitch, high_pitch),
                                              per_octave)] = true;
}

int supply_keyboard_zones(const Supply *supply)
{
    int count = 0;
    for (int zone = 0; zone < ZONE_COUNT; zone++)
        count += supply->is_on_keyboard[zone];
    return count;
}

uint32_t supply_size_frames(const Supply *supply, uint32_t max_size_frames)
{
    uint32_t size_frames = (uint32_t)supply->recipe->values.numbers[P_PAD_TABLE_SIZE];
    return size_frames < max_size_frames ? size_frames : max_size_frames;
}

uint64_t supply_key(const Supply *supply, uint32_t max_size_frames)
{
    float numbers[MODULATION_FLOATS];
    memcpy(numbers, &supply->modulation, sizeof numbers);
    uint64_t hash = (supply->store_key ^ supply->recipe->hash) + supply_size_frames(supply, max_size_frames);
    return recipe_hash_floats(hash, numbers, MODULATION_FLOATS);
}

uint64_t supply_table_key(const Supply *supply, int zone)
{
    return random_mix(supply->key + zone) | 1;
}

static bool is_played(const Supply *supply, int zone)
{
    return atomic_load_explicit(&supply->set.slots[zone].voices, memory_order_relaxed) > 0;
}

static void replace_offer(TableSet *set, int zone, Table *offer)
{
    Table *untaken = atomic_exchange(&set->slots[zone].offered, offer);
    if (untaken != slot_withdrawal(&set->slots[zone]))
        table_release(untaken);
    atomic_store(&set->has_offers, true);
}

static void withdraw(Supply *supply, int zone)
{
    replace_offer(&supply->set, zone, slot_withdrawal(&supply->set.slots[zone]));
    supply->zones[zone].key = 0;
}

void supply_retire(Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        supply->is_on_keyboard[zone] = false;
        if (supply->zones[zone].key && !is_played(supply, zone))
            withdraw(supply, zone);
    }
}

void supply_refresh(Supply *supply, uint32_t max_size_frames)
{
    float numbers[MODULATION_FLOATS];
    for (int i = 0; i < MODULATION_FLOATS; i++)
        numbers[i] =
            atomic_load_explicit(&supply->set.modulation[i], memory_order_relaxed) + 0.0F; /* no -0 */
    memcpy(&supply->modulation, numbers, sizeof numbers);
    if (recipe_is_of_cycles(&supply->recipe->values))
        supply->modulation.bandwidth_octaves = supply->modulation.bandwidth_key_track = 0;
    if (!resonance_is_used(&supply->recipe->values) && !resonance_is_used(&supply->recipe->second))
        supply->modulation.resonance_octaves = supply->modulation.resonance_width_octaves = 0;
    atomic_store_explicit(&supply->set.zones_per_octave, (int)supply->recipe->values.numbers[P_PAD_ZONES],
                          memory_order_relaxed);
    supply->size_frames = supply_size_frames(supply, max_size_frames);
    supply->key = supply_key(supply, max_size_frames);

    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        uint64_t key = supply->zones[zone].key;
        if (!key || key == supply_table_key(supply, zone) || supply->is_on_keyboard[zone] ||
            is_played(supply, zone))
            continue;
        withdraw(supply, zone);
    }
}

Urgency supply_urgency(const Supply *supply, int zone)
{
    bool played = is_played(supply, zone);
    if ((!played && !supply->is_on_keyboard[zone]) ||
        supply->zones[zone].key == supply_table_key(supply, zone))
        return URGENCY_NONE;
    if (!played)
        return URGENCY_KEYBOARD + (Urgency)supply->is_spare * ZONE_COUNT +
               abs(zone - atomic_load_explicit(&supply->set.last_zone, memory_order_relaxed));
    /* Longest-waiting first, so that under a stream of edits every held key has its turn. */
    return supply->zones[zone].key ? URGENCY_PLAYED + supply->zones[zone].serial : URGENCY_SILENT;
}

void supply_offer(Supply *supply, int zone, Table *table)
{
    table_retain(table);
    replace_offer(&supply->set, zone, table);
}

void supply_free(Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        table_release(supply->set.slots[zone].current);
        replace_offer(&supply->set, zone, NULL);
    }
    recipe_release(supply->recipe);
    free(supply);
}
