#include "export/sfz.h"

#include "base/number.h"
#include "engine/mix/instrument.h"
#include "engine/voice/note.h"

static void write_opcode(FILE *out, const char *name, float value)
{
    fprintf(out, "%s=%s\n", name, number_text(roundf(value * 1000) / 1000).text);
}

void sfz_write_group(FILE *out, const float *params, float patch_volume_db)
{
    static const char *const filter_names[FILTER_TYPES_COUNT] = {
        [FILTER_LOWPASS] = "lpf_2p", [FILTER_HIGHPASS] = "hpf_2p", [FILTER_BANDPASS] = "bpf_2p",
        [FILTER_NOTCH] = "brf_2p",   [FILTER_LOWPASS1] = "lpf_1p", [FILTER_HIGHPASS1] = "hpf_1p"};
    fprintf(out, "<group>\nloop_mode=loop_continuous\n");
    write_opcode(out, "lovel", params[P_LAYER_VELOCITY_LOW]);
    write_opcode(out, "hivel", params[P_LAYER_VELOCITY_HIGH]);
    write_opcode(out, "volume", params[P_AMP_VOLUME] + patch_volume_db);
    write_opcode(out, "pan", 100 * params[P_AMP_PAN]);
    write_opcode(out, "amp_veltrack", 100 * params[P_AMP_VELOCITY]);
    write_opcode(out, "pitch_keytrack", roundf(100 * params[P_PITCH_KEY_TRACK]));
    write_opcode(out, "ampeg_attack", params[P_AMP_ENV_ATTACK]);
    write_opcode(out, "ampeg_decay", params[P_AMP_ENV_DECAY]);
    write_opcode(out, "ampeg_sustain", 100 * params[P_AMP_ENV_SUSTAIN]);
    write_opcode(out, "ampeg_release", params[P_AMP_ENV_RELEASE]);
    const char *filter = filter_names[(int)params[P_FILTER_TYPE]];
    if (filter) {
        fprintf(out, "fil_type=%s\nfil_keycenter=%d\n", filter, REFERENCE_KEY);
        write_opcode(out, "cutoff", params[P_FILTER_CUTOFF]);
        write_opcode(out, "resonance", max_of(0, 20 * log10f(params[P_FILTER_Q])));
        write_opcode(out, "fil_keytrack", roundf(100 * params[P_FILTER_KEY_TRACK]));
    }
}

void sfz_write_region(FILE *out, const float *params, const SfzRegion *region)
{
    /* The centre is the key that needs the least retuning. */
    int centre = region->low_key;
    long cents = INT32_MAX;
    for (int key = region->low_key; key <= region->high_key; key++) {
        long off = lround(CENTS_PER_OCTAVE *
                          (layer_pitch(params, key_pitch(key)) - log2(region->table_hz / REFERENCE_HZ)));
        if (off * (double)off < cents * (double)cents) {
            centre = key;
            cents = off;
        }
    }
    fprintf(out,
            "<region> lokey=%d hikey=%d pitch_keycenter=%d transpose=%ld tune=%ld loop_start=0 loop_end=%u "
            "offset_random=%u sample=%s\n",
            region->low_key, region->high_key, centre, cents / 100, cents % 100, region->frames - 1,
            region->frames - 1, region->sample);
}
