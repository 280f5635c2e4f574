#include "service/osc/survey.h"

#include <arpa/inet.h>
#include <stdlib.h>

static const uint8_t bundle_head[16] = {'#', 'b', 'u', 'n', 'd', 'l', 'e', [15] = OSC_IMMEDIATELY};

static bool send_on(const Survey *survey, const uint8_t *bytes, size_t size)
{
    OscTransport transport = survey->request->dispatcher->transport;
    return transport.send(transport.user, survey->request->client, bytes, size);
}

static void flush(Survey *survey)
{
    if (survey->size > sizeof bundle_head)
        send_on(survey, survey->bytes, survey->size);
    survey->size = sizeof bundle_head;
}

static bool gather(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    (void)client;
    Survey *survey = user;
    uint32_t length = htonl((uint32_t)size);
    if (survey->size + sizeof length + size > sizeof survey->bytes)
        flush(survey);
    if (survey->size + sizeof length + size > sizeof survey->bytes)
        return send_on(survey, bytes, size);
    memcpy(survey->bytes + survey->size, &length, sizeof length);
    memcpy(survey->bytes + survey->size + sizeof length, bytes, size);
    survey->size += sizeof length + size;
    return true;
}

Survey *survey_begin(const Request *request)
{
    Survey *survey = calloc(1, sizeof *survey);
    if (survey) {
        survey->request = request;
        survey->replier = (Replier){{gather, survey}, request->client, 0};
        survey->size = sizeof bundle_head;
        memcpy(survey->bytes, bundle_head, sizeof bundle_head);
    }
    return survey;
}

void survey_end(Survey *survey, const char *path)
{
    reply_count(&survey->replier, path, survey->item_count);
    flush(survey);
    free(survey);
}
