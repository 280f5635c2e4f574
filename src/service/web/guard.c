#include "service/web/guard.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/memory.h"

static const char token_note[] = "token";

/* Five bits each, and none that is easily misread. */
static const char token_alphabet[] = "abcdefghijkmnpqrstuvwxyz23456789";

static bool is_token(const char *text)
{
    return text && strlen(text) == TOKEN_CHARS && strspn(text, token_alphabet) == TOKEN_CHARS;
}

void guard_learn_name(Guard *guard)
{
    gethostname(guard->machine, sizeof guard->machine - 1);
}

bool guard_init(Guard *guard, bool needs_token, PadloomState *state, Fault *fault)
{
    *guard = (Guard){0};
    if (!needs_token)
        return true;
    guard_learn_name(guard);
    const char *kept = padloom_state_note(state, token_note);
    if (is_token(kept)) {
        memcpy(guard->token, kept, TOKEN_CHARS);
        return true;
    }
    uint8_t random[TOKEN_CHARS];
    if (getrandom(random, sizeof random, 0) != (ssize_t)sizeof random)
        return refuse(fault, "cannot make a token for the panel: %s", strerror(errno));
    for (int i = 0; i < TOKEN_CHARS; i++)
        guard->token[i] = token_alphabet[random[i] % (sizeof token_alphabet - 1)];
    return !state || padloom_state_set_note(state, token_note, guard->token) ||
           refuse(fault, "out of memory");
}

/* Where two machines have one name, Avahi calls the second NAME-2.local. */
static bool is_renumbered(const char *ending)
{
    size_t digits = *ending == '-' ? strspn(ending + 1, "0123456789") : 0;
    return digits > 0 && strcasecmp(ending + 1 + digits, ".local") == 0;
}

static bool is_this_machine(const Guard *guard, const char *name)
{
    static const char *const local_domains[] = {".local", ".lan", ".home.arpa"};
    size_t length = strcspn(guard->machine, ".");
    if (length == 0 || strncasecmp(name, guard->machine, length) != 0)
        return false;
    bool is_known = !name[length] || strcasecmp(name, guard->machine) == 0 || is_renumbered(name + length);
    for (size_t i = 0; i < COUNT_OF(local_domains); i++)
        is_known |= strcasecmp(name + length, local_domains[i]) == 0;
    return is_known;
}

static bool is_ipv6_address(const char *host)
{
    char name[INET6_ADDRSTRLEN];
    const char *end = strchr(host, ']');
    if (*host != '[' || !end || (end[1] && end[1] != ':') || (size_t)(end - host) > sizeof name)
        return false;
    snprintf(name, sizeof name, "%.*s", (int)(end - host - 1), host + 1);
    struct in6_addr address;
    return inet_pton(AF_INET6, name, &address) == 1;
}

/* Any port will do, as a tunnel may have changed it. */
bool guard_knows_host(const Guard *guard, const char *host)
{
    char name[2 * HOST_NAME_MAX];
    size_t length = host ? strcspn(host, ":") : sizeof name;
    if (length >= sizeof name)
        return false;
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    struct in_addr address;
    return inet_pton(AF_INET, name, &address) == 1 || is_ipv6_address(host) ||
           strcasecmp(name, "localhost") == 0 || is_this_machine(guard, name);
}

bool guard_trusts_origin(const char *origin, const char *host)
{
    static const char scheme[] = "http://";
    const size_t length = sizeof scheme - 1;
    return !origin ||
           (host && strncmp(origin, scheme, length) == 0 && strcasecmp(origin + length, host) == 0);
}

/* The time that it takes tells nothing of how much was right. */
bool guard_takes_token(const Guard *guard, const char *token)
{
    if (!*guard->token)
        return true;
    if (!token || strlen(token) != TOKEN_CHARS)
        return false;
    volatile unsigned difference = 0;
    for (int i = 0; i < TOKEN_CHARS; i++)
        difference |= (unsigned)(token[i] ^ guard->token[i]);
    return difference == 0;
}
