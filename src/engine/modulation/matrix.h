/* A patch's routes, macros, LFOs and envelopes, and how they are wired. Audio thread.
 *
 * A target is either each voice's own or shared by the patch, as an effect is. A shared one follows the
 * newest note. */
#pragma once

#include "engine/modulation/controls.h"
#include "engine/modulation/lfo.h"

/* The LFOs, then the envelopes, as in ROUTE_SOURCES. */
enum { MODULATORS = MOD_LFOS + MOD_ENVELOPES };
_Static_assert(FROM_ENV_1 == FROM_LFO_1 + MOD_LFOS && FROM_MACRO_1 == FROM_LFO_1 + MODULATORS &&
                   FROM_MACRO_8 == FROM_MACRO_1 + MAX_MACROS - 1,
               "each kind of source is counted from its first");

/* The routes that reach one layer, effect or the like. */
typedef struct {
    int count;
    struct Wire {
        uint8_t route;
        uint16_t item;
    } at[MAX_ROUTES];
} Wires;

typedef struct {
    Controls routes, lfos, envelopes, macros;
    NumberList *points[MODULATORS];

    ParamAddress targets[MAX_ROUTES]; /* of the scope SCOPE_MASTER where a route has none */
    Wires to_modulators[MODULATORS], to_effects[PATCH_EFFECTS], to_patch;
    uint64_t shared_routes;  /* a bit for each with a shared target */
    uint64_t resting_routes; /* and for each whose source is a macro that stands at its centre */
    /* A bit for each modulator: that a route reads; of those, that differs from note to note; that runs
     * freely. */
    unsigned used, per_note, free;

    Lfo free_lfos[MOD_LFOS];
    float free_params[MOD_LFOS][MOD_LFO_PARAM_COUNT]; /* as routes leave them */
    float free_values[MOD_LFOS];
    Random random;

    bool is_stale;                    /* an edit has yet to reach what follows */
    float newest[MODULATORS];         /* the newest voice's values */
    float shared_changes[MAX_ROUTES]; /* smoothed, as the newest note may change at any time */
    float effect_params[PATCH_EFFECTS][PATCH_FX_PARAM_COUNT];
    float patch_params[PATCH_PARAM_COUNT];
} Matrix;

static inline const float *matrix_route(const Matrix *matrix, int route)
{
    return matrix->routes.value + route * ROUTE_PARAM_COUNT;
}

static inline const float *matrix_modulator(const Matrix *matrix, int index)
{
    return index < MOD_LFOS ? matrix->lfos.value + index * MOD_LFO_PARAM_COUNT
                            : matrix->envelopes.value + (index - MOD_LFOS) * MOD_ENV_PARAM_COUNT;
}

static inline void wires_add(Wires *wires, int route, int item)
{
    wires->at[wires->count++] = (struct Wire){(uint8_t)route, (uint16_t)item};
}

/* Whichever thread has the matrix. It starts with every default. */
void matrix_init(Matrix *matrix);

/* The controls of a scope, or NULL if it is not one of the matrix's. */
Controls *matrix_controls(Matrix *matrix, int scope);

/* The place of an LFO's or an envelope's one list. */
NumberList **matrix_points(Matrix *matrix, ParamAddress address);

/* Takes up the route's target. matrix_connect() must follow. */
void matrix_aim_route(Matrix *matrix, int route);

/* Works out afresh all the wires but the layers'. */
void matrix_connect(Matrix *matrix);

/* Whether an edit may have set a resting route to work, so that the wires are out of date. */
bool matrix_is_woken_by(const Matrix *matrix, ParamAddress address);

/* Once the settings are in place. */
void matrix_start(Matrix *matrix);

/* Whether two notes on one channel, neither touched by a finger, may be moved differently. */
bool matrix_route_is_per_note(const Matrix *matrix, int route);

/* Whether a finger's pressure moves it. */
bool matrix_route_feels_pressure(const Matrix *matrix, int route);

/* Whether an LFO or an envelope moves it. */
bool matrix_route_has_modulator(const Matrix *matrix, int route);

static inline bool matrix_route_is_on(const Matrix *matrix, int route)
{
    return matrix->targets[route].scope != SCOPE_MASTER &&
           matrix_route(matrix, route)[P_ROUTE_SOURCE] != FROM_OFF;
}

/* Returns whether anything has moved. */
static inline bool matrix_glide(Matrix *matrix, float share)
{
    bool has_moved = controls_tick(&matrix->routes, share);
    has_moved |= controls_tick(&matrix->lfos, share);
    has_moved |= controls_tick(&matrix->envelopes, share);
    return controls_tick(&matrix->macros, share) || has_moved;
}
