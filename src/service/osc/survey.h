/* An answer of many messages. They go out at once, in as few bundles as will hold them, so no change can come
 * in between. Control thread. */
#pragma once

#include "service/osc/reply.h"
#include "service/osc/request.h"

typedef struct {
    const Request *request;
    Replier replier; /* into the bundle */
    int item_count;
    size_t size;
    uint8_t bytes[OSC_MAX_PACKET_BYTES];
} Survey;

/* NULL when memory runs out. */
Survey *survey_begin(const Request *request);

/* Sends `path` with the count of items, and frees the survey. */
void survey_end(Survey *survey, const char *path);
