/* libpadloom's tools: rendering, checking, importing, capturing, exporting and timing, as the commands do.
 *
 * A tool that is given a synth runs on its control thread and reports to its handler. The others run on any
 * thread but an audio thread, and report to the handler given, or to standard error if that is NULL. A tool
 * that fails has said why. Files are replaced only once the new one is whole.
 *
 * An options struct begins with its own size, so that later versions can add fields at its end. Zero is every
 * other field's default, and NULL stands for all the defaults:
 *
 *     PadloomRenderOptions options = {.size = sizeof options, .has_fixed_tail = true, .tail_s = 2}; */
#ifndef PADLOOM_TOOLS_H
#define PADLOOM_TOOLS_H

#include "padloom/padloom.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions may raise these. */
enum { PADLOOM_MAX_LAYERS = 48, PADLOOM_MAX_VOICES = 2048, PADLOOM_MAX_TAIL_S = 3600 };

/* Rendering */

/* A Standard MIDI File, in memory. Loading gives NULL on failure, and freeing accepts it. */
typedef struct PadloomSong PadloomSong;
PADLOOM_API PadloomSong *padloom_song_load(const char *file, PadloomReportHandler *handler, void *user);
PADLOOM_API void padloom_song_free(PadloomSong *song);

typedef struct {
    size_t size;
    uint32_t block_frames; /* does not change the result */
    /* Otherwise notes are released, sequencers stop, and the file ends when the sound has died away. */
    bool has_fixed_tail;
    double tail_s;
    /* Called after each block. `share` rises to 1, where it stays during an open tail. False cancels. */
    bool (*progress)(void *user, double share);
    void *user;
} PadloomRenderOptions;

/* Writes stereo 32-bit float WAV, or 24-bit FLAC if the name ends in .flac. Program changes are ignored
 * unless a bank was added or midi/program_change is set. The synth must be offline. Its settings are changed
 * and it may be left faded out, so make one for each render. */
PADLOOM_API bool padloom_render_song(PadloomSynth *synth, const PadloomSong *song, const char *file,
                                     const PadloomRenderOptions *options);

/* Reading and checking */

/* Section and key are in lower case. All text is trimmed, and UTF-8 whatever the file's encoding. */
typedef struct {
    const char *section; /* "" before the first header */
    const char *key;     /* NULL in the entry that stands for a header */
    const char *value;
    int line;
} PadloomIniEntry;

/* Receives a whole file, in order. The entries last until it returns. */
typedef bool PadloomIniHandler(void *user, const PadloomIniEntry *entries, size_t count);

/* Reads a host's own INI file by the rules for patches, and returns what `take` does. */
PADLOOM_API bool padloom_read_ini(const char *file, PadloomIniHandler *take, PadloomReportHandler *handler,
                                  void *user);

typedef struct {
    size_t size;
    /* Sees an INI file first. If it returns true the file is the host's own, and passes undescribed. */
    PadloomIniHandler *claim;
    PadloomReportHandler *handler;
    void *user;
} PadloomCheckOptions;

/* Reads a patch, setup, .xiz, .xmz, MIDI or tuning file as playing would, and reports every fault and every
 * line with no effect. Puts what it is, such as `patch 'Wide Pad'`, in `description`, cut to `size` bytes. */
PADLOOM_API bool padloom_check_file(const char *file, const PadloomCheckOptions *options, char *description,
                                    size_t size);

/* Whether padloom_set() would understand these. The name of a patch is not looked for. */
PADLOOM_API bool padloom_check_value(const char *path, const char *value, PadloomReportHandler *handler,
                                     void *user);

/* Warns of lines with no effect in a part's patch, or with part 0 in the whole setup. Call it straight after
 * loading; `file` is the name for the messages. */
PADLOOM_API void padloom_check_loaded(PadloomSynth *synth, int part, const char *file);

/* Importing */

typedef struct {
    size_t size;
    /* Called after each instrument of a folder. False cancels the rest. */
    bool (*progress)(void *user, const char *file, bool is_imported);
    PadloomReportHandler *handler;
    void *user;
} PadloomImportOptions;

/* Writes a .xiz or .xiy instrument, given by path or name, as a patch file or into an existing folder. A bank
 * or a folder of banks becomes the same; one bad file makes the result false, but the rest are imported.
 * A .xmz session, or a scale, is written as a setup file. */
PADLOOM_API bool padloom_import(const char *input, const char *output, const PadloomImportOptions *options);

/* Capturing */

typedef struct {
    size_t size;
    bool has_key; /* Otherwise the note's key is found. */
    int key;
    bool keeps_formants;   /* in place across the keys */
    const char *plot_file; /* for an SVG picture of the recording and the patch together, or NULL */
    PadloomReportHandler *handler;
    void *user;
} PadloomCaptureOptions;

/* Writes the note in a sound file as a patch file. Puts a few lines on what it found in `summary`, cut to
 * `size` bytes; with a size of 0 that may be NULL. A chord or a noise becomes a texture, with a notice. */
PADLOOM_API bool padloom_capture(const char *input, const char *output, const PadloomCaptureOptions *options,
                                 char *summary, size_t size);

/* Exporting, at the synth's rate and with its seed */

typedef struct {
    size_t size;
    bool is_mono;
} PadloomTableOptions;

/* Writes a looped WAV for each zone of a part's pad layers, and an SFZ file that maps them. Returns the SFZ
 * file's path, which the caller frees, or NULL. */
PADLOOM_API char *padloom_export_tables(PadloomSynth *synth, int part, const char *folder,
                                        const PadloomTableOptions *options);

/* Writes the table that Csound's GENpadsynth makes of `arguments`, as a looped WAV. */
PADLOOM_API bool padloom_export_gen(PadloomSynth *synth, const char *arguments, const char *file);

/* Draws a layer, counted from 1, for a MIDI key. Returns SVG text, which the caller frees, or NULL. */
PADLOOM_API char *padloom_plot(PadloomSynth *synth, int part, int layer, int key);

/* Describes the parameters whose path holds `word`, as `padloom params` does. Returns text, empty if there is
 * none, which the caller frees; or NULL, with no message, when memory runs out. */
enum { PADLOOM_DESCRIBE_JSON = 1, PADLOOM_DESCRIBE_ADVANCED = 2 };
PADLOOM_API char *padloom_describe_parameters(const char *word, unsigned flags);

/* Timing */

/* The name of the vector code that the synth uses on this processor. */
PADLOOM_API const char *padloom_kernel_name(const PadloomSynth *synth);

/* Later versions may add fields at its end, and measure other things. */
typedef struct {
    const char *key;          /* for programs */
    const char *title, *unit; /* for people */
    double value;
    int decimals; /* worth showing */
} PadloomMeasurement;

/* Returns false to cancel the rest. What it is given lasts until it returns. */
typedef bool PadloomMeasurementHandler(void *user, const PadloomMeasurement *measurement);

typedef struct {
    size_t size;
    bool is_quick;         /* only the held keys */
    int keys;              /* to hold; 0 for 60 */
    uint32_t block_frames; /* 0 for 128 */
} PadloomBenchOptions;

/* Plays the synth, which no audio thread may be using, and times it. Its settings are changed. */
PADLOOM_API bool padloom_bench(PadloomSynth *synth, const PadloomBenchOptions *options,
                               PadloomMeasurementHandler *take, void *user);

#ifdef __cplusplus
}
#endif

#endif
