/* A program that knows only the public header, and calls all of it. Each line of input is a command and up
 * to two arguments, parted by tabs. Each is answered with one line. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <padloom/padloom.h>

enum { RATE_HZ = 48000, TICK_FRAMES = 64, MAX_EVENTS = 16, MAX_TEXT = 1 << 16 };

static void keep_message(void *kept, const char *message)
{
    snprintf(kept, MAX_TEXT, "%s", message);
}

/* Messages are in hexadecimal, parted by spaces. */
static void send_midi(PadloomSynth *synth, char *text)
{
    uint8_t bytes[MAX_EVENTS][3];
    PadloomMidiEvent events[MAX_EVENTS];
    size_t count = 0;
    for (char *word = NULL; count < MAX_EVENTS && (word = strsep(&text, " ")); count++) {
        uint32_t size = strlen(word) > 4 ? 3 : 2;
        for (uint32_t i = 0; i < size; i++)
            bytes[count][i] = (uint8_t)(strtoul(word, NULL, 16) >> 8 * (size - 1 - i));
        events[count] = (PadloomMidiEvent){(uint32_t)count, size, bytes[count]};
    }
    float left[TICK_FRAMES], right[TICK_FRAMES];
    padloom_process(synth, events, count, left, right, TICK_FRAMES);
    padloom_poll(synth);
}

/* Prints the RMS levels of the longest block: left and right of the mix, and of parts 1 and 2. */
static void print_levels(PadloomSynth *synth)
{
    static float outputs[6][PADLOOM_MAX_BLOCK_FRAMES];
    float *const parts[] = {outputs[2], outputs[3], outputs[4], outputs[5]};
    padloom_process_parts(synth, NULL, 0, outputs[0], outputs[1], parts, 2, PADLOOM_MAX_BLOCK_FRAMES);
    padloom_poll(synth);
    for (int output = 0; output < 6; output++) {
        double energy = 0;
        for (int i = 0; i < PADLOOM_MAX_BLOCK_FRAMES; i++)
            energy += outputs[output][i] * outputs[output][i];
        printf("%g ", sqrt(energy / PADLOOM_MAX_BLOCK_FRAMES));
    }
}

static bool use_file(PadloomSynth *synth, const char *command, const char *file, int part)
{
    static const struct {
        const char *command;
        bool (*call)(PadloomSynth *, const char *);
    } calls[] = {{"load_setup", padloom_load_setup},
                 {"save_setup", padloom_save_setup},
                 {"add_bank", padloom_add_bank},
                 {"load_scale", padloom_load_scale},
                 {"load_key_map", padloom_load_key_map}};
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++)
        if (strcmp(command, calls[i].command) == 0)
            return calls[i].call(synth, file);
    if (strcmp(command, "load_patch") == 0)
        return padloom_load_patch(synth, part, file);
    return strcmp(command, "save_patch") == 0 && padloom_save_patch(synth, part, file);
}

static bool obey(PadloomSynth *synth, const char *command, char *first, const char *second)
{
    static char text[MAX_TEXT];
    double number = strtod(second, NULL);
    if (strcmp(command, "get") == 0)
        return padloom_get(synth, first, text, sizeof text) >= 0 && printf("%s", text) >= 0;
    if (strcmp(command, "get_number") == 0)
        return padloom_get_number(synth, first, &number) && printf("%g", number) >= 0;
    if (strcmp(command, "set") == 0)
        return padloom_set(synth, first, second);
    if (strcmp(command, "set_number") == 0)
        return padloom_set_number(synth, first, number);
    if (strcmp(command, "set_rate") == 0)
        return padloom_set_rate(synth, (uint32_t)strtoul(first, NULL, 10));

    if (strcmp(command, "midi") == 0)
        send_midi(synth, first);
    else if (strcmp(command, "levels") == 0)
        print_levels(synth);
    else if (strcmp(command, "set_transport") == 0)
        padloom_set_transport(synth, true, strtod(first, NULL), number);
    else if (strcmp(command, "wait_for_tables") == 0)
        padloom_wait_for_tables(synth);
    else if (strcmp(command, "fade_out") == 0)
        padloom_fade_out(synth);
    else if (strcmp(command, "count_xrun") == 0)
        padloom_count_xrun(synth);
    else if (strcmp(command, "version") == 0)
        printf("%s", padloom_version());
    else
        return use_file(synth, command, first, (int)number);
    return true;
}

int main(int count, char **words)
{
    static char line[MAX_TEXT], message[MAX_TEXT], nothing[1];
    bool is_live = count > 1 && strcmp(words[1], "live") == 0;
    PadloomSynth *synth = padloom_new(is_live ? PADLOOM_LIVE : PADLOOM_OFFLINE, RATE_HZ, 1);
    if (!synth)
        return EXIT_FAILURE;
    padloom_set_message_handler(synth, keep_message, message);
    while (fgets(line, sizeof line, stdin)) {
        line[strcspn(line, "\n")] = *message = '\0';
        char *rest = line, *command = strsep(&rest, "\t"), *first = rest ? strsep(&rest, "\t") : nothing;
        if (!obey(synth, command, first, rest ? rest : nothing))
            printf("refused: ");
        puts(message);
    }
    padloom_free(synth);
    return EXIT_SUCCESS;
}
