/* The public calls that list what there is. Control thread. */
#include "control/synth.h"
#include "params/path.h"

static PadloomParameter describe(ParamAddress address, const char *path)
{
    static const PadloomParameterType types[] = {
        [TYPE_REAL] = PADLOOM_REAL, [TYPE_INTEGER] = PADLOOM_INTEGER, [TYPE_CHOICE] = PADLOOM_CHOICE,
        [TYPE_LIST] = PADLOOM_LIST, [TYPE_TEXT] = PADLOOM_TEXT,       [TYPE_TARGET] = PADLOOM_TARGET};
    const ParamSpec *spec = param_spec(address);
    const Scope *scope = &param_scopes[address.scope];
    return (PadloomParameter){
        .path = path,
        .help = spec->help,
        .unit = spec->unit,
        .type = types[spec->type],
        .min = spec->min,
        .max = spec->max,
        .initial = spec->initial,
        .initial_text = spec->initial_text,
        .choices = spec->choices,
        .instances = address.scope == SCOPE_OSCILLATOR ? MAX_OSCILLATORS : scope->instances,
        .nrpn = param_takes_controller(address) ? spec->number : -1,
        .is_logarithmic = spec->curve == CURVE_LOG || spec->curve == CURVE_DOUBLING,
        .is_read_only = spec->flags & READ_ONLY,
        .is_in_patch = scope->in_patch,
        .is_routable = spec->flags & ROUTABLE,
        .is_advanced = spec->flags & ADVANCED,
    };
}

void padloom_list_parameters(PadloomParameterVisitor *visit, void *user)
{
    for (ParamAddress address = {0}; address.scope < SCOPE_COUNT; address.scope++) {
        for (address.item = 0; address.item < param_scopes[address.scope].spec_count; address.item++) {
            ParamPath path = path_of(address, PATH_FULL);
            PadloomParameter parameter = describe(address, path.text);
            if (!visit(user, &parameter))
                return;
        }
    }
}

typedef struct {
    PadloomPatchVisitor *visit_patch;
    PadloomSetupVisitor *visit_setup;
    void *user;
} Listing;

static bool list_patch(void *user, const BankPatch *patch)
{
    const Listing *listing = user;
    return listing->visit_patch(listing->user,
                                &(PadloomPatch){patch->bank, patch->program, patch->bank_name, patch->name,
                                                patch->factory_text ? NULL : patch->path});
}

void padloom_list_patches(PadloomSynth *synth, PadloomPatchVisitor *visit, void *user)
{
    banks_visit(&synth->banks, EVERY_BANK, list_patch, &(Listing){.visit_patch = visit, .user = user});
}

static bool list_setup(void *user, const SetupPlace *place)
{
    const Listing *listing = user;
    return listing->visit_setup(listing->user, place->name);
}

void padloom_list_setups(PadloomSynth *synth, PadloomSetupVisitor *visit, void *user)
{
    (void)synth;
    setups_visit(list_setup, &(Listing){.visit_setup = visit, .user = user});
}
