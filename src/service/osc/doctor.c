#include "service/osc/doctor.h"

#include <lo/lo.h>
#include <stdlib.h>

#include "service/osc/survey.h"

enum { MOST_CONSULTATIONS = 16 };

typedef struct Consultation {
    Request request; /* without its message */
    Survey *survey;
    struct Consultation *next;
} Consultation;

bool call_doctor(const Call *call, Fault *fault)
{
    OscDispatcher *dispatcher = call->request->dispatcher;
    int count = 0;
    for (const Consultation *each = dispatcher->consultations; each; each = each->next)
        count++;
    if (count == MOST_CONSULTATIONS)
        return refuse(fault, "%d requests are waiting for the report already", count);
    Consultation *consultation = calloc(1, sizeof *consultation);
    if (consultation)
        consultation->request = (Request){.dispatcher = dispatcher, .client = call->request->client};
    Survey *survey = consultation ? survey_begin(&consultation->request) : NULL;
    if (!survey) {
        free(consultation);
        return refuse(fault, "out of memory");
    }
    consultation->survey = survey;
    consultation->next = dispatcher->consultations;
    dispatcher->consultations = consultation;
    dispatcher->is_diagnosing = true;
    return true;
}

static void add_finding(void *consultations, const PadloomFinding *finding)
{
    static const char *const levels[] = {
        [PADLOOM_NOTICE] = "ok", [PADLOOM_WARNING] = "advice", [PADLOOM_ERROR] = "fault"};
    for (Consultation *each = consultations; each; each = each->next) {
        lo_message message = lo_message_new();
        if (message)
            lo_message_add(message, "sssss", levels[finding->severity], finding->topic, finding->text,
                           finding->remedy, finding->command);
        each->survey->item_count += reply_send(&each->survey->replier, "/doctor/item", message);
    }
}

/* It goes on when all who asked have left, so that the next to ask gets no stale report. */
void consultations_poll(OscDispatcher *dispatcher)
{
    const PadloomDevices *devices = dispatcher->devices;
    if (!dispatcher->is_diagnosing ||
        (devices && devices->diagnose &&
         !devices->diagnose(devices->user, add_finding, dispatcher->consultations)))
        return;
    dispatcher->is_diagnosing = false;
    padloom_diagnose_settings(dispatcher->synth, add_finding, dispatcher->consultations);
    for (Consultation *each = dispatcher->consultations; each; each = each->next) {
        survey_end(each->survey, "/doctor/end");
        each->survey = NULL;
    }
    consultations_forget(dispatcher, NULL);
}

void consultations_forget(OscDispatcher *dispatcher, const OscClient *client)
{
    for (Consultation **link = &dispatcher->consultations; *link;) {
        Consultation *each = *link;
        if (client && !osc_client_shares_host(each->request.client, *client)) {
            link = &each->next;
            continue;
        }
        *link = each->next;
        free(each->survey);
        free(each);
    }
}
