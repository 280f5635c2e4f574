/* Answers that show a whole part, every patch or every setup. */
#include <stdlib.h>

#include "control/remote/remote.h"
#include "control/values.h"
#include "formats/ini.h"
#include "service/osc/survey.h"

static bool is_at_default(const Setup *setup, ParamAddress address)
{
    if (!param_is_numeric(param_spec(address)) || (param_spec(address)->flags & INHERITS))
        return !settings_find(setup_settings_const(setup, address), address);
    return setup_number(setup, address) == param_spec(address)->initial;
}

/* Unlike the meters, these are seldom sent. */
static bool tells_of_edits(PadloomSynth *synth, ParamAddress address)
{
    bool is_one = address.scope == SCOPE_PART
                      ? address.item == P_PART_MODIFIED || address.item == P_PART_COMPARING
                      : address.scope == SCOPE_MASTER && address.item == P_SETUP_MODIFIED;
    Value value = {0};
    return is_one && synth_get(synth, address, &value) && value.number != 0;
}

/* The first row is always sent, to show that the instance is in use. */
static void dump_instance(Survey *survey, ParamAddress address, int row_count)
{
    PadloomSynth *synth = survey->request->dispatcher->synth;
    if (!remote_is_in_use(synth, address))
        return;
    for (address.item = 0; address.item < row_count; address.item++)
        if (address.item == 0 || !is_at_default(&synth->setup, address) || tells_of_edits(synth, address))
            survey->item_count += reply_value(&survey->replier, synth, address, false, NULL);
}

bool request_dump(const Request *request, int part, Fault *fault)
{
    Survey *survey = survey_begin(request);
    if (!survey)
        return refuse(fault, "out of memory");
    bool is_setup = part == WHOLE_SETUP;
    reply_count(&survey->replier, "/dump/begin", is_setup ? 0 : part + 1);
    for (int id = 0; id < SCOPE_COUNT; id++) {
        const Scope *scope = &param_scopes[id];
        for (int index = 0; scope->in_part != is_setup && index < scope->instances; index++)
            dump_instance(survey, (ParamAddress){id, is_setup ? 0 : part, index, 0}, scope->spec_count);
    }
    for (int each = 0; is_setup && each < MAX_PARTS; each++)
        dump_instance(survey, (ParamAddress){SCOPE_PART, each, 0, 0}, 1);
    survey_end(survey, "/dump/end");
    return true;
}

static const char *patch_text(const IniFile *ini, const char *key)
{
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++)
        if (entry->key && strcmp(entry->section, "patch") == 0 && strcmp(entry->key, key) == 0)
            return entry->value;
    return "";
}

/* No file is opened, as there may be thousands. */
static bool add_patch(void *user, const BankPatch *patch)
{
    Survey *survey = user;
    const char *text = patch->factory_text;
    IniFile ini;
    bool is_read = text && ini_parse(patch->path, text, strlen(text), &ini, NULL);
    lo_message message = lo_message_new();
    if (message) {
        lo_message_add_string(message, patch->bank_name);
        lo_message_add_int32(message, patch->program);
        lo_message_add_string(message, patch->name);
        lo_message_add_string(message, is_read ? patch_text(&ini, "name") : "");
        lo_message_add_string(message, is_read ? patch_text(&ini, "comment") : "");
    }
    survey->item_count += reply_send(&survey->replier, "/catalog/item", message);
    if (is_read)
        ini_free(&ini);
    return true;
}

bool request_catalog(const Request *request, Fault *fault)
{
    Survey *survey = survey_begin(request);
    if (!survey)
        return refuse(fault, "out of memory");
    banks_visit(&request->dispatcher->synth->banks, EVERY_BANK, add_patch, survey);
    survey_end(survey, "/catalog/end");
    return true;
}

static bool add_setup(void *user, const SetupPlace *place)
{
    Survey *survey = user;
    lo_message message = lo_message_new();
    if (message)
        lo_message_add_string(message, place->name);
    survey->item_count += reply_send(&survey->replier, "/setups/item", message);
    return true;
}

bool request_setups(const Request *request, Fault *fault)
{
    Survey *survey = survey_begin(request);
    if (!survey)
        return refuse(fault, "out of memory");
    setups_visit(add_setup, survey);
    survey_end(survey, "/setups/end");
    return true;
}
