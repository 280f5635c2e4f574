#include "support/player.h"

#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

Player *player_new_as(PadloomMode mode, int rate_hz, uint64_t seed, const char *settings)
{
    Player *player = calloc(1, sizeof *player);
    assert_non_null(player);
    *player = (Player){.synth = padloom_new(mode, rate_hz, seed), .rate_hz = rate_hz, .block_frames = 128};
    assert_non_null(player->synth);
    padloom_set_message_handler(player->synth, keep_message, &player->said);
    if (IS_EMULATED)
        player_set(player, "pad/table_size=16384");
    player_set(player, "%s", settings);
    return player;
}

Player *player_new(const char *settings)
{
    return player_new_as(PADLOOM_OFFLINE, RATE, 1, settings);
}

void player_free(Player *player)
{
    padloom_free(player->synth);
    free(player->channels[LEFT]);
    free(player->channels[RIGHT]);
    free(player);
}

void player_set(Player *player, const char *settings, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, settings);
    int length = vsnprintf(text, sizeof text, settings, arguments);
    va_end(arguments);
    assert_in_range(length, 0, sizeof text - 1);
    char *rest = NULL;
    for (char *pair = strtok_r(text, ";", &rest); pair; pair = strtok_r(NULL, ";", &rest)) {
        char *value = pair;
        const char *path = strsep(&value, "=");
        if (!value || !padloom_set(player->synth, path + strspn(path, " "), value))
            fail_msg("%s was refused: %s", path, player->said.text);
    }
}

double player_get(Player *player, const char *path)
{
    double value = NAN;
    assert_true(padloom_get_number(player->synth, path, &value));
    return value;
}

void player_send(Player *player, const uint8_t *bytes, size_t size)
{
    float unused = 0;
    padloom_process(player->synth, &(PadloomMidiEvent){0, (uint32_t)size, bytes}, 1, &unused, &unused, 0);
}

void player_midi(Player *player, int status, int first, int second)
{
    bool has_one_data_byte = status >= 0xC0 && status < 0xE0;
    player_send(player, (const uint8_t[]){status, first, second}, has_one_data_byte ? 2 : 3);
}

void player_press(Player *player, int key)
{
    player_midi(player, 0x90, key, 127);
}

void player_lift(Player *player, int key)
{
    player_midi(player, 0x80, key, 64);
}

void player_control(Player *player, int controller, int value)
{
    player_midi(player, 0xB0, controller, value);
}

static void enter_data(Player *player, int selector, int number, int coarse, int fine)
{
    player_control(player, selector, number >> 7);
    player_control(player, selector - 1, number & 127);
    if (coarse >= 0)
        player_control(player, 6, coarse);
    if (fine >= 0)
        player_control(player, 38, fine);
}

void player_rpn(Player *player, int number, int coarse, int fine)
{
    enter_data(player, 101, number, coarse, fine);
}

void player_nrpn(Player *player, int number, int coarse, int fine)
{
    enter_data(player, 99, number, coarse, fine);
}

void player_bend(Player *player, double share)
{
    int value = 8192 + (int)lround(share * (share > 0 ? 8191 : 8192));
    player_midi(player, 0xE0, value & 127, value >> 7);
}

Sound player_run_frames(Player *player, size_t frames)
{
    size_t start = player->frames;
    player->frames += frames;
    for (int channel = LEFT; channel <= RIGHT; channel++) {
        player->channels[channel] = realloc(player->channels[channel], (player->frames + 1) * sizeof(float));
        assert_non_null(player->channels[channel]);
    }
    for (size_t at = start; at < player->frames; at += player->block_frames) {
        size_t block = player->frames - at < (size_t)player->block_frames ? player->frames - at
                                                                          : (size_t)player->block_frames;
        padloom_process(player->synth, NULL, 0, player->channels[LEFT] + at, player->channels[RIGHT] + at,
                        (uint32_t)block);
    }
    return (Sound){player->channels[LEFT] + start, frames, player->rate_hz};
}

Sound player_run(Player *player, double seconds)
{
    return player_run_frames(player, lround(seconds * player->rate_hz));
}

Sound player_hear(Player *player, double skip_s, double seconds)
{
    player_run(player, skip_s);
    return player_run(player, seconds);
}

double player_key_hz(Player *player, int channel, int key)
{
    player_midi(player, 0x90 + channel - 1, key, 127);
    Sound sound = player_hear(player, 0.06, 0.2);
    double hz = peak_of(sound) > 0 ? pitch_hz(sound) : 0;
    player_midi(player, 0x80 + channel - 1, key, 0);
    player_clear(player);
    return hz;
}

void player_clear(Player *player)
{
    for (int channel = 0; channel < 16; channel++)
        player_midi(player, 0xB0 | channel, 120, 0);
    player_run(player, 0.02);
    player->frames = 0;
}

Sound player_sound(const Player *player, int channel)
{
    return (Sound){player->channels[channel], player->frames, player->rate_hz};
}

Sound player_right_of(const Player *player, Sound left)
{
    left.samples = player->channels[RIGHT] + (left.samples - player->channels[LEFT]);
    return left;
}

double key_hz(double key)
{
    return 440 * exp2((key - 69) / 12);
}

static char scratch_folder[] = "/tmp/padloom-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position)
{
    (void)status, (void)kind, (void)position;
    return remove(path);
}

static void remove_scratch_folder(void)
{
    nftw(scratch_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_file(const char *name, const char *text)
{
    enum { KEPT_PATHS = 16 };
    static char paths[KEPT_PATHS][PATH_MAX];
    static unsigned made;
    if (made == 0) {
        assert_non_null(mkdtemp(scratch_folder));
        atexit(remove_scratch_folder);
    }
    char *path = paths[made++ % KEPT_PATHS];
    snprintf(path, PATH_MAX, "%s/%s", scratch_folder, name);
    for (char *slash = strchr(path + sizeof scratch_folder, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = text ? fopen(path, "w") : NULL;
    if (file) {
        fputs(text, file);
        assert_int_equal(fclose(file), 0);
    }
    return path;
}

void make_german_locale(void)
{
    char tool[] = "localedef", input[] = "-ide_DE", charmap[] = "-fISO-8859-1";
    char *folder = strdup(scratch_file("locales/de_DE", NULL));
    pid_t child = 0;
    assert_int_equal(
        posix_spawnp(&child, tool, NULL, NULL, (char *[]){tool, input, charmap, folder, NULL}, environ), 0);
    waitpid(child, NULL, 0);
    free(folder);
    setenv("LOCPATH", scratch_file("locales", NULL), 1);
}
