/* Seeded property tests: what must hold after any packets and any playing. */
#include <math.h>

#include "base/memory.h"
#include "dsp/random.h"
#include "params/path.h"
#include "service/osc/desk.h"
#include "service/osc/selection.h"

enum { LOWEST_KEY = 60, KEY_COUNT = 6, CHANNEL_COUNT = 3, PARTS_IN_USE = 3 };

static const char *const patch_names[] = {"plain", "mono", "layered"};

static int below(Random *random, size_t limit)
{
    return (int)(random_next(random) % limit);
}

static void mutate(Packet *packet, Random *random)
{
    static const uint8_t telling[] = {0,   0,   1,   4,   0x7F, 0x80, 0xFF, ',',
                                      '/', '*', '[', '{', 'b',  's',  'd',  'T'};
    size_t at = below(random, packet->size);
    switch (below(random, 5)) {
    case 0:
        packet->size = at / 4 * 4 + 4;
        break;
    case 1:
        packet->size += below(random, 9);
        break;
    case 2:
        packet->bytes[at] ^= 1 << below(random, 8);
        break;
    default:
        packet->bytes[at] = telling[below(random, sizeof telling)];
    }
}

TEST(mutated_packets_leave_every_value_in_range_and_the_service_answering)
{
    Desk *desk = desk_new("pad/table_size=4096");
    const Packet seeds[] = {
        message("/part/2/layer/3/filter/cutoff", "f", 800.0),
        message("/norm/part/*/{amp,pitch}_env/[a-d]*", "d", 0.5),
        message("/pad/harmonics", "ifhT", 1, 0.5, 2),
        message("/pad/harmonics", "s", "1 0,5 1/3"),
        message("/patch/name", "s", "Caf\xC3\xA9"),
        message("/note_on", "iii", 1, 60, 100),
        message("/midi", "b", 3, "\xB0\x40\x7F"),
        message("/midi", "m", 0x903C40),
        message("/part/2/load", "si", "default", 1),
        message("/list", "s", "filter"),
        message("/subscribe", "i", 9001),
        message("/filter/*", ""),
    };
    Random random = 1;
    int refused_count = 0, trial_count = 20000;
    for (int trial = 0; trial < trial_count; trial++) {
        Packet packet = seeds[below(&random, COUNT_OF(seeds))];
        while (below(&random, 3) == 0 && packet.size < 512)
            packet = bundle(desk_tag_in(desk, random_bipolar(&random)), 2,
                            (Packet[]){packet, seeds[below(&random, COUNT_OF(seeds))]});
        for (int i = below(&random, 3); i >= 0; i--)
            mutate(&packet, &random);
        refused_count += strstr(desk_send(desk, packet), "/error") != NULL;
        if (trial % 16 == 0)
            desk_wait(desk, 0.005);
    }
    assert_between(refused_count, 0.5 * trial_count, 0.95 * trial_count);
    Selection everything = selection_under("");
    for (ParamAddress address; selection_next(&everything, desk->player->synth, &address);)
        if (param_is_numeric(param_spec(address)))
            assert_between(setup_number(&desk->player->synth->setup, address), param_spec(address)->min,
                           param_spec(address)->max);
    desk_wait(desk, 0.005);
    SAY(desk, "/pan", "f", 0.5);
    assert_string_equal(SAY(desk, "/pan", ""), "9000 /pan 0.5\n");
    desk_free(desk);
}

/* Small tables and short releases keep the test quick. */
static void save_patches(void)
{
    Desk *desk = desk_new("pad/table_size=4096;amp_env/release=0.05");
    assert_string_equal(SAY(desk, "/save", "s", patch_names[0]), "");
    player_set(desk->player, "play/mode=legato;play/portamento=on");
    assert_string_equal(SAY(desk, "/save", "s", patch_names[1]), "");
    player_set(desk->player, "play/mode=poly;layer/2/pad/table_size=4096;layer/2/amp_env/release=0.1");
    assert_string_equal(SAY(desk, "/save", "s", patch_names[2]), "");
    for (int part = 1; part <= PARTS_IN_USE; part++) {
        char path[PATH_BYTES];
        snprintf(path, sizeof path, "/part/%d/load", part);
        assert_string_equal(SAY(desk, path, "s", patch_names[part - 1]), "");
    }
    assert_string_equal(SAY(desk, "/setup/save", "s", "trio"), "");
    desk_free(desk);
}

/* Sends by the MIDI port, or by OSC, at once or with a time tag. */
static void send_midi(Desk *desk, Random *random, int status, int first, int second)
{
    Packet packet = message("/midi", "iii", status, first, second);
    int way = below(random, 3);
    if (way == 0)
        player_midi(desk->player, status, first, second);
    else
        desk_send(desk, way == 1 ? packet : bundle(desk_tag_in(desk, random_unit(random)), 1, &packet));
}

/* Moves anything that decides which notes a part takes, or how it plays them. */
static void move_a_setting(Desk *desk, Random *random)
{
    const ScopeId scopes[] = {SCOPE_PART, SCOPE_PATCH};
    ScopeId scope = scopes[below(random, COUNT_OF(scopes))];
    ParamAddress address = {scope, below(random, PARTS_IN_USE), 0,
                            below(random, param_scopes[scope].spec_count)};
    char path[2 * PATH_BYTES];
    snprintf(path, sizeof path, "/norm/%s", path_of(address, PATH_FULL).text);
    SAY(desk, path, "f", powf(random_unit(random), 2));
}

static void do_something(Desk *desk, Random *random)
{
    static const int controllers[] = {64, 64,  64,  66,  66,  67,  65,  68, 1,
                                      6,  100, 101, 120, 121, 123, 126, 127};
    int channel = below(random, CHANNEL_COUNT), key = LOWEST_KEY + below(random, KEY_COUNT);
    int value = below(random, 128), choice = below(random, 100);
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "/part/%d/load", 1 + below(random, PARTS_IN_USE));
    if (choice < 25)
        send_midi(desk, random, 0x90 + channel, key, value);
    else if (choice < 35)
        SAY(desk, "/note_on", "iii", channel + 1, key, value);
    else if (choice < 45)
        send_midi(desk, random, 0x80 + channel, key, value);
    else if (choice < 50)
        SAY(desk, "/note_off", "ii", channel + 1, key);
    else if (choice < 67)
        send_midi(desk, random, 0xB0 + channel, controllers[below(random, COUNT_OF(controllers))], value);
    else if (choice < 71)
        send_midi(desk, random, (below(random, 2) ? 0xE0 : 0xA0) + channel, key, value);
    else if (choice < 77)
        SAY(desk, path, "s", patch_names[below(random, COUNT_OF(patch_names))]);
    else if (choice < 78)
        SAY(desk, "/setup/load", "s", "trio");
    else if (choice < 80)
        SAY(desk, "/master/polyphony", "i", 1 + value / 8);
    else if (choice < 85)
        move_a_setting(desk, random);
    else {
        desk_wait(desk, 0.02);
        padloom_poll(desk->player->synth);
        player_run_frames(desk->player, 1 + 4 * value);
    }
}

static void lift_everything(Player *player)
{
    for (int part = 1; part <= PARTS_IN_USE; part++)
        player_set(player, "part/%d/seq/mode=off", part);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        for (int key = LOWEST_KEY; key < LOWEST_KEY + KEY_COUNT; key++)
            player_midi(player, 0x80 + channel, key, 0);
        for (int pedal = 64; pedal <= 68; pedal++)
            player_midi(player, 0xB0 + channel, pedal, 0);
    }
}

TEST(any_playing_ends_in_silence_once_keys_and_pedals_are_up)
{
    enum { SEED_COUNT = 60 };
    save_patches();
    int sounding_count = 0;
    for (int seed = 1; seed <= SEED_COUNT; seed++) {
        Random random = seed;
        Desk *desk = desk_new("pad/table_size=4096");
        assert_string_equal(SAY(desk, "/setup/load", "s", "trio"), "");
        for (int step = 0; step < 300; step++)
            do_something(desk, &random);
        desk_wait(desk, 1.1);
        player_run(desk->player, 0.3);
        sounding_count += player_get(desk->player, "status/voices") > 0;
        lift_everything(desk->player);
        player_run(desk->player, 0.5);
        if (player_get(desk->player, "status/voices") != 0)
            fail_msg("seed %d leaves %g voices", seed, player_get(desk->player, "status/voices"));
        desk_free(desk);
    }
    assert_above(sounding_count, 0.5 * SEED_COUNT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mutated_packets_leave_every_value_in_range_and_the_service_answering),
        cmocka_unit_test(any_playing_ends_in_silence_once_keys_and_pedals_are_up),
    };
    return cmocka_run_group_tests(tests, enter_scratch_home, leave_scratch_home);
}
