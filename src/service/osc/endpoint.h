/* An address with its port, as text and as an OSC client. Any thread but the audio thread. */
#pragma once

#include "base/address.h"
#include "service/osc/client.h"

typedef struct {
    char text[96];
} EndpointText;

EndpointText endpoint_text(const Endpoint *endpoint);

OscClient endpoint_to_client(const Endpoint *endpoint);
Endpoint endpoint_of_client(OscClient client, sa_family_t family);
