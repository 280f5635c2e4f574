#include "tables/supply.h"

#include <stdlib.h>

#include "dsp/random.h"
#include "tables/partials.h"
#include "tables/resonance.h"

/* Between a semitone and the next: half way between their anchors, or if they have the same, themselves. */
static float anchor_turn(const LayerValues *values, int zone)
{
    const NumberList *anchors = values->lists[P_PAD_ANCHORS];
    bool has_any = list_length(anchors) > 0;
    double low_hz = has_any ? anchors->values[partials_anchor(values, zone_hz(zone))] : 0;
    double high_hz = has_any ? anchors->values[partials_anchor(values, zone_hz(zone + 1))] : 0;
    double squared = low_hz != high_hz ? low_hz * high_hz : zone_hz(zone) * zone_hz(zone + 1);
    return (float)log2(sqrt(squared) / REFERENCE_HZ);
}

void supply_set_keyboard(Supply *supply, float low_pitch, float high_pitch)
{
    const LayerValues *values = &supply->recipe->values;
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        int anchor =
            list_length(values->lists[P_PAD_ANCHORS]) > 0 ? partials_anchor(values, zone_hz(zone)) : 0;
        atomic_store_explicit(&supply->set.anchors[zone], (unsigned char)anchor, memory_order_relaxed);
        atomic_store_explicit(&supply->set.turns[zone], anchor_turn(values, zone), memory_order_relaxed);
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
    uint32_t size_frames =
        supply->is_retired ? supply->size_frames : (uint32_t)supply->recipe->values.numbers[P_PAD_TABLE_SIZE];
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
    return supply_table_key_at(supply, zone, supply->size_frames);
}

uint64_t supply_table_key_at(const Supply *supply, int zone, uint32_t size_frames)
{
    uint64_t key = size_frames == supply->size_frames ? supply->key : supply_key(supply, size_frames);
    return random_mix(key + zone) | 1;
}

bool supply_is_played(const Supply *supply, int zone)
{
    return atomic_load_explicit(&supply->set.slots[zone].voices, memory_order_relaxed) > 0;
}

static void replace_offer(Supply *supply, int zone, Table *offer)
{
    ZoneSlot *slot = &supply->set.slots[zone];
    Table *untaken = atomic_exchange(&slot->offered, offer);
    if (!untaken)
        supply->zones[zone].leaving_key = supply->zones[zone].table ? supply->zones[zone].key : 0;
    else if (untaken != slot_withdrawal(slot))
        table_release(untaken);
    supply->zones[zone].table = offer == slot_withdrawal(slot) ? NULL : offer;
    atomic_store(&supply->set.has_offers, true);
}

void supply_withdraw(Supply *supply, int zone)
{
    replace_offer(supply, zone, slot_withdrawal(&supply->set.slots[zone]));
    supply->zones[zone].key = supply->zones[zone].stands_in_for = 0;
}

void supply_retire(Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        supply->is_on_keyboard[zone] = false;
        if (supply->zones[zone].key && !supply_is_played(supply, zone))
            supply_withdraw(supply, zone);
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
            supply_is_played(supply, zone))
            continue;
        supply_withdraw(supply, zone);
    }
}

Urgency supply_keyboard_urgency(const Supply *supply, int zone)
{
    return URGENCY_KEYBOARD + 1 + (Urgency)supply->is_spare * ZONE_COUNT +
           abs(zone - atomic_load_explicit(&supply->set.last_zone, memory_order_relaxed));
}

Urgency supply_urgency(const Supply *supply, int zone)
{
    bool played = supply_is_played(supply, zone);
    if (!played && !supply->is_on_keyboard[zone])
        return URGENCY_NONE;
    uint64_t key = supply_table_key(supply, zone);
    if (supply->zones[zone].key == key)
        return URGENCY_NONE;
    if (!played)
        return supply_keyboard_urgency(supply, zone);
    if (supply->zones[zone].stands_in_for == key)
        return URGENCY_KEYBOARD;
    /* Longest-waiting first, so that under a stream of edits every held key has its turn. */
    return supply->zones[zone].key ? URGENCY_PLAYED + supply->zones[zone].serial : URGENCY_SILENT;
}

void supply_offer(Supply *supply, int zone, Table *table)
{
    table_retain(table);
    replace_offer(supply, zone, table);
}

void supply_free(Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        table_release(supply->set.slots[zone].current);
        replace_offer(supply, zone, NULL);
    }
    recipe_release(supply->recipe);
    free(supply);
}
