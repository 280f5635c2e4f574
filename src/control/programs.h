/* Program changes: from a bank and a number to a loaded patch. Control thread. */
#pragma once

#include "engine/messages.h"

enum { BANK_NUMBERS = 1 << 14, PROGRAMS_AT_ONCE = 64 };

typedef struct {
    int last_banks[MAX_PARTS];               /* that were there */
    bool is_known[MAX_PARTS];                /* the engine knows the part's patch as a program */
    uint8_t missing_banks[BANK_NUMBERS / 8]; /* a bit for each that has been reported */
    int asked_count;
    struct AskedProgram {
        int part;
        Program program;
        int bank; /* that it will come from */
    } asked[PROGRAMS_AT_ONCE];
} Programs;

struct PadloomSynth;

/* Requests that follow one another are loaded together, so that a dial spun through the programs loads only
 * the last. */
void programs_ask(struct PadloomSynth *synth, int part, Program program);
void programs_load(struct PadloomSynth *synth);

/* The part's patch is no longer what its program would load. */
void programs_forget(struct PadloomSynth *synth, int part);
