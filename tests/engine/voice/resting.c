/* Plans that are kept, and voices that rest, sound as if all were worked out afresh at every tick. */
#include <math.h>

#include "base/memory.h"
#include "control/synth.h"
#include "dsp/random.h"
#include "engine/state.h"
#include "support/busy.h"
#include "support/player.h"

#define BRIEF                                                                                           \
    "pad/wave=saw; pad/table_size=4096; amp_env/decay=0.01; amp_env/sustain=0.7; amp_env/release=0.05;" \
    "filter_env/decay=0.01; pitch_env/decay=0.01; filter/type=lowpass; filter/cutoff=900;"              \
    "filter/key_track=0.5; macro/1/value=0;"

static const char *const patches[] = {
    BRIEF,
    BRIEF "pitch_lfo/depth=20; filter_lfo/depth=1; filter_lfo/sync=0.25; amp/width=0.5; amp/random_pan=1",
    BRIEF "amp_lfo/depth=3; amp_lfo/start=continuous; route/1/source=key; route/1/target=amp_lfo/rate;"
          "route/1/amount=1; route/2/source=pressure; route/2/target=filter/q; route/2/amount=2",
    BRIEF
    "route/1/source=key; route/1/target=amp/pan; route/1/amount=0.5; route/2/source=pressure;"
    "route/2/target=amp/volume; route/2/amount=6; route/3/source=velocity; route/3/target=amp_env/sustain;"
    "route/3/amount=-0.4; route/4/source=macro1; route/4/target=amp/pan; route/4/amount=-0.6;"
    "route/5/source=random; route/5/target=pitch/fine; route/5/amount=30; route/6/source=pressure;"
    "route/6/target=amp_env/release; route/6/amount=1",
    BRIEF "route/1/source=lfo1; route/1/target=filter/cutoff; route/1/amount=1; mod_lfo/1/start=continuous;"
          "fx/1/preset=slapback; route/2/source=macro1; route/2/target=fx/1/mix; route/2/amount=0.5",
    BRIEF "pad/morph_wave=square; amp/width=0.7; route/1/source=lfo1; route/1/target=pad/morph;"
          "route/1/amount=0.5; pad/morph=0.5",
    BRIEF "play/mode=legato; play/portamento=on; play/portamento_time=0.03; filter/lag=0.003; "
          "filter/surge=on; punch/level=6",
    BRIEF "source=add; envelope_step=0.002; add/1/signal=wave; add/1/wave=saw; add/1/filter/type=lowpass;"
          "add/1/amp_env/decay=0.01; add/1/filter_env/decay=0.01; add/1/pitch_env/decay=0.01;"
          "add/1/amp_env/release=0.03; add/1/pitch/bend=2; add/1/filter/key_track=1",
};

static const char *const edits[] = {
    "filter/cutoff=2500",  "filter/cutoff=600",   "filter/type=highpass",
    "filter/type=lowpass", "filter/stages=2",     "filter/stages=1",
    "amp/width=0.2",       "amp_env/sustain=0.3", "amp_env/sustain=0.9",
    "pad/bandwidth=35",    "pad/bandwidth=10",    "master/tempo=150",
    "master/tempo=90",     "offset/cutoff=1",     "offset/cutoff=0",
    "offset/macro1=0.5",   "offset/macro1=0",     "macro/1/value=0.8",
    "macro/1/value=0",     "detune=20",           "tuning/reference_pitch=432",
    "midi/pan_depth=0.5",  "pitch/fine=-15",      "pitch_lfo/depth=0",
};

/* Each edit in turn; and between them a chord's key, or one of the busy test's messages on the first channel.
 * A key that follows an edit has the plan made before the tick that takes the edit up. */
static void act(Player *player, int count, Random random)
{
    uint8_t bytes[3];
    uint64_t draw = random_next(&random);
    busy_message(&random, bytes);
    bytes[0] &= 0xF0;
    if (count % 3 == 0)
        player_set(player, "%s", edits[count / 3 % COUNT_OF(edits)]);
    if (count % 3 == 2)
        player_send(player, bytes, bytes[0] == 0xD0 ? 2 : 3);
    else
        player_midi(player, (int[]){0x90, 0x90, 0x80, 0xA0}[draw % 4], 55 + 5 * (int)(draw / 4 % 3),
                    1 + bytes[2] % 127);
}

static int count_resting(const Player *player)
{
    const VoicePool *pool = &player->synth->sync->engine->pool;
    int count = 0;
    for (int i = 0; i < pool->in_use; i++)
        count += pool->voices[i]->rest.plan_serial == pool->voices[i]->layer->plan.serial;
    return count;
}

/* Returns how often a voice was found at rest. */
static int compare(const char *patch, uint64_t seed)
{
    enum { ACTS = IS_EMULATED ? 15 : 80, TICKS_BETWEEN = 75 };
    Player *calm = player_new(patch), *stirred = player_new(patch);
    Random random = seed;
    int rests = 0;
    for (int count = 0; count < ACTS; count++) {
        Random draw = random_next(&random);
        size_t late = draw % TICK_FRAMES;
        for (int which = 0; which < 2; which++) {
            Player *player = which ? stirred : calm;
            if (count % 10 == 0)
                player_press(player, 60 + count % 7);
            player_run_frames(player, late);
            act(player, count, draw);
            player_run_frames(player, TICK_FRAMES - late);
        }
        player_run_frames(calm, (size_t)TICKS_BETWEEN * TICK_FRAMES);
        for (int tick = 0; tick < TICKS_BETWEEN; tick++) {
            stirred->synth->sync->engine->timing.epoch++;
            player_run_frames(stirred, TICK_FRAMES);
        }
        rests += count_resting(calm);
    }
    for (int channel = LEFT; channel <= RIGHT; channel++) {
        float peak = 0, worst = 0;
        for (size_t i = 0; i < calm->frames; i++) {
            peak = max_of(peak, fabsf(stirred->channels[channel][i]));
            worst = max_of(worst, fabsf(calm->channels[channel][i] - stirred->channels[channel][i]));
        }
        assert_above(peak, 0.003);
        if (!(worst < 1e-4 * peak))
            fail_msg("seed %d differs by %.0f dB on: %s", (int)seed, 20 * log10f(worst / peak), patch);
    }
    player_free(calm);
    player_free(stirred);
    return rests;
}

TEST(resting_changes_no_sound_whatever_is_played_or_edited)
{
    for (size_t patch = 0; patch < COUNT_OF(patches); patch++) {
        int rests = 0;
        for (uint64_t seed = 1; seed <= (IS_EMULATED ? 1 : 3); seed++)
            rests += compare(patches[patch], 10 * patch + seed);
        assert_above(rests, 3);
    }
}

/* The planner knows these groups by their first and last rows. */
TEST(a_route_has_the_part_of_the_plan_made_again_that_its_target_is_in)
{
    static const struct {
        const char *start;
        unsigned part;
    } groups[] = {{"amp_env/", PLAN_ENVELOPE << ON_AMP},
                  {"filter_env/", PLAN_ENVELOPE << ON_FILTER},
                  {"pitch_env/", PLAN_ENVELOPE << ON_PITCH},
                  {"amp_lfo/", PLAN_LFOS},
                  {"filter_lfo/", PLAN_LFOS},
                  {"pitch_lfo/", PLAN_LFOS},
                  {"pitch/", PLAN_PITCH},
                  {"filter/q", PLAN_FILTER},
                  {"filter/gain", PLAN_FILTER},
                  {"filter/ceiling", PLAN_FILTER},
                  {"amp/pan", PLAN_AMPLIFIER}};
    for (size_t group = 0; group < COUNT_OF(groups); group++) {
        int found = 0;
        for (int item = 0; item < LAYER_PARAM_COUNT; item++) {
            const char *path = param_scopes[SCOPE_LAYER].specs[item].path;
            if (strncmp(path, groups[group].start, strlen(groups[group].start)) != 0)
                continue;
            assert_int_equal(plan_parts_reached_by(item), groups[group].part);
            found++;
        }
        assert_above(found, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resting_changes_no_sound_whatever_is_played_or_edited),
        cmocka_unit_test(a_route_has_the_part_of_the_plan_made_again_that_its_target_is_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
