/* A small host for libpadloom. It needs no sound device: it writes four seconds to a WAV file.
 *
 *     cc host.c -o host $(pkg-config --cflags --libs padloom)
 *     ./host out.wav */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <padloom/padloom.h>

enum { RATE_HZ = 48000, BLOCK_FRAMES = 256, NOTE_FRAMES = 2 * RATE_HZ, BYTES_PER_FRAME = 4 };

static bool print_patch(void *user, const PadloomPatch *patch)
{
    int *remaining = user;
    printf("patch: %s/%s\n", patch->bank_name, patch->name);
    return --*remaining > 0;
}

static bool print_parameter(void *folder, const PadloomParameter *parameter)
{
    if (parameter->type == PADLOOM_REAL && strncmp(parameter->path, folder, strlen(folder)) == 0)
        printf("parameter: %s, %g to %g %s\n", parameter->path, parameter->min, parameter->max,
               parameter->unit);
    return true;
}

static void print_change(void *user, const char *path)
{
    (void)user;
    printf("changed: %s\n", path);
}

static void write_number(FILE *out, uint32_t number, int bytes)
{
    for (int i = 0; i < bytes; i++)
        fputc((int)(number >> 8 * i & 0xFF), out);
}

static void write_wav_header(FILE *out, uint32_t frames)
{
    fputs("RIFF", out);
    write_number(out, 36 + frames * BYTES_PER_FRAME, 4);
    fputs("WAVEfmt ", out);
    write_number(out, 16, 4); /* the bytes up to "data" */
    write_number(out, 1, 2);  /* PCM */
    write_number(out, 2, 2);  /* channels */
    write_number(out, RATE_HZ, 4);
    write_number(out, RATE_HZ * BYTES_PER_FRAME, 4);
    write_number(out, BYTES_PER_FRAME, 2);
    write_number(out, 16, 2); /* bits */
    fputs("data", out);
    write_number(out, frames * BYTES_PER_FRAME, 4);
}

static void write_sample(FILE *out, float sample)
{
    float clipped = sample > 1 ? 1 : sample;
    write_number(out, (uint16_t)(int16_t)(INT16_MAX * (clipped < -1 ? -1 : clipped)), 2);
}

static bool is_in_block(uint32_t frame, uint32_t start)
{
    return frame >= start && frame < start + BLOCK_FRAMES;
}

/* Holds a key for one second and lets it ring for another. The frame of `change` counts from the note. */
static void play_note(PadloomSynth *synth, uint8_t key, const PadloomParameterEvent *change, FILE *out)
{
    const uint8_t note_on[] = {0x90, key, 100}, note_off[] = {0x80, key, 0};
    for (uint32_t start = 0; start < NOTE_FRAMES; start += BLOCK_FRAMES) {
        /* A live host does this on its audio thread. Events count their frames from the block's start. */
        PadloomMidiEvent midi[2];
        PadloomParameterEvent parameters[1];
        size_t midi_count = 0, parameter_count = 0;
        if (start == 0)
            midi[midi_count++] = (PadloomMidiEvent){0, sizeof note_on, note_on};
        if (is_in_block(RATE_HZ, start))
            midi[midi_count++] = (PadloomMidiEvent){RATE_HZ - start, sizeof note_off, note_off};
        if (change && is_in_block(change->frame, start))
            parameters[parameter_count++] =
                (PadloomParameterEvent){change->frame - start, change->id, change->value};
        float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
        padloom_process_events(synth, midi, midi_count, parameters, parameter_count, left, right, NULL, 0,
                               BLOCK_FRAMES);

        /* And this on another thread, every 5 ms or so. */
        padloom_poll(synth);

        for (int i = 0; i < BLOCK_FRAMES; i++) {
            write_sample(out, left[i]);
            write_sample(out, right[i]);
        }
    }
}

/* The caller frees the text. */
static char *save(PadloomSynth *synth)
{
    int length = padloom_save_text(synth, NULL, 0);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (text && padloom_save_text(synth, text, (size_t)length + 1) == length)
        return text;
    free(text);
    return NULL;
}

/* A call that fails has already said why, on standard error. */
static bool perform(PadloomSynth *synth, FILE *out)
{
    padloom_list_patches(synth, print_patch, &(int){3});
    padloom_list_parameters(print_parameter, (char[]){"master/"});

    PadloomParameterEvent turn_down = {.frame = RATE_HZ / 2, .value = -26};
    if (!padloom_load_patch(synth, 1, "chapel-organ") || !padloom_set(synth, "pad/bandwidth", "0.1") ||
        !padloom_set_number(synth, "master/volume", -6) ||
        !padloom_find_parameter(synth, "master/volume", &turn_down.id))
        return false;
    char *saved = save(synth);
    padloom_set_change_handler(synth, print_change, NULL);

    write_wav_header(out, 2 * NOTE_FRAMES);
    play_note(synth, 69, &turn_down, out);
    bool is_restored = saved && padloom_load_text(synth, saved);
    play_note(synth, 81, NULL, out); /* at the saved volume */
    free(saved);
    return is_restored;
}

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "out.wav";
    FILE *out = fopen(path, "wb");
    if (!out) {
        perror(path);
        return EXIT_FAILURE;
    }
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, RATE_HZ, 1);
    bool ok = synth && perform(synth, out) && !ferror(out);
    padloom_free(synth);
    if (fclose(out) == 0 && ok)
        return EXIT_SUCCESS;
    fprintf(stderr, "%s is incomplete\n", path);
    return EXIT_FAILURE;
}
