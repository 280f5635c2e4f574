/* What the doctor's checks share: what is to be played through, what came of opening it, and the findings.
 * The checks read only files and the kernel, and no sound library, so they may run on any thread but the
 * audio thread. */
#pragma once

#include "devices/doctor/findings.h"
#include "devices/doctor/system.h"
#include "devices/options.h"

typedef enum { PORT_OSC, PORT_OSCQUERY, PORT_PANEL, PORT_COUNT } PortKind;

typedef struct {
    Text address;     /* as a flag gives it; empty for none */
    bool is_optional; /* Padloom plays without it. */
    bool is_open;     /* by this process */
} Port;

typedef struct {
    Process jack, pipewire, pulseaudio;
    bool has_session_manager; /* PipeWire's */
    const char *dormant; /* the name of one that is not running, but that a client would start; or NULL */
} Servers;

typedef struct {
    enum { OUTPUT_FAILED, OUTPUT_OPEN, OUTPUT_NOT_TRIED } outcome;
    bool is_jack, has_speakers;
    Text description; /* or why it failed */
} OutputFacts;

typedef struct {
    bool has_sequencer, has_jack;
    NameList keyboards;
} MidiFacts;

typedef struct {
    DeviceOptions devices;
    bool is_output_chosen; /* on the panel, and not by a flag */
    const char *state_file;
    Port ports[PORT_COUNT];
    bool is_live;       /* This process is playing. */
    Process instrument; /* This process, or the one that already plays with the state. */
    Servers servers;
    OutputFacts output;
    MidiFacts midi;
    Findings findings;
} Checkup;

/* servers.c */
bool process_is_jack(Process process);
Servers servers_find(void);
void check_servers(Checkup *checkup);

/* output.c */
void check_output(Checkup *checkup);

/* keyboards.c */
void check_keyboards(Checkup *checkup);

/* machine.c */
void check_machine(Checkup *checkup);

/* ports.c */
void check_ports(Checkup *checkup);

/* files.c */
Process state_holder(const char *state_file);
void check_files(Checkup *checkup);

/* remedies.c */
void remedy_by_ending(Finding *finding, Process holder);
void remedy_by_audio_group(Finding *finding);
void remedy_by_building(Finding *finding);
void remedy_by_starting_jack(Finding *finding, const Servers *servers);
