#include "tables/table_set.h"

int table_set_zone(const TableSet *set, float pitch, int zones_per_octave)
{
    int zone = zone_nearest(pitch, zones_per_octave), own = zone_nearest(pitch, 12);
    int anchor = atomic_load_explicit(&set->anchors[own], memory_order_relaxed);
    while (zone != own && atomic_load_explicit(&set->anchors[zone], memory_order_relaxed) != anchor)
        zone += zone < own ? 1 : -1;
    return zone;
}

int table_set_anchored_zone(const TableSet *set, float pitch, int zones_per_octave)
{
    int below = zone_nearest(pitch - 0.5F / SEMITONES_PER_OCTAVE, 12);
    float turn = atomic_load_explicit(&set->turns[below], memory_order_relaxed);
    return table_set_zone(set, zone_pitch(below + (pitch > turn)), zones_per_octave);
}

void table_set_enter(TableSet *set, int zone)
{
    atomic_store_explicit(&set->last_zone, zone, memory_order_relaxed);
    if (atomic_fetch_add_explicit(&set->slots[zone].voices, 1, memory_order_relaxed) == 0)
        atomic_store_explicit(&set->has_requests, true, memory_order_release);
}

void table_set_leave(TableSet *set, int zone)
{
    atomic_fetch_sub_explicit(&set->slots[zone].voices, 1, memory_order_relaxed);
}

bool table_set_modulate(TableSet *set, const TableModulation *modulation)
{
    float numbers[MODULATION_FLOATS];
    memcpy(numbers, modulation, sizeof numbers);
    bool is_changed = false;
    for (int i = 0; i < MODULATION_FLOATS; i++) {
        is_changed |= atomic_load_explicit(&set->modulation[i], memory_order_relaxed) != numbers[i];
        atomic_store_explicit(&set->modulation[i], numbers[i], memory_order_relaxed);
    }
    if (is_changed)
        atomic_store_explicit(&set->has_requests, true, memory_order_release);
    return is_changed;
}

void table_set_collect(TableSet *set)
{
    if (!atomic_load_explicit(&set->has_offers, memory_order_relaxed))
        return;
    atomic_exchange(&set->has_offers, false);
    for (ZoneSlot *slot = set->slots; slot < set->slots + ZONE_COUNT; slot++) {
        Table *offered = atomic_load(&slot->offered) ? atomic_exchange(&slot->offered, NULL) : NULL;
        if (offered) {
            table_release(slot->current);
            slot->current = offered == slot_withdrawal(slot) ? NULL : offered;
            /* In a virtual machine a core's first read of a page is slow. Better now than under a chord. */
            if (slot->current)
                (void)*(volatile const float *)slot->current->frames;
        }
    }
}
