/* The ALSA library as a whole: its messages, its configuration and its list of devices. Control thread. */
#pragma once

/* Stops the ALSA library from printing, which it would do even on the audio thread. */
void alsa_silence_library(void);

/* Has ALSA read its configuration afresh, which it must to know a card that is new. */
void alsa_forget_configuration(void);

void alsa_visit_devices(void (*visit)(void *user, const char *name, const char *description), void *user);
