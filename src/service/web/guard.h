/* Decides who may use the panel. The control thread sets it up; after that any thread may ask. */
#pragma once

#include <limits.h>

#include "base/fault.h"
#include "padloom/state.h"

enum { TOKEN_CHARS = 20 };

typedef struct {
    char token[TOKEN_CHARS + 1]; /* empty if none is needed */
    char machine[HOST_NAME_MAX + 1];
} Guard;

/* If a token is needed it takes the state's token, or makes one and keeps it there. */
bool guard_init(Guard *guard, bool needs_token, PadloomState *state, Fault *fault);

/* Lets requests use the machine's name, as they may wherever a token is needed. */
void guard_learn_name(Guard *guard);

/* Each takes NULL for what the request did not give. */

/* A foreign site can point its own name at this machine, but cannot be served under an address or under a
 * name of the local network. */
bool guard_knows_host(const Guard *guard, const char *host);

/* A browser always tells a WebSocket which page opened it, so a request with no origin is no page's. */
bool guard_trusts_origin(const char *origin, const char *host);

bool guard_takes_token(const Guard *guard, const char *token);
