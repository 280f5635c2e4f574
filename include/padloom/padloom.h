/* libpadloom: a polyphonic PADsynth instrument.
 *
 * A synth is used from two threads. The *audio* thread calls padloom_process(). The *control* thread
 * calls everything else; it may be any one thread at a time, the audio thread's own included when
 * nothing has a deadline. A process may hold several synths. They share the threads that build tables, a
 * memory budget, and any tables that are the same.
 *
 * Parameters are named by path, as `padloom params` lists them. Parts count from 1. Text is UTF-8.
 * A call that returns false has changed nothing and has told the message handler why. */
#ifndef PADLOOM_PADLOOM_H
#define PADLOOM_PADLOOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PADLOOM_API __attribute__((visibility("default")))

enum { PADLOOM_MIN_RATE_HZ = 22050, PADLOOM_MAX_RATE_HZ = 192000, PADLOOM_MAX_BLOCK_FRAMES = 8192 };

typedef struct PadloomSynth PadloomSynth;

typedef enum {
    /* padloom_process() never waits. A note played before its patch or its table is there sounds once it is.
     */
    PADLOOM_LIVE,
    /* One thread makes every call. padloom_process() waits for tables, so that one seed and one list
     * of events give the same samples at any block size. */
    PADLOOM_OFFLINE
} PadloomMode;

/* One whole MIDI message, status byte first, `frame` frames into the block. A MIDI file's tempo event
 * (FF 51 03 and three bytes) is understood too. */
typedef struct {
    uint32_t frame;
    uint32_t size;
    const uint8_t *bytes;
} PadloomMidiEvent;

/* Receives each error or warning as one line with no newline: `file:line: cause`, where there is a file.
 * It runs on the control thread, and the text lasts until it returns. */
typedef void PadloomMessageHandler(void *user, const char *message);

typedef enum {
    PADLOOM_NOTICE,  /* news, such as where the service listens */
    PADLOOM_WARNING, /* it was done, but perhaps not as meant */
    PADLOOM_ERROR    /* it was not done */
} PadloomSeverity;

/* The same message, in its fields. They are valid UTF-8, and last until the handler returns. */
typedef struct {
    PadloomSeverity severity;
    const char *file; /* or whatever else it is about; may be NULL */
    int line;         /* 0 for none */
    const char *cause;
    const char *text; /* the whole line, as a PadloomMessageHandler gets it */
} PadloomReport;
typedef void PadloomReportHandler(void *user, const PadloomReport *report);

PADLOOM_API const char *padloom_version(void);

/* Makes a synth whose part 1 holds the neutral patch. `seed` decides everything random.
 * Returns NULL for a rate outside the limits, or when memory runs out. */
PADLOOM_API PadloomSynth *padloom_new(PadloomMode mode, uint32_t rate_hz, uint64_t seed);

/* The audio thread must have stopped. Accepts NULL. */
PADLOOM_API void padloom_free(PadloomSynth *synth);

/* Messages go to standard error until a handler is set, and again once it is NULL. Either replaces the other.
 */
PADLOOM_API void padloom_set_message_handler(PadloomSynth *synth, PadloomMessageHandler *handler, void *user);
PADLOOM_API void padloom_set_report_handler(PadloomSynth *synth, PadloomReportHandler *handler, void *user);

/* Changes the sample rate, keeping every setting and ending every note. The audio thread must be stopped. */
PADLOOM_API bool padloom_set_rate(PadloomSynth *synth, uint32_t rate_hz);

/* Changes the mode, keeping every setting and every note. No block may be under way. To do the same from an
 * audio thread, use padloom_set_freewheeling(). */
PADLOOM_API bool padloom_set_mode(PadloomSynth *synth, PadloomMode mode);

/* Loads a patch, by file path or by name, into a part. Sounding notes keep their old sound. */
PADLOOM_API bool padloom_load_patch(PadloomSynth *synth, int part, const char *patch);

/* Replaces every setting with those of a setup or a .xmz session, given by file path or by name. */
PADLOOM_API bool padloom_load_setup(PadloomSynth *synth, const char *setup);

/* Opens a set list, by file path or by name, at its first song; NULL closes it. A song whose sound is missing
 * is only warned of. Step through it by setting `setlist/next`, `setlist/previous` or `setlist/go`. */
PADLOOM_API bool padloom_load_setlist(PadloomSynth *synth, const char *setlist);

/* Saves are atomic. A setup holds its patches, its tuning and its MIDI bindings within itself. */
PADLOOM_API bool padloom_save_patch(PadloomSynth *synth, int part, const char *file);
PADLOOM_API bool padloom_save_setup(PadloomSynth *synth, const char *file);

/* The whole setup as the text of a setup file, for a host's own project. Saving works in the manner of
 * snprintf(), and returns -1 when memory runs out. Loading replaces every setting, and refuses a text that
 * sets nothing. */
PADLOOM_API int padloom_save_text(PadloomSynth *synth, char *text, size_t size);
PADLOOM_API bool padloom_load_text(PadloomSynth *synth, const char *text);

/* The same for one part's patch, as the text of a patch file. */
PADLOOM_API int padloom_save_patch_text(PadloomSynth *synth, int part, char *text, size_t size);
PADLOOM_API bool padloom_load_patch_text(PadloomSynth *synth, int part, const char *text);

/* Adds a folder of patches, for names and program changes. Those added are banks 0, 1 and so on. */
PADLOOM_API bool padloom_add_bank(PadloomSynth *synth, const char *folder);

/* Set the tuning/ parameters from a scale (.scl, .ascl, .tun or .xsz) or a Scala .kbm file. */
PADLOOM_API bool padloom_load_scale(PadloomSynth *synth, const char *file);
PADLOOM_API bool padloom_load_key_map(PadloomSynth *synth, const char *file);

/* Sets a parameter from text, spelled as in a patch file, or from a number in its own unit. */
PADLOOM_API bool padloom_set(PadloomSynth *synth, const char *path, const char *value);
PADLOOM_API bool padloom_set_number(PadloomSynth *synth, const char *path, double value);

/* Reads a parameter as text, in the manner of snprintf(). Returns -1 for an unknown path. */
PADLOOM_API int padloom_get(PadloomSynth *synth, const char *path, char *text, size_t size);
PADLOOM_API bool padloom_get_number(PadloomSynth *synth, const char *path, double *value);

/* Is told of every change to the settings, whatever its cause: a parameter's full path, such as
 * `part/1/layer/1/filter/cutoff`; `part/N/patch` when a patch is loaded; or `setup` when everything is. It
 * runs on the control thread, and may read the synth but not change it. */
typedef void PadloomChangeHandler(void *user, const char *path);
PADLOOM_API void padloom_set_change_handler(PadloomSynth *synth, PadloomChangeHandler *handler, void *user);

typedef enum {
    PADLOOM_REAL,
    PADLOOM_INTEGER,
    PADLOOM_CHOICE,
    PADLOOM_LIST,
    PADLOOM_TEXT,
    PADLOOM_TARGET /* names another parameter */
} PadloomParameterType;

/* Later versions may add fields at the end of this and the next, so use them only through the pointer given.
 */
typedef struct {
    const char *path; /* the full path, in the first part, layer or slot */
    const char *help, *unit;
    PadloomParameterType type;
    double min, max, initial;   /* of a number, or of a choice's position */
    const char *initial_text;   /* of a list or a text; else NULL */
    const char *const *choices; /* max + 1 names; or NULL */
    int instances;              /* of its layer, route or slot */
    int nrpn;                   /* 128 x CC 99 + CC 98; -1 for none */
    bool is_logarithmic, is_read_only, is_in_patch, is_routable;
    bool is_advanced; /* mainly for imported instruments */
} PadloomParameter;

typedef struct {
    int bank;                     /* for Bank Select */
    int program;                  /* from 1 */
    const char *bank_name, *name; /* `bank_name/name` loads it */
    const char *file;             /* NULL for a factory patch */
} PadloomPatch;

/* The bank of the edited patches that were displaced under a service. Its programs come and go. */
enum { PADLOOM_RECOVERED_BANK = 16383 };

/* Each visitor returns false to stop. What it is given lasts until it returns. Any thread may list the
 * parameters. */
typedef bool PadloomParameterVisitor(void *user, const PadloomParameter *parameter);
typedef bool PadloomPatchVisitor(void *user, const PadloomPatch *patch);
typedef bool PadloomSetupVisitor(void *user, const char *name);
PADLOOM_API void padloom_list_parameters(PadloomParameterVisitor *visit, void *user);
PADLOOM_API void padloom_list_patches(PadloomSynth *synth, PadloomPatchVisitor *visit, void *user);
PADLOOM_API void padloom_list_setups(PadloomSynth *synth, PadloomSetupVisitor *visit, void *user);

/* Stands for a number or a choice on the audio thread. It holds for every synth, but only until the process
 * ends. */
typedef uint64_t PadloomParameterId;
PADLOOM_API bool padloom_find_parameter(PadloomSynth *synth, const char *path, PadloomParameterId *id);

/* A value in the parameter's own unit, `frame` frames into the block. It is brought into range. */
typedef struct {
    uint32_t frame;
    PadloomParameterId id;
    double value;
} PadloomParameterEvent;

/* Silences every note and effect from the next block, and lifts every key and pedal. */
PADLOOM_API void padloom_panic(PadloomSynth *synth);

/* Does the control thread's work: starts the tables and loads the programs that playing asks for, follows
 * edits to loaded patch files, and frees what the audio thread has finished with. A live host calls it every
 * 5 ms or so. */
PADLOOM_API void padloom_poll(PadloomSynth *synth);

/* Returns once the tables for the whole keyboard are ready, or as many as fit beside those of notes that
 * still ring on earlier patches. */
PADLOOM_API void padloom_wait_for_tables(PadloomSynth *synth);

/* Audio thread. Renders `frames` frames, any number, over `left` and `right`. Events are in time order.
 * In live mode it never allocates, frees, locks, logs or waits. */
PADLOOM_API void padloom_process(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count,
                                 float *left, float *right, uint32_t frames);

/* Audio thread. As padloom_process(), and also writes each of the first `part_count` parts by itself, before
 * the master volume: left to parts[2 * i] and right to parts[2 * i + 1]. */
PADLOOM_API void padloom_process_parts(PadloomSynth *synth, const PadloomMidiEvent *events,
                                       size_t event_count, float *left, float *right, float *const *parts,
                                       int part_count, uint32_t frames);

/* Audio thread. As padloom_process_parts(), with parameter events too, in time order. At one frame they act
 * before the MIDI events. The settings follow at the next padloom_poll(), and a value that changes nothing
 * costs nothing. */
PADLOOM_API void padloom_process_events(PadloomSynth *synth, const PadloomMidiEvent *events,
                                        size_t event_count, const PadloomParameterEvent *parameters,
                                        size_t parameter_count, float *left, float *right,
                                        float *const *parts, int part_count, uint32_t frames);

/* Audio thread, before a block. Gives the host's own share of an offset/ parameter, which is added to the
 * setting. The share is no setting: it is not saved, and no load or edit changes it. Any other id is ignored.
 */
PADLOOM_API void padloom_set_host_offset(PadloomSynth *synth, PadloomParameterId id, double value);

/* Audio thread. Whether any note or effect can still be heard, or a note is waiting for its patch. */
PADLOOM_API bool padloom_is_sounding(const PadloomSynth *synth);

/* Audio thread, before a block. Gives the host's transport at the block's first frame; `beat` counts quarter
 * notes from the start. A tempo of 0 says that the host has none. */
PADLOOM_API void padloom_set_transport(PadloomSynth *synth, bool is_rolling, double tempo_bpm, double beat);

/* Any thread. While a live synth freewheels, as for an export, padloom_process() waits for programs and
 * tables and sheds no voice, so every note is on time. Another thread must go on calling padloom_poll(). */
PADLOOM_API void padloom_set_freewheeling(PadloomSynth *synth, bool is_freewheeling);

/* Any thread. Fades the output to silence for good, within PADLOOM_FADE_OUT_MS of audio. */
enum { PADLOOM_FADE_OUT_MS = 50 };
PADLOOM_API void padloom_fade_out(PadloomSynth *synth);

/* For a host that uses service.h. Call the first on the audio thread after each block: from then on, the
 * service sleeps while the synth is silent. If the block has left work for a sleeping service, it makes one
 * write to an eventfd, which cannot block; otherwise it makes no system call. The second is for any thread,
 * and ends the sleep whatever has happened. */
PADLOOM_API void padloom_wake_if_needed(PadloomSynth *synth);
PADLOOM_API void padloom_wake(PadloomSynth *synth);

/* Any thread. Adds one to `status/xruns`. */
PADLOOM_API void padloom_count_xrun(PadloomSynth *synth);

#ifdef __cplusplus
}
#endif

#endif
