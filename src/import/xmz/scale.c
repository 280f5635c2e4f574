/* The scale, the keyboard map and the reference note. The programs lay these out unlike Scala: with no map
 * the scale starts on the reference note, and with one the middle key is as many degrees from the reference
 * pitch as there are sounding keys between the two. */
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "import/xmz/session.h"
#include "import/xmz/translate.h"

enum { TOP_KEY = 127, MOST_DEGREES = 128, MOST_MAP_KEYS = 128 };

double xmz_degree_cents(const Scale *scale, int degree)
{
    if (scale->count == 0)
        return 100.0 * degree;
    int step = (degree % scale->count + scale->count) % scale->count,
        periods = (degree - step) / scale->count;
    return (double)periods * scale->cents[scale->count - 1] + (step > 0 ? scale->cents[step - 1] : 0);
}

/* What is stored as `cents` is a ratio. */
static double ratio_in(const XizNode *degree)
{
    float ratio = 0;
    int denominator = xiz_integer(degree, "denominator", 0, 0, INT32_MAX);
    if (denominator > 0)
        return (double)xiz_integer(degree, "numerator", 0, 0, INT32_MAX) / denominator;
    xiz_real(degree, "cents", &ratio);
    return ratio;
}

static bool read_degrees(const char *name, const XizNode *octave, Scale *scale, const Reporter *reporter)
{
    scale->count = octave ? xiz_integer(octave, "octave_size", 12, 0, INT32_MAX) : 0;
    if (octave && (scale->count < 1 || scale->count > MOST_DEGREES)) {
        report(reporter, name, xiz_line(octave), "a scale has 1 to %d degrees, not %d", MOST_DEGREES,
               scale->count);
        return false;
    }
    for (int i = 0; i < scale->count; i++) {
        const XizNode *degree = xiz_block_at(octave, "DEGREE", i);
        double ratio = ratio_in(degree);
        if (!(ratio > 1e-9 && ratio < 1e9)) {
            report(reporter, name, xiz_line(degree ? degree : octave),
                   "degree %d of the scale has no usable pitch", i + 1);
            return false;
        }
        scale->cents[i] = (float)(round(1200e3 * log2(ratio)) / 1e3);
    }
    return true;
}

static float degree_on(const KeyMap *map, int key, int *repeats)
{
    int steps = key - map->middle_key, place = (steps % map->count + map->count) % map->count;
    *repeats = (steps - place) / map->count;
    return map->degrees[place];
}

/* From the reference pitch to the middle key's degree 0. */
static double root_cents(const WholeTuning *tuning)
{
    const KeyMap *map = &tuning->map;
    int distance = map->reference_key - map->middle_key, degrees = 0;
    for (int i = 0; i < abs(distance); i++)
        degrees += map->degrees[i % map->count] != UNMAPPED;
    return (distance < 0 ? 1 : -1) * xmz_degree_cents(&tuning->scale, degrees);
}

/* Returns the reference key's pitch over the stored one. A shift moves the degrees under the keys, and
 * the root keeps its pitch. */
static double read_map(const XizNode *block, const XizNode *mapping, int shift, WholeTuning *tuning)
{
    KeyMap *map = &tuning->map;
    const Scale *scale = &tuning->scale;
    int period = scale->count > 0 ? scale->count : 12;
    map->first_key = (int)xiz_par(block, "first_key", 0);
    map->last_key = (int)xiz_par(block, "last_key", TOP_KEY);
    map->middle_key = (int)xiz_par(block, "middle_note", 60);
    map->count = xiz_integer(mapping, "map_size", 12, 1, MOST_MAP_KEYS);
    shift = (shift % period + period) % period;
    for (int i = 0; i < map->count; i++) {
        int degree = xiz_integer(xiz_block_at(mapping, "KEYMAP", i), "degree", i, UNMAPPED, TOP_KEY);
        map->degrees[i] = (float)(degree == UNMAPPED ? UNMAPPED : degree + shift);
    }
    double root = root_cents(tuning) - xmz_degree_cents(scale, shift);
    for (int tried = 0; tried <= 2 * TOP_KEY; tried++) { /* outwards, for the nearest key that sounds */
        int key = map->reference_key + (tried % 2 ? -1 : 1) * ((tried + 1) / 2), repeats = 0;
        float degree = key >= 0 && key <= TOP_KEY ? degree_on(map, key, &repeats) : UNMAPPED;
        if (degree != UNMAPPED) {
            map->reference_key = key;
            return root + xmz_degree_cents(scale, (int)degree + repeats * period);
        }
    }
    return 0;
}

bool xmz_read_scale(const char *name, const XizFile *file, WholeTuning *tuning, const Reporter *reporter)
{
    const XizNode *top = file->scale, *block = xiz_block(top, "SCALE"),
                  *mapping = xiz_block(block, "KEYBOARD_MAPPING");
    KeyMap *map = &tuning->map;
    whole_tuning_reset(tuning);
    tuning->is_inverted = xiz_flag(top, "invert_up_down", false);
    tuning->invert_center = (int)xiz_par(top, "invert_up_down_center", tuning->invert_center);
    map->reference_key = (int)xiz_par(top, "a_note", map->reference_key);
    xiz_real(top, "a_freq", &map->reference_hz);
    double cents = xiz_par(top, "global_fine_detune", CENTRE) - CENTRE;

    if (xiz_flag(top, "enabled", false)) {
        if (!read_degrees(name, xiz_block(block, "OCTAVE"), &tuning->scale, reporter))
            return false;
        const char *comment = xiz_text(top, "comment");
        snprintf(tuning->scale.description, sizeof tuning->scale.description, "%s%s%s", xiz_text(top, "name"),
                 *comment && *xiz_text(top, "name") ? ": " : "", comment);
        utf8_trim(tuning->scale.description);
        utf8_make_printable(tuning->scale.description);
        int shift = (int)xiz_par(block, "scale_shift", CENTRE) - CENTRE;
        if (xiz_par(mapping, "mapping_enabled", 0) > 0 && xiz_par(mapping, "map_size", 12) > 0) {
            cents += read_map(block, mapping, shift, tuning);
        } else {
            map->middle_key = map->reference_key;
            tuning->shift = -shift;
        }
    } else if (!file->session) {
        report_warning(reporter, name, xiz_line(top),
                       "the scale was saved switched off, so the tuning is equal temperament");
    }

    double hz = map->reference_hz * exp2(cents / 1200);
    map->reference_hz = (float)fmin(fmax(hz, LOWEST_REFERENCE_HZ), HIGHEST_REFERENCE_HZ);
    if (!(hz >= LOWEST_REFERENCE_HZ && hz <= HIGHEST_REFERENCE_HZ))
        report_warning(reporter, name, xiz_line(top), "the reference pitch is limited to %d Hz",
                       (int)map->reference_hz);
    return true;
}
