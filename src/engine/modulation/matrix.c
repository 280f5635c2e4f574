#include "engine/modulation/matrix.h"

#include "params/targets.h"

void matrix_init(Matrix *matrix)
{
    controls_init(&matrix->routes, SCOPE_ROUTE, MAX_ROUTES, NULL);
    controls_init(&matrix->lfos, SCOPE_MOD_LFO, MOD_LFOS, NULL);
    controls_init(&matrix->envelopes, SCOPE_MOD_ENV, MOD_ENVELOPES, NULL);
    controls_init(&matrix->macros, SCOPE_MACRO, MAX_MACROS, NULL);
}

Controls *matrix_controls(Matrix *matrix, int scope)
{
    switch (scope) {
    case SCOPE_ROUTE:
        return &matrix->routes;
    case SCOPE_MOD_LFO:
        return &matrix->lfos;
    case SCOPE_MOD_ENV:
        return &matrix->envelopes;
    case SCOPE_MACRO:
        return &matrix->macros;
    default:
        return NULL;
    }
}

static int modulator_at(ParamAddress address)
{
    return address.index + (address.scope == SCOPE_MOD_ENV ? MOD_LFOS : 0);
}

NumberList **matrix_points(Matrix *matrix, ParamAddress address)
{
    return &matrix->points[modulator_at(address)];
}

void matrix_aim_route(Matrix *matrix, int route)
{
    ParamAddress target;
    if (!target_find(matrix_route(matrix, route)[P_ROUTE_TARGET], &target))
        target = (ParamAddress){SCOPE_MASTER, 0, 0, 0};
    if (!param_is_same(target, matrix->targets[route]))
        matrix->shared_changes[route] = 0; /* It was in the old target's unit. */
    matrix->targets[route] = target;
}

static unsigned modulator_bit(float source)
{
    return source >= FROM_LFO_1 && source <= FROM_ENV_2 ? 1U << ((int)source - FROM_LFO_1) : 0;
}

static bool runs_freely(const Matrix *matrix, int index)
{
    return index < MOD_LFOS && matrix_modulator(matrix, index)[LFO_START] == LFO_CONTINUOUS;
}

static bool is_at_rest(const Matrix *matrix, int route)
{
    int macro = (int)matrix_route(matrix, route)[P_ROUTE_SOURCE] - FROM_MACRO_1;
    if (macro < 0 || macro >= MAX_MACROS)
        return false;
    int knob = macro * MACRO_PARAM_COUNT + P_MACRO_VALUE, center = route * ROUTE_PARAM_COUNT + P_ROUTE_CENTER;
    float rest = matrix->routes.target[center];
    return matrix->routes.value[center] == rest && matrix->macros.value[knob] == rest &&
           matrix->macros.target[knob] == rest;
}

bool matrix_is_woken_by(const Matrix *matrix, ParamAddress address)
{
    if (address.scope != SCOPE_MACRO && address.scope != SCOPE_ROUTE)
        return false;
    for (uint64_t left = matrix->resting_routes; left; left &= left - 1)
        if (!is_at_rest(matrix, __builtin_ctzll(left)))
            return true;
    return false;
}

static void connect_route(Matrix *matrix, int route)
{
    const float *params = matrix_route(matrix, route);
    ParamAddress target = matrix->targets[route];
    bool is_shared = target.scope == SCOPE_EFFECT || target.scope == SCOPE_PATCH;
    if (is_shared) {
        wires_add(target.scope == SCOPE_PATCH ? &matrix->to_patch : &matrix->to_effects[target.index], route,
                  target.item);
    } else if (target.scope == SCOPE_MOD_LFO || target.scope == SCOPE_MOD_ENV) {
        wires_add(&matrix->to_modulators[modulator_at(target)], route, target.item);
        is_shared = runs_freely(matrix, modulator_at(target));
    }
    matrix->shared_routes |= (uint64_t)is_shared << route;
    matrix->resting_routes |= (uint64_t)is_at_rest(matrix, route) << route;
    matrix->used |= modulator_bit(params[P_ROUTE_SOURCE]) | modulator_bit(params[P_ROUTE_VIA]);
}

void matrix_connect(Matrix *matrix)
{
    matrix->shared_routes = matrix->resting_routes = matrix->used = matrix->per_note = matrix->free = 0;
    matrix->to_patch.count = 0;
    for (int i = 0; i < PATCH_EFFECTS; i++)
        matrix->to_effects[i].count = 0;
    for (int i = 0; i < MODULATORS; i++)
        matrix->to_modulators[i].count = 0;
    for (int route = 0; route < MAX_ROUTES; route++)
        if (matrix_route_is_on(matrix, route))
            connect_route(matrix, route);
    for (int i = 0; i < MODULATORS; i++) {
        bool is_free = runs_freely(matrix, i);
        matrix->free |= (unsigned)is_free << i & matrix->used;
        matrix->per_note |=
            (unsigned)(!is_free || lfo_follows_keys(matrix_modulator(matrix, i))) << i & matrix->used;
    }
    matrix->is_stale = true;
}

void matrix_start(Matrix *matrix)
{
    for (int route = 0; route < MAX_ROUTES; route++)
        matrix_aim_route(matrix, route);
    for (int i = 0; i < MOD_LFOS; i++) {
        memcpy(matrix->free_params[i], matrix_modulator(matrix, i), sizeof matrix->free_params[i]);
        lfo_start(&matrix->free_lfos[i], matrix->free_params[i], matrix->points[i], &matrix->random);
        matrix->free_values[i] = matrix->free_lfos[i].value * matrix->free_params[i][LFO_DEPTH];
    }
}

static bool is_per_note(const Matrix *matrix, float source)
{
    return source == FROM_VELOCITY || source == FROM_KEY || source == FROM_RANDOM ||
           source == FROM_RELEASE_VELOCITY || (matrix->per_note & modulator_bit(source));
}

bool matrix_route_is_per_note(const Matrix *matrix, int route)
{
    const float *params = matrix_route(matrix, route);
    return is_per_note(matrix, params[P_ROUTE_SOURCE]) || is_per_note(matrix, params[P_ROUTE_VIA]);
}

static bool is_pressure(float source)
{
    return source == FROM_PRESSURE || source == FROM_KEY_PRESSURE;
}

bool matrix_route_feels_pressure(const Matrix *matrix, int route)
{
    const float *params = matrix_route(matrix, route);
    return is_pressure(params[P_ROUTE_SOURCE]) || is_pressure(params[P_ROUTE_VIA]);
}

bool matrix_route_has_modulator(const Matrix *matrix, int route)
{
    const float *params = matrix_route(matrix, route);
    return modulator_bit(params[P_ROUTE_SOURCE]) | modulator_bit(params[P_ROUTE_VIA]);
}
