/* A short text as a QR code. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>

/* The largest holds 271 bytes. */
enum { QR_MARGIN = 4, QR_MOST_SIDE = 57 + 2 * QR_MARGIN };

typedef struct {
    int side; /* with the light margin that scanners need */
    bool is_dark[QR_MOST_SIDE][QR_MOST_SIDE];
} QrCode;

/* False, with a side of 0, if the text is too long or the build lacks libqrencode. */
bool qr_encode(const char *text, QrCode *code);
