/* The input as a WebSocket's text message, and as the target of an HTTP request. */
#include <string.h>

#include "fuzz/fuzz.h"
#include "service/query/describe.h"
#include "service/query/request.h"

static void read_message(const uint8_t *bytes, size_t size)
{
    QueryRequest request;
    Fault fault = {""};
    if (!query_request_read(bytes, size, &request, &fault)) {
        REQUIRE(*fault.text);
        return;
    }
    REQUIRE(memchr(request.path, '\0', sizeof request.path));
    REQUIRE(request.verb == QUERY_OTHER || *request.path == '/');
    for (const char *at = request.path; *at; at++)
        REQUIRE(*at >= ' ' && *at <= '~');
}

static void describe_target(const uint8_t *bytes, size_t size)
{
    char *path = strndup((const char *)bytes, size), *json = NULL;
    size_t json_size = 0;
    FILE *out = open_memstream(&json, &json_size);
    REQUIRE(path && out);
    char *attribute = strchrnul(path, '?');
    if (*attribute)
        *attribute++ = '\0';
    Description result = describe_path(out, &(Setup){0}, path, attribute);
    REQUIRE(fclose(out) == 0 && result != NOT_WRITTEN);
    REQUIRE(result == DESCRIBED ? *json == '{' && json[json_size - 1] == '}' : json_size == 0);
    free(json);
    free(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    read_message(bytes, size);
    describe_target(bytes, size);
    return 0;
}
