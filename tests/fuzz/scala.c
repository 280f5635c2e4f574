/* A Scala scale, then after a form feed a keyboard map -> the pitch of every key. With no form feed, both
 * readers get the whole input. */
#include "formats/scala.h"

#include <math.h>
#include <string.h>

#include "control/settings/settings.h"
#include "engine/voice/tuning.h"
#include "fuzz/fuzz.h"

static void put(float *params, int item, float number)
{
    const ParamSpec *spec = param_spec((ParamAddress){SCOPE_MASTER, .item = item});
    REQUIRE(number >= spec->min && number <= spec->max);
    params[item] = number;
}

static NumberList *put_map(float *params, const KeyMap *map)
{
    REQUIRE(map->count >= 0 && map->count <= MAX_SCALE_DEGREES);
    const ListShape *shape = param_spec((ParamAddress){SCOPE_MASTER, .item = P_TUNING_MAP})->list;
    for (int i = 0; i < map->count; i++)
        REQUIRE(map->degrees[i] >= shape->min[0] && map->degrees[i] <= shape->max[0]);
    put(params, P_TUNING_FIRST_KEY, (float)map->first_key);
    put(params, P_TUNING_LAST_KEY, (float)map->last_key);
    put(params, P_TUNING_MIDDLE_KEY, (float)map->middle_key);
    put(params, P_TUNING_REFERENCE_KEY, (float)map->reference_key);
    put(params, P_TUNING_REFERENCE_PITCH, map->reference_hz);
    put(params, P_TUNING_MAP_PERIOD, (float)abs(map->period_degree));
    put(params, P_TUNING_MAP_FALLS, map->period_degree < 0);
    put(params, P_TUNING_MAP_OFFSET, (float)map->offset);
    return list_new(map->degrees, map->count);
}

/* Fills the map if the scale brings one. */
static NumberList *read_scale(const uint8_t *bytes, size_t size, KeyMap *map)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    Scale scale;
    if (!scale_parse("input", bytes, size, &scale, &reporter)) {
        REQUIRE(message_count > 0);
        return list_new(scale.cents, 0);
    }
    REQUIRE(memchr(scale.description, '\0', sizeof scale.description));
    REQUIRE(scale.count >= 0 && scale.count <= MAX_SCALE_DEGREES);
    for (int i = 0; i < scale.count; i++)
        REQUIRE(isfinite(scale.cents[i]));
    if (scale.reference_hz > 0)
        scale_lay_out(&scale, map);
    return list_new(scale.cents, scale.count);
}

static void read_map(const uint8_t *bytes, size_t size, KeyMap *map)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    KeyMap read;
    if (key_map_parse("input", bytes, size, &read, &reporter))
        *map = read;
    else
        REQUIRE(message_count > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const uint8_t *parting = memchr(bytes, '\f', size);
    size_t scale_size = parting ? (size_t)(parting - bytes) : size;
    size_t map_start = parting ? scale_size + 1 : 0;
    float *params = calloc(param_scopes[SCOPE_MASTER].spec_count, sizeof *params);
    REQUIRE(params);
    settings_numbers(&(Settings){0}, SCOPE_MASTER, 0, params);
    KeyMap keys = {.last_key = 127, .middle_key = 60, .reference_key = 69, .reference_hz = 440};
    NumberList *scale = read_scale(bytes, scale_size, &keys);
    read_map(bytes + map_start, size - map_start, &keys);
    NumberList *map = put_map(params, &keys);
    REQUIRE(scale && map);
    for (int key = 0; key < 128; key++) {
        float pitch = tuning_pitch(&(Tuning){params, scale, map}, key);
        REQUIRE(!isinf(pitch));
    }
    free(map);
    free(scale);
    free(params);
    return 0;
}
