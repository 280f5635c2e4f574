#include "capture/summary.h"

#include "capture/units.h"

typedef struct {
    char text[32];
} KeyName;

static KeyName name_of(int key)
{
    static const char *const names[] = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    KeyName name;
    snprintf(name.text, sizeof name.text, "%s%d (key %d)", names[key % 12], key / 12 - 1, key);
    return name;
}

static double energy_of(const Bands *bands, BandKind kind)
{
    double energy = 0;
    for (int band = 0; band < BANDS; band++)
        for (int cell = 0; cell < bands->cells.count; cell++)
            energy += bands->power[kind][band][cell] * cell_length_s(&bands->cells, cell);
    return energy;
}

static void write_sound(FILE *out, const char *prefix, const Analysis *analysis)
{
    static const char *const classes[] = {"harmonic", "not harmonic", "of a chord", "in noise"};
    const Pitch *pitch = &analysis->pitch;
    const Groups *groups = &analysis->groups;
    int key = analysis_key(analysis);
    if (pitch->class != SOUND_NOISE)
        fprintf(out, "%spitch: %s, %.2f Hz, %+.1f cents from concert pitch\n", prefix, name_of(key).text,
                pitch->note_hz, round(1000 * (key_of_hz(pitch->note_hz) - key)) / 10 + 0.0);
    if (groups->at[0].kind != OF_TONES)
        return;
    fprintf(out, "%spartials: %d, %s, with a bandwidth of %.1f cents\n", prefix, analysis->tones.count,
            pitch->series.stiffness > 0 ? "stretched as on a string" : classes[pitch->class],
            tones_bandwidth_cents(&analysis->tones, pitch));
    if (groups->at[groups->count - 1].kind == OF_NOISE)
        fprintf(out, "%snoise: %+.0f dB against the partials\n", prefix,
                power_db(energy_of(&analysis->bands, OF_NOISE)) -
                    power_db(energy_of(&analysis->bands, OF_TONES)));
    if (analysis->vibrato.depth_cents > 0)
        fprintf(out, "%svibrato: %.0f cents at %.1f Hz\n", prefix, analysis->vibrato.depth_cents,
                analysis->vibrato.rate_hz);
}

void summary_write(FILE *out, const char *prefix, const Analysis *analysis)
{
    const Extent *extent = &analysis->extent;
    fprintf(out, "%snote: from %.2f s to %.2f s", prefix, extent->start_s, extent->end_s);
    if (extent->release_s < extent->end_s)
        fprintf(out, ", released at %.2f s", extent->release_s);
    fputc('\n', out);
    write_sound(out, prefix, analysis);
    fprintf(out, "%spatch: %d layer%s; it %s\n", prefix, analysis->groups.count,
            analysis->groups.count > 1 ? "s" : "",
            analysis->groups.sustains           ? "sustains while the key is held"
            : extent->release_s < extent->end_s ? "dies away, and is damped at key-up"
                                                : "dies away, and rings on after key-up");
}

void summary_report(const Analysis *analysis, bool is_key_given, bool keeps_formants, const char *file,
                    const Reporter *reporter)
{
    SoundClass class = analysis->pitch.class;
    KeyName key = name_of(analysis_key(analysis));
    if (class == SOUND_CHORD || class == SOUND_NOISE)
        report_notice(
            reporter, file, 0, "this is %s, so the patch is a texture, which %s plays as it was recorded",
            class == SOUND_CHORD ? "a chord and not one note" : "noise with no clear pitch", key.text);
    if (class == SOUND_INHARMONIC && !is_key_given)
        report_notice(
            reporter, file, 0,
            "the partials are not harmonic, so the pitch is uncertain; if it is not %s, give the key",
            key.text);
    if (keeps_formants && (class == SOUND_INHARMONIC || class == SOUND_CHORD))
        report_notice(reporter, file, 0,
                      "only a harmonic note can keep its formants; these partials follow the keys");
    if (analysis->extent.has_others)
        report_notice(reporter, file, 0, "there is more than one note; the loudest was taken");
}
