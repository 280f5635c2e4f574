#include "support/busy.h"
#include <string.h>

const char busy_settings[] =
    "master/polyphony=40; master/volume=6; bend_range=14;"
    "pad/table_size=16384; pad/wave=saw; amp_env/attack=0.013; amp_env/decay=0.05; amp_env/sustain=0.6;"
    "filter/type=lowpass; filter/q=3; filter_env/depth=2; pitch_env/depth=900; pitch_env/decay=0.04;"
    "amp_lfo/depth=3; amp_lfo/shape=sample_hold; filter_lfo/depth=1; filter_lfo/start=continuous;"
    "pitch_lfo/depth=20; pitch_lfo/delay=0.02; pitch_lfo/random_rate=1;"
    "layer/2/pad/table_size=8192; layer/2/amp/width=0.5; layer/2/amp_env/points=0 0.5, 0.011 1, 0.02 0, 0.03 "
    "0;"
    "layer/2/amp_env/attack_scale=1.5; layer/2/amp_env/release_scale=0.7;"
    "layer/2/amp_env/sustain_point=3; layer/2/filter/type=formant; layer/2/filter/stages=2;"
    "layer/2/filter_lfo/depth=2; layer/2/pad/vowel=a; layer/2/punch/level=6; layer/2/pitch/offset=3; "
    "filter/stages=3;"
    "route/1/source=pressure; route/1/target=filter/cutoff; route/1/amount=2;"
    "route/2/source=wheel; route/2/target=pad/bandwidth; route/2/amount=1; route/2/layer=2;"
    "part/1/channel=all; part/2/channel=2; part/2/play/mode=legato; part/2/play/portamento=on;"
    "part/2/pad/table_size=4096; part/2/pad/shaper=tanh;"
    "part/2/velocity_curve=0.7; part/2/velocity_offset=-0.1; part/2/detune=31;"
    "part/2/key_low=45; part/2/transpose=3; key_limit=9; layer/2/range/choke=1; layer/2/range/key_high=70;"
    "layer/3/source=add; layer/3/range/key_low=64; layer/3/amp/volume=-6; layer/3/add/1/wave=saw;"
    "layer/3/envelope_step=0.0007; layer/3/fade_in=0.002; layer/3/add/1/modulator/level_random=2;"
    "layer/3/add/1/pitch_env/depth=700; layer/3/add/1/pitch_env/decay=0.01; "
    "layer/3/add/1/modulator/steady=on;"
    "layer/3/add/1/filter/type=lowpass; layer/3/add/1/filter/lag=0.01; layer/3/add/1/filter/surge=on;"
    "layer/3/add/1/filter_env/depth=2; layer/2/fade_in=0.001; layer/2/pad/anchors_kept=on;"
    "layer/3/add/1/unison/count=3; layer/3/add/1/modulator/type=frequency; layer/3/add/2/delay=0.01;"
    "layer/3/add/2/modulator/type=pulse; layer/3/add/2/modulator/from=1; layer/3/add/2/filter/type=formant;"
    "layer/3/add/3/signal=pink; layer/3/add/3/bypass_filter=on; layer/3/add/3/amp_env/sustain=0;"
    "layer/4/source=sub; layer/4/range/key_low=70; layer/4/range/key_high=76; layer/4/amp/volume=-9;"
    "layer/4/sub/harmonics=1 1 0 1 1 1 1 1 1 1; layer/4/sub/bandwidth_env/depth=3; layer/4/sub/stages=3;"
    "layer/4/sub/positions=stiff; layer/4/sub/position_amount=0.01; layer/4/pitch_lfo/depth=30;"
    "layer/5/source=paf; layer/5/range/key_low=72; layer/5/range/key_high=79; layer/5/amp/volume=-9;"
    "layer/5/paf/formants=2; layer/5/paf/center_lfo=1; layer/5/paf/bandwidth_env=2; layer/5/paf/shift=40;"
    "layer/6/source=wave; layer/6/range/key_low=67; layer/6/range/key_high=73; layer/6/amp/volume=-9;"
    "layer/6/wave/2/wave=saw; layer/6/wave/mix_env=1; layer/6/wave/modulator/wave=second;"
    "layer/6/wave/modulator/index=1; layer/6/wave/shaper/mode=unipolar; layer/6/pitch_env/depth=700;"
    "layer/6/wave/1/wave=custom; layer/6/wave/1/position=0.3; layer/6/wave/1/table=" SMALL_WAVETABLE ";"
    "route/9/source=lfo1; route/9/target=wave/1/position; route/9/amount=0.6; route/9/layer=6;"
    "fx/1/preset=ensemble; fx/2/preset=warm; fx/2/mix=0.5; fx/2/route=wet_to_next; fx/3/preset=room;"
    "layer/2/output=fx2; part/2/fx/1/preset=vowels; part/2/fx/3/preset=talker; insert/1/preset=swirl;"
    "insert/1/part=2; insert/2/preset=loudness; send/1/preset=slapback; send/1/send2=0.5;"
    "send/2/preset=vintage; send/2/reverb/algorithm=detuned_combs; send/2/mix=0.2; send1=0.3;"
    "offset/cutoff=0.3; offset/attack=-0.5; offset/release=0.2; offset/macro1=0.2; offset/reverb=-0.1;"
    "master/match_levels=on; patch/match_gain=-2;"
    "master/tempo=233.3; part/3/channel=2; part/3/pad/table_size=4096; part/3/seq/mode=steps;"
    "part/3/seq/step=1/7; part/3/seq/notes=C4 . G4 - Eb4; part/3/seq/gates=0.4 1.3; part/3/seq/swing=0.6;"
    "part/4/channel=1; part/4/pad/table_size=4096; part/4/seq/mode=arpeggio; part/4/seq/order=random;"
    "part/4/seq/octaves=2; part/4/seq/latch=on; part/4/seq/velocities=90 50 70;"
    "pad/morph_wave=square; pad/morph_bandwidth=60; route/3/source=pressure; route/3/target=pad/morph;"
    "route/3/amount=1; route/4/source=lfo1; route/4/target=pad/morph; route/4/amount=0.5; route/4/via=env1;"
    "mod_lfo/1/points=1 1, 2 -1; mod_lfo/1/rate=13; mod_lfo/1/random_rate=1; mod_env/1/sustain=0.5;"
    "route/5/source=lfo2; route/5/target=fx/1/mix; route/5/amount=-0.4; mod_lfo/2/start=continuous;"
    "mod_lfo/2/sync=0.5; route/6/source=env2; route/6/target=fx/3/reverb/decay; route/6/amount=1;"
    "route/7/source=macro1; route/7/target=add/1/unison/spread; route/7/amount=50; route/7/curve=0.5;"
    "route/8/source=release_velocity; route/8/target=amp_env/release; route/8/amount=-1;"
    "route/33/source=macro2; route/33/target=mod_lfo/1/rate; route/33/amount=1; master/macro_cc=21 22;"
    "play/repeat=ring; tuning/scale=150 420 700; bind/1/target=filter/q; bind/1/number=20; bind/1/range=1 4";

void busy_message(Random *random, uint8_t bytes[3])
{
    static const uint8_t kinds[] = {0x90, 0x90, 0x90, 0x90, 0x80, 0x80, 0xA0, 0xB0, 0xB0, 0xD0, 0xE0};
    static const uint8_t controllers[] = {1,   5,   7,   10, 11, 64, 64, 65, 71, 74, 75, 77,  84, 121,
                                          123, 126, 127, 20, 39, 66, 67, 6,  96, 91, 93, 120, 21, 22};
    uint64_t draw = random_next(random);
    bytes[0] = kinds[draw % sizeof kinds] | (draw >> 8 & 1);
    bytes[1] = 40 + 3 * (draw >> 16 & 15);
    bytes[2] = draw >> 24 & 127;
    if ((bytes[0] & 0xF0) == 0xB0)
        bytes[1] = controllers[(draw >> 32) % sizeof controllers];
    if ((draw >> 40) % 32 == 0) /* selects NRPN 0/3, the part's pan */
        memcpy(bytes, (uint8_t[]){0xB0, 98 + (draw >> 8 & 1), draw >> 8 & 1 ? 0 : 3}, 3);
}
