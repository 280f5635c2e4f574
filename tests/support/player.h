/* Plays an offline synth through the public API, and keeps all that it renders. */
#pragma once

#include "padloom/padloom.h"
#include "support/measure.h"
#include "support/test.h"

/* A sine at -20 dB that starts and stops at once. */
#define STEADY "pad/bandwidth=0.1; amp_env/attack=0; amp_env/release=0.02"
#define SEND(player, ...) \
    player_send(player, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

enum { RATE = 48000, LEFT = 0, RIGHT = 1 };

typedef struct {
    PadloomSynth *synth;
    int rate_hz;
    int block_frames;
    float *channels[2];
    size_t frames;
    Messages said;
} Player;

/* `settings` is PATH=VALUE pairs parted by semicolons. Each must be accepted. */
Player *player_new(const char *settings);
Player *player_new_as(PadloomMode mode, int rate_hz, uint64_t seed, const char *settings);
void player_free(Player *player);
void player_set(Player *player, const char *settings, ...) __attribute__((format(printf, 2, 3)));
double player_get(Player *player, const char *path);

/* These act at the end of what has been rendered. Keys and controllers are on channel 1. */
void player_send(Player *player, const uint8_t *bytes, size_t size);
void player_midi(Player *player, int status, int first, int second);
void player_press(Player *player, int key);
void player_lift(Player *player, int key);
void player_control(Player *player, int controller, int value);
/* Selects a parameter and sends its data; a byte under 0 is left out. */
void player_rpn(Player *player, int number, int coarse, int fine);
void player_nrpn(Player *player, int number, int coarse, int fine);
void player_bend(Player *player, double share);

/* Both return the left channel of what they add. It lasts until the next of them. */
Sound player_run(Player *player, double seconds);
Sound player_run_frames(Player *player, size_t frames);

/* Lets `skip_s` pass first. */
Sound player_hear(Player *player, double skip_s, double seconds);

/* Plays one key by itself and returns its pitch, or 0 if it is silent. `channel` counts from 1. */
double player_key_hz(Player *player, int channel, int key);
/* Silences every note and forgets the recording. */
void player_clear(Player *player);

/* All that has been rendered. */
Sound player_sound(const Player *player, int channel);

/* The right channel at the same time as `left`. */
Sound player_right_of(const Player *player, Sound left);

double key_hz(double key);

/* The path of a file that holds `text`, unless that is NULL. It is removed when the test program ends. */
const char *scratch_file(const char *name, const char *text);

/* Builds de_DE among the scratch files, where setlocale() will find it. */
void make_german_locale(void);
