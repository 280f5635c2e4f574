#include "control/library/category.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/spelling.h"
#include "control/library/bank_files.h"

/* A noun says what a sound is. A hint counts only where no noun does. */
typedef enum { NOUNS, HINTS, WORD_KINDS } WordKind;

static const struct {
    const char *name;
    const char *words[WORD_KINDS];
} categories[] = {
    {"Pad",
     {"pad atmo atmos atmosphere swell", "ambient dream dreaming emptyness ethereal fantasia fantasy lush "
                                         "morph shimmer slow space spazio sweep"}},
    {"Strings", {"string violin viola cello fiddle pizzicato harp orchestra", "ensemble"}},
    {"Choir", {"choir voice vocal vox ahh ooh ehh", "chorus soprano voiced"}},
    {"Organ",
     {"organ organo organetto accordion accordian concertina harmonium clonewheel drawbar", "hammond"}},
    {"Bell",
     {"bell chime campane gong vibe vibraphone marimba xylophone mallet glockenspiel celesta musicbox",
      "ding glass metal ping"}},
    {"Keys", {"key piano pianola rhodes ep wurlitzer clav clavinet harpsichord clavicembalo", "tine dx"}},
    {"Guitar", {"guitar banjo sitar koto lute mandolin pluck plucked", "twang overdrive"}},
    {"Bass", {"bass", ""}},
    {"Lead", {"lead theremin theramin", "solo hoover"}},
    {"Brass", {"brass brazz horn trumpet thrumpet trombone tuba fanfare", "brassy"}},
    {"Wind",
     {"flute reed clarinet oboe bassoon fagotto sax saxophone ocarina whistle harmonica pipe recorder",
      "breathy"}},
    {"Drums", {"drum drumkit kick snare hihat hithat cymbal", "perc percussion kit"}},
    {"Arpeggio", {"arp arpeggio sequence", ""}},
    {"Texture",
     {"fx sfx effect noise drone texture",
      "alarm alert alien beep bleep bubble glitch laser radio rain robot rushes surf thunder ufo wind"}},
    {"Synth", {"", "synth saw square sine pulse chip analog fm"}},
};

/* Letters before a word that make it the end of a compound, as in "doublebass", and no chance, as in "sharp".
 */
enum { SHORTEST_STEM = 3, SHORTEST_ENDING = 3 };

static bool is_letter(char byte)
{
    return (ascii_lower(byte) >= 'a' && ascii_lower(byte) <= 'z') || (unsigned char)byte >= 0x80;
}

/* A capital after a small letter begins a new word. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text[length]) && !(length > 0 && text[length] != ascii_lower(text[length]) &&
                                        text[length - 1] == ascii_lower(text[length - 1])))
        length++;
    return length;
}

static bool ends_in(const char *word, size_t length, const char *known, size_t known_length)
{
    return (length == known_length ||
            (known_length >= SHORTEST_ENDING && length >= known_length + SHORTEST_STEM)) &&
           strncasecmp(word + length - known_length, known, known_length) == 0;
}

static bool is_among(const char *word, size_t length, const char *list)
{
    bool is_plural = length > 1 && ascii_lower(word[length - 1]) == 's';
    for (size_t size = 0; (size = strcspn(list, " ")) > 0; list += size + (list[size] == ' '))
        if (ends_in(word, length, list, size) || (is_plural && ends_in(word, length - 1, list, size)))
            return true;
    return false;
}

/* The last word decides, as in "Choir Pad", unless the first is "FX". */
static const char *category_in(const char *text, WordKind kind)
{
    const char *found = NULL;
    for (const char *word = text; *word;) {
        size_t length = word_length(word);
        for (size_t i = 0; length > 0 && i < COUNT_OF(categories); i++)
            if (is_among(word, length, categories[i].words[kind]))
                found = categories[i].name;
        if (found && word == text && is_among(word, length, "fx"))
            break;
        word += length > 0 ? length : 1;
    }
    return found;
}

static const char *category_opening(const char *comment)
{
    for (size_t i = 0; i < COUNT_OF(categories); i++) {
        size_t length = strlen(categories[i].name);
        if (strncmp(comment, categories[i].name, length) == 0 && comment[length] == ':')
            return categories[i].name;
    }
    return NULL;
}

const char *category_infer(const char *path, const char *title, const char *comment)
{
    const char *slash = strrchr(path, '/'), *folder_start = slash;
    while (folder_start && folder_start > path && folder_start[-1] != '/')
        folder_start--;
    char name[NAME_MAX + 1], folder[NAME_MAX + 1] = "";
    bank_split_file_name(slash ? slash + 1 : path, name);
    if (slash)
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - folder_start), folder_start);
    bool is_own = bank_file_kind(path) == BANK_INI;
    const char *texts[] = {name, is_own ? title : "", folder};
    const char *found = is_own ? category_opening(comment) : NULL;
    for (WordKind kind = NOUNS; kind < WORD_KINDS; kind++)
        for (size_t i = 0; !found && i < COUNT_OF(texts); i++)
            found = category_in(texts[i], kind);
    return found ? found : OTHER_CATEGORY;
}
