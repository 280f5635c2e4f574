#include "engine/modulation/table_modulation.h"

#include "engine/modulation/routes.h"

bool tables_follow_controllers(Engine *engine, Layer *layer)
{
    const Part *part = layer->instrument->part;
    int setting = (int)part->controls.value[P_PART_CHANNEL];
    const Channel *channel = &engine->channels[setting == CHANNEL_ALL ? OMNI_CHANNEL : setting - CHANNEL_1];
    TableModulation modulation = routes_modulate_tables(layer, channel, &layer->instrument->latest);
    layer->modulated_epoch = engine->timing.epoch;
    bool has_changed = table_set_modulate(layer->tables, &modulation);
    for (int i = 0; i < MAX_OSCILLATORS && layer->oscillators[0]; i++)
        has_changed |=
            layer->oscillators[i] && table_set_modulate(layer->oscillators[i]->tables, &modulation);
    return has_changed;
}
