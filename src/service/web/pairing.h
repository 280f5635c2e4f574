/* What brings the panel to a phone: its address as a QR code, and the manifest for a home screen. Both hold
 * the token. The control thread sets it up, and civetweb's threads use it. */
#pragma once

#include <stdatomic.h>
#include <stdio.h>

#include "base/text.h"

/* Start it zeroed. */
typedef struct {
    Text url;
    atomic_bool is_offered;
} Pairing;

/* Once, if other machines can reach the panel. */
void pairing_offer(Pairing *pairing, Text url);

/* Writes JSON: the `url`, which is empty if none is offered, and the `rows` of its code. */
void pairing_write_code(FILE *out, const Pairing *pairing, const char *host, const char *token);

void pairing_write_manifest(FILE *out, const char *token);
