/* Every target: a route must change the sound, and change it just as setting the parameter would. */
#include <math.h>
#include <stdlib.h>

#include "support/busy.h"
#include "support/player.h"

#define ENVELOPE(name) \
    "@" name "/attack=0.02; @" name "/decay=0.03; @" name "/sustain=0.5; @" name "/release=0.1;"
#define LFO(name)                                                                                      \
    "@" name "/rate=30; @" name "/shape=ramp_up; @" name "/delay=0.02; @" name "/fade_in=0.03; @" name \
    "/fade_out=0.1;"

/* With these, every row of a voice matters. @ stands for the layer or the oscillator. */
#define VOICE                                                                                              \
    "@amp/velocity=0.5; @amp/random_pan=0.2; @punch/level=6; @punch/time=0.1; @filter/type=lowpass; "      \
    "@filter/cutoff=900; @filter/velocity=-1;"                                                             \
    "@filter_env/depth=1; @pitch_env/depth=100; @amp_lfo/depth=3; @filter_lfo/depth=1; "                   \
    "@pitch_lfo/depth=30;" ENVELOPE("amp_env") ENVELOPE("filter_env") ENVELOPE("pitch_env") LFO("amp_lfo") \
        LFO("filter_lfo") LFO("pitch_lfo")

/* What else a target needs, if its path holds these words. */
static const char *const needs[][2] = {
    {"", "pad/table_size=8192; pad/wave=saw; pad/zones=1; amp_env/release=1;"},
    {"layer/1/", VOICE},
    {"/add/",
     "source=add; add/2/wave=saw; add/2/unison/count=3; add/2/delay=0.02; add/2/modulator/type=phase;"
     "add/1/signal=off; add/vowel=a"},
    {"/add/1/modulator/",
     ENVELOPE("modulator/amp_env") ENVELOPE("modulator/pitch_env") "@modulator/pitch_env/depth=200"},
    {"/modulator/mix", "@modulator/type=ring"},
    {"/modulator/width", "@modulator/type=pulse"},
    {"/pad/", "pad/vowel=a; pad/table_size=65536"},
    {"/pad/morph", "pad/morph_wave=square"},
    {"/sub/",
     "source=sub; sub/harmonics=1 1 1 1; sub/start=ringing; sub/positions=curve; sub/position_amount=0.3;"
     "sub/bandwidth_env/depth=2;" ENVELOPE("sub/bandwidth_env")},
    {"/paf/", "source=paf; paf/formants=4"},
    {"1/wave/",
     "source=wave; wave/2/wave=saw; wave/mix=0.4; wave/modulator/index=1; wave/shaper/mode=bipolar;"
     "wave/shaper/wave=power; wave/shaper/amount=0.6"},
    {"/wave/1/position", "wave/1/wave=custom; wave/1/table=" SMALL_WAVETABLE},
    {"/wave/2/position", "wave/2/wave=custom; wave/2/table=" SMALL_WAVETABLE},
    {"/amp_env/attack_scale", "@amp_env/points=0 0, 0.03 1, 0.1 0; @amp_env/sustain_point=2"},
    {"/amp_env/release_scale", "@amp_env/points=0 0, 0.03 1, 0.1 0; @amp_env/sustain_point=2"},
    {"/filter/gain", "@filter/type=peak"},
    {"/filter/ceiling", "@filter/ceiling=1000"},
    {"/formant/", "@filter/type=formant"},
    {"/fx/", "fx/2/type=chorus"},
    {"/reverb/", "fx/2/type=reverb; fx/2/reverb/lowpass=5000"},
    {"/reverb/detune", "fx/2/reverb/algorithm=detuned_combs"},
    {"/echo/", "fx/2/type=echo; fx/2/echo/time=0.04"},
    {"/chorus/", "@chorus/rate=20; @chorus/feedback=0.5"},
    {"/phaser/", "fx/2/type=phaser; @phaser/rate=20; @phaser/feedback=0.5"},
    {"/alienwah/", "fx/2/type=alienwah; @alienwah/rate=20"},
    {"/distortion/",
     "fx/2/type=distortion; @distortion/lowpass=5000; @distortion/highpass=200; @distortion/stereo=on"},
    {"/eq/", "fx/2/type=eq"},
    {"/dynamic_filter/",
     "fx/2/type=dynamic_filter; @dynamic_filter/rate=20; @dynamic_filter/depth=1; @filter/type=lowpass"},
    {"/fx/1/f", "fx/2/type=dynamic_filter"},
    {"/fx/1/filter/c", "@filter/type=lowpass"},
    {"/fx/1/filter/q", "@filter/type=lowpass"},
    {"/mod_lfo/", LFO("") "route/2/source=lfo2; route/2/target=amp/volume; route/2/amount=6"},
    {"/mod_env/", ENVELOPE("") "route/2/source=env2; route/2/target=amp/volume; route/2/amount=6"},
};

/* Each is tried in its second slot, so that a lost index shows. */
static const char *const slots[][2] = {
    {"part/1/layer/1/add/1/", "add/2/"}, {"part/1/layer/1/", ""},
    {"part/1/fx/1/", "fx/2/"},           {"part/1/mod_lfo/1/", "mod_lfo/2/"},
    {"part/1/mod_env/1/", "mod_env/2/"}, {"part/1/", ""}};

typedef struct {
    const PadloomParameter *parameter;
    const char *slot;
    char path[100];
} Target;

static void set_in_slot(Player *player, const char *settings, const char *slot)
{
    char text[4000];
    size_t length = 0;
    for (const char *at = settings; *at; at++) {
        if (*at == '@')
            length += snprintf(text + length, sizeof text - length, "%s", slot);
        else if (*at != '/' || at == settings || at[-1] != '@')
            text[length++] = *at;
    }
    player_set(player, "%.*s", (int)length, text);
}

static Player *prepare(const Target *target)
{
    Player *player = player_new_as(PADLOOM_OFFLINE, RATE, 2, "macro/3/value=1");
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (strstr(target->parameter->path, needs[i][0]))
            set_in_slot(player, needs[i][1], target->slot);
    for (int band = 1; band <= 8 && strstr(target->path, "/eq/"); band++)
        player_set(player, "fx/2/eq/%d/type=peak; fx/2/eq/%d/gain=3", band, band);
    return player;
}

static void play(Player *player)
{
    player_bend(player, 0.3);
    player_control(player, 1, 50);
    SEND(player, 0x90, 57, 70);
    player_run(player, 0.14);
    player_lift(player, 57);
    player_run(player, 0.08);
}

/* Relative to the level of the first. */
static double difference_db(const Player *one, const Player *other)
{
    double error = 1e-30, power = 1e-30;
    for (int side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < one->frames; i++) {
            error += pow(one->channels[side][i] - other->channels[side][i], 2);
            power += pow(one->channels[side][i], 2);
        }
    }
    return 10 * log10(error / power);
}

typedef struct {
    int tried, failed;
} Tally;

static bool try_target(void *user, const PadloomParameter *parameter)
{
    Tally *tally = user;
    if (!parameter->is_routable)
        return true;
    size_t slot = 0;
    while (strncmp(parameter->path, slots[slot][0], strlen(slots[slot][0])) != 0)
        slot++;
    Target target = {parameter, slots[slot][1], ""};
    snprintf(target.path, sizeof target.path, "%s%s", target.slot, parameter->path + strlen(slots[slot][0]));

    Player *plain = prepare(&target), *set = prepare(&target), *routed = prepare(&target);
    double stored = player_get(plain, target.path), range = parameter->max - parameter->min;
    bool is_in_octaves =
        parameter->is_logarithmic || (strcmp(parameter->unit, "s") == 0 && parameter->min >= 0);
    double step = range > 200 ? 25 : range > 20 ? 3 : range / 8;
    double amount = is_in_octaves ? -1 : stored + step <= parameter->max ? step : -step;
    player_set(set, "%s=%.9g", target.path, is_in_octaves ? stored / 2 : stored + amount);
    player_set(routed, "route/40/source=macro3; route/40/target=%s; route/40/amount=%.9g", target.path,
               amount);
    play(plain);
    play(set);
    play(routed);

    double change_db = difference_db(plain, routed), error_db = difference_db(set, routed);
    if (!(change_db > -60 && error_db < change_db - 40)) {
        print_error("%s: a route changes %.1f dB, and is %.1f dB from the setting\n", target.path, change_db,
                    error_db);
        tally->failed++;
    }
    tally->tried++;
    player_free(plain);
    player_free(set);
    player_free(routed);
    return true;
}

TEST(a_route_to_any_target_sounds_like_the_setting_that_it_amounts_to)
{
    Tally tally = {0};
    padloom_list_parameters(try_target, &tally);
    assert_above(tally.tried, 300);
    assert_int_equal(tally.failed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_route_to_any_target_sounds_like_the_setting_that_it_amounts_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
