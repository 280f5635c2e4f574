#include "plugin/midnam.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"

enum { CHANNELS = 16, PROGRAMS = 128 };

static const struct {
    int number;
    const char *name;
} controllers[] = {
    {1, "Modulation"}, {5, "Glide Time"}, {7, "Volume"},     {10, "Pan"},        {11, "Expression"},
    {64, "Sustain"},   {65, "Glide"},     {66, "Sostenuto"}, {67, "Soft Pedal"}, {71, "Resonance"},
    {74, "Cutoff"},    {75, "Spread"},    {76, "FM Amount"}, {77, "Body"},       {78, "Body Width"},
    {91, "Send 1"},    {93, "Send 2"},
};

typedef struct {
    FILE *out;
    int bank; /* that is open, or -1 */
} Listing;

static void write_name(FILE *out, const char *name)
{
    char shown[NAME_MAX + 1];
    snprintf(shown, sizeof shown, "%s", name);
    utf8_make_printable(shown);
    fputs(" Name=\"", out);
    for (const char *letter = shown; *letter; letter++) {
        if (*letter == '"' || *letter == '&' || *letter == '<' || *letter == '>')
            fprintf(out, "&#%d;", *letter);
        else
            fputc(*letter, out);
    }
    fputc('"', out);
}

static void end_bank(const Listing *listing)
{
    if (listing->bank >= 0)
        fputs("</PatchNameList></PatchBank>\n", listing->out);
}

static bool write_patch(void *user, const PadloomPatch *patch)
{
    Listing *listing = user;
    FILE *out = listing->out;
    if (patch->program < 1 || patch->program > PROGRAMS)
        return true;
    if (patch->bank != listing->bank) {
        end_bank(listing);
        listing->bank = patch->bank;
        fputs("<PatchBank", out);
        write_name(out, patch->bank_name);
        fprintf(out,
                "><MIDICommands><ControlChange Control=\"0\" Value=\"%d\"/>"
                "<ControlChange Control=\"32\" Value=\"%d\"/></MIDICommands><PatchNameList>\n",
                patch->bank / PROGRAMS, patch->bank % PROGRAMS);
    }
    fprintf(out, "<Patch Number=\"%d\" ProgramChange=\"%d\"", patch->program, patch->program - 1);
    write_name(out, patch->name);
    fputs("/>\n", out);
    return true;
}

static void write_document(FILE *out, PadloomSynth *synth, const char *model)
{
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<MIDINameDocument><Author/><MasterDeviceNames>\n"
            "<Manufacturer>Padloom</Manufacturer><Model>%s</Model>\n"
            "<CustomDeviceMode Name=\"Default\"><ChannelNameSetAssignments>\n",
            model);
    for (int channel = 1; channel <= CHANNELS; channel++)
        fprintf(out, "<ChannelNameSetAssign Channel=\"%d\" NameSet=\"Patches\"/>\n", channel);
    fputs("</ChannelNameSetAssignments></CustomDeviceMode>\n"
          "<ChannelNameSet Name=\"Patches\"><AvailableForChannels>\n",
          out);
    for (int channel = 1; channel <= CHANNELS; channel++)
        fprintf(out, "<AvailableChannel Channel=\"%d\" Available=\"true\"/>\n", channel);
    fputs("</AvailableForChannels><UsesControlNameList Name=\"Controls\"/>\n", out);
    Listing listing = {out, -1};
    padloom_list_patches(synth, write_patch, &listing);
    end_bank(&listing);
    fputs("</ChannelNameSet>\n<ControlNameList Name=\"Controls\">\n", out);
    for (size_t i = 0; i < COUNT_OF(controllers); i++)
        fprintf(out, "<Control Type=\"7bit\" Number=\"%d\" Name=\"%s\"/>\n", controllers[i].number,
                controllers[i].name);
    fputs("</ControlNameList></MasterDeviceNames></MIDINameDocument>\n", out);
}

char *midnam_write(Instance *instance, const char *model)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    padloom_service_lock(instance->service);
    write_document(out, instance->synth, model);
    padloom_service_unlock(instance->service);
    if (fclose(out) == 0)
        return text;
    free(text);
    return NULL;
}
