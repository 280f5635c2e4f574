/* Random notes, pedals, edits, program changes and set list steps sound the same notes and leave the same
 * settings live, with loads delayed at random, as offline. PADLOOM_SEEDS says how many pieces to play. */
#include <stdlib.h>

#include "base/memory.h"
#include "control/settings/save.h"
#include "control/synth.h"
#include "engine/edits.h"
#include "support/live.h"

enum { USUAL_SEEDS = 24, EVENTS = 120, BLOCK = 32, MOST_NOTES = 4096, PROGRAMS_TRIED = 9 };

typedef struct {
    uint64_t serial;
    int part, sound;
} HeardNote;

typedef struct {
    Player *player;
    Random delays;
    int blocks_to_poll;
    size_t heard_count;
    HeardNote heard[MOST_NOTES];
} Performance;

static long present_seed;

static const Engine *engine_of(const Performance *performance)
{
    return performance->player->synth->sync->engine;
}

/* Its part, its patch, its source and its key, in decimal places. */
static int sound_of(const Performance *performance, const Voice *voice)
{
    const Instrument *instrument = voice->layer->instrument;
    int part = (int)(instrument->part - engine_of(performance)->parts);
    int program = (int)lroundf(1000 * instrument->controls.target[P_PATCH_VOLUME]);
    return 100000 * part + 10000 * program + 1000 * (int)voice->layer->controls.target[P_LAYER_SOURCE] +
           voice->note.tuned_key;
}

static void listen(Performance *performance)
{
    const VoicePool *pool = &engine_of(performance)->pool;
    for (int i = 0; i < pool->in_use; i++) {
        const Voice *voice = pool->voices[i];
        HeardNote note = {voice->note.serial, sound_of(performance, voice) / 100000,
                          sound_of(performance, voice)};
        bool is_new = voice->amplifier.gain[0] + voice->amplifier.gain[1] > 1e-4F;
        for (size_t known = performance->heard_count; is_new && known-- > 0;)
            is_new = performance->heard[known].serial != note.serial ||
                     performance->heard[known].part != note.part;
        assert_below(performance->heard_count, MOST_NOTES - 1);
        if (is_new)
            performance->heard[performance->heard_count++] = note;
    }
}

/* The control thread comes round after anything up to 0.4 s. */
static void pass_blocks(Performance *performance, int count)
{
    float left[BLOCK], right[BLOCK];
    for (int i = 0; i < count; i++) {
        padloom_process(performance->player->synth, NULL, 0, left, right, BLOCK);
        listen(performance);
        if (performance->blocks_to_poll-- > 0)
            continue;
        padloom_poll(performance->player->synth);
        performance->blocks_to_poll = (int)(600 * powf(random_unit(&performance->delays), 3));
    }
}

static void finish_loading(Performance *performance)
{
    padloom_wait_for_tables(performance->player->synth);
    pass_blocks(performance, 1);
    padloom_wait_for_tables(performance->player->synth);
    pass_blocks(performance, RATE / 2 / BLOCK);
}

static void send_nrpn(Player *player, int channel, int number, int value)
{
    player_midi(player, 0xB0 | channel, 99, number >> 7);
    player_midi(player, 0xB0 | channel, 98, number & 127);
    player_midi(player, 0xB0 | channel, 6, value);
}

static void step(Player *player, int value)
{
    if (value % 4 == 0)
        player_set(player, "setlist/go=%d", 1 + value / 4 % 5);
    for (int position = 127; position >= 0 && value % 4 > 0; position -= 127)
        player_midi(player, 0xBF, 80 + (value % 4 == 1), position);
}

static void open_setlist(Player *player)
{
    scratch_file("duo.ini",
                 "[master]\ntempo = 90\n[part/1]\npatch = add\n[part/2]\npatch = mono\nchannel = 3\n"
                 "[send/1]\ntype = chorus\n");
    player_set(
        player,
        "bind/2/target=setlist/next; bind/2/number=80; bind/3/target=setlist/previous; bind/3/number=81");
    assert_true(padloom_load_setlist(
        player->synth,
        scratch_file("gig.ini", "[song/1]\npatch = sine\n[song/2]\npatch = sub\ntranspose = 2\n"
                                "[song/3]\nsetup = duo.ini\n[song/4]\npatch = mono\ntempo = 70\n"
                                "[song/5]\npatch = wave\npart/2/pan = 1\n")));
    live_settle(player);
}

static void play_event(Player *player, Random *random)
{
    /* Cutoff, filter type, source, play mode, an effect's type and mix, the part's pan, and the tempo. */
    static const ParamAddress edited[] = {
        {SCOPE_LAYER, .item = P_FILTER_CUTOFF}, {SCOPE_LAYER, .item = P_FILTER_TYPE},
        {SCOPE_LAYER, .item = P_LAYER_SOURCE},  {SCOPE_PATCH, .item = P_PLAY_MODE},
        {SCOPE_EFFECT, .item = FX_TYPE},        {SCOPE_EFFECT, .item = FX_MIX},
        {SCOPE_PART, .item = P_PART_PAN},       {SCOPE_MASTER, .item = P_MASTER_TEMPO}};
    int kind = (int)(random_next(random) % 100), channel = (int)(random_next(random) % 3);
    int value = (int)(random_next(random) % 128), key = 48 + 5 * (value % 6);
    if (kind < 32)
        player_midi(player, 0x90 | channel, key, 100);
    else if (kind < 60)
        player_midi(player, 0x80 | channel, key, 0);
    else if (kind < 67)
        player_midi(player, 0xB0 | channel, (int[]){64, 64, 66, 123}[value % 4], value);
    else if (kind < 75 && player->synth->setlist.list.count > 0)
        step(player, value);
    else if (kind < 82)
        player_midi(player, 0xC0 | channel, value % PROGRAMS_TRIED, 0);
    else if (kind < 84)
        player_midi(player, 0xB0 | channel, value % 2 ? 0 : 20, value % 3 ? 0 : 121);
    else if (kind < 96)
        send_nrpn(player, channel, param_spec(edited[random_next(random) % COUNT_OF(edited)])->number, value);
    else if (kind < 98)
        player_set(player, "part/%d/filter/cutoff=%d; part/%d/transpose=%d", channel + 1, 100 + value,
                   channel + 1, value % 3);
    else
        assert_true(padloom_load_patch(player->synth, channel + 1, value % 2 ? "mono" : "add"));
}

static int by_sound(const void *a, const void *b)
{
    return ((const HeardNote *)a)->sound - ((const HeardNote *)b)->sound;
}

static void assert_engine_agrees(PadloomSynth *synth)
{
    const ScopeId scopes[] = {SCOPE_MASTER, SCOPE_PART, SCOPE_PATCH, SCOPE_LAYER, SCOPE_EFFECT};
    for (int part = 0; part < 4; part++) {
        for (size_t i = 0; i < COUNT_OF(scopes); i++) {
            ParamAddress address = {scopes[i], param_scopes[scopes[i]].in_part ? part : 0, 0, 0};
            for (; address.item < param_scopes[scopes[i]].spec_count; address.item++)
                if (param_takes_controller(address) && !(param_spec(address)->flags & IS_ACTION) &&
                    edits_get(synth->sync->engine, address) != setup_number(&synth->setup, address))
                    fail_msg("with seed %ld, part %d plays another %s than is on record", present_seed,
                             part + 1, param_spec(address)->path);
        }
    }
}

/* Returns the notes that were heard, those still held at the end, and the settings. */
static char *perform(PadloomMode mode, uint64_t seed)
{
    static Performance performance;
    performance = (Performance){player_new_as(mode, RATE, 1, "master/max_load=0"), .delays = seed};
    Player *player = performance.player;
    live_add_bank(player);
    player_set(player,
               "part/1/patch=sine; part/2/patch=legato; part/3/patch=sine; part/4/patch=mono;"
               "part/4/channel=%s; bind/1/target=part/2/amp/pan; bind/1/number=20",
               seed % 3 ? "3" : "all");
    if (seed % 2 == 0)
        open_setlist(player);
    Random random = random_mix(seed);
    for (int event = 0; event < EVENTS; event++) {
        play_event(player, &random);
        pass_blocks(&performance, 2 + (int)(60 * powf(random_unit(&random), 3)));
    }
    finish_loading(&performance);

    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    qsort(performance.heard, performance.heard_count, sizeof *performance.heard, by_sound);
    for (size_t i = 0; i < performance.heard_count; i++)
        fprintf(out, "heard %06d\n", performance.heard[i].sound);
    assert_above(performance.heard_count, 10);

    performance.heard_count = 0;
    listen(&performance);
    qsort(performance.heard, performance.heard_count, sizeof *performance.heard, by_sound);
    for (size_t i = 0; i < performance.heard_count; i++)
        fprintf(out, "held %06d\n", performance.heard[i].sound);
    fprintf(out, "song %d\n", player->synth->setlist.song);
    assert_true(setup_write(out, &player->synth->setup));
    fclose(out);
    assert_engine_agrees(player->synth);

    for (int channel = 0; channel < 3; channel++)
        for (int controller = 121; controller <= 123; controller += 2)
            player_midi(player, 0xB0 | channel, controller, 0);
    player_run(player, 0.5); /* A part that an edit has added has the default release. */
    assert_int_equal(engine_of(&performance)->pool.in_use, 0);
    player_free(player);
    return text;
}

TEST(live_sounds_the_notes_and_leaves_the_settings_that_offline_does)
{
    const char *asked = getenv("PADLOOM_SEEDS");
    for (long seed = 1; seed <= (asked ? strtol(asked, NULL, 10) : USUAL_SEEDS); seed++) {
        present_seed = seed;
        char *offline = perform(PADLOOM_OFFLINE, seed), *live = perform(PADLOOM_LIVE, seed);
        size_t same = 0;
        while (offline[same] && offline[same] == live[same])
            same++;
        size_t shown = same > 30 ? same - 30 : 0;
        if (offline[same] != live[same])
            fail_msg("seed %ld gives, offline:\n%.90s\nand live:\n%.90s", seed, offline + shown,
                     live + shown);
        free(offline);
        free(live);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(live_sounds_the_notes_and_leaves_the_settings_that_offline_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
