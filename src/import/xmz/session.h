/* What the translators of a session's blocks share. Any thread but the audio thread. */
#pragma once

#include "formats/scala.h"
#include "import/xiz/import.h"

enum { STORED_PARTS = 64, CENTRE = 64, UNITY_VOLUME = 96, NO_PLACE = -1 };

typedef struct {
    Import import;
    const XizNode *master;
    const WholeTuning *tuning;
    int places[STORED_PARTS]; /* each stored part's number here, or NO_PLACE */
} Session;

/* The `volume` of the master or of a part: in dB, or in earlier versions from 0 to 127. */
static inline float xmz_volume_db(const XizNode *block, int otherwise)
{
    float db = 40 * (xiz_par(block, "volume", otherwise) / UNITY_VOLUME - 1);
    xiz_real(block, "volume", &db);
    return db;
}

/* Puts a number even if it is the default, for a parameter whose absence means something else. */
static inline void import_always(Import *import, int item, float number)
{
    import_number_over(import, item, number, NAN);
}

/* part.c */
void import_part(Session *session, const XizNode *block, int place);

/* mixer.c */
void import_sends(Session *session);
void import_inserts(Session *session);

/* scale.c. The interval from the scale's root to a degree, which may lie in any period. */
double xmz_degree_cents(const Scale *scale, int degree);
