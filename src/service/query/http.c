#include "service/query/http.h"

#include <arpa/inet.h>
#include <unistd.h>

#include "base/json.h"
#include "service/query/describe.h"
#include "service/web/site.h"

enum { OK = 200, NO_CONTENT = 204, BAD_REQUEST = 400, NOT_FOUND = 404, BAD_METHOD = 405, UNAVAILABLE = 503 };

typedef struct {
    QuerySite *site;
    const char *path, *attribute;
    const Setup *setup;               /* NULL for HOST_INFO */
    struct mg_connection *connection; /* NULL while the answer is only measured */
    size_t size;
} Answer;

static Description write_host_info(FILE *out, const QuerySite *site)
{
    char machine[HOST_NAME_MAX + 1] = "", name[2 * HOST_NAME_MAX], address[INET_ADDRSTRLEN];
    gethostname(machine, sizeof machine - 1);
    snprintf(name, sizeof name, "Padloom on %.*s", (int)strcspn(machine, "."), machine);
    fputs("{\"NAME\":", out);
    json_write_string(out, name);
    const Endpoint *osc = &site->osc;
    if (site->has_osc)
        fprintf(out, ",\"OSC_PORT\":%d,\"OSC_TRANSPORT\":\"UDP\"", endpoint_to_client(osc).port);
    if (site->has_osc && osc->any.sa_family == AF_INET && !endpoint_is_everywhere(osc) &&
        !endpoint_is_loopback(osc))
        fprintf(out, ",\"OSC_IP\":\"%s\"", inet_ntop(AF_INET, &osc->v4.sin_addr, address, sizeof address));
    fputs(",\"EXTENSIONS\":{\"ACCESS\":true,\"VALUE\":true,\"RANGE\":true,\"DESCRIPTION\":true,\"TAGS\":true,"
          "\"UNIT\":true,\"LISTEN\":true,\"PATH_CHANGED\":true}}",
          out);
    return DESCRIBED;
}

static ssize_t pass_on(void *user, const char *bytes, size_t size)
{
    Answer *answer = user;
    answer->size += size;
    bool is_sent = !atomic_load(&answer->site->is_closing) &&
                   (!answer->connection || mg_write(answer->connection, bytes, size) == (int)size);
    return is_sent ? (ssize_t)size : 0;
}

static Description write_answer(Answer *answer)
{
    FILE *out = fopencookie(answer, "w", (cookie_io_functions_t){.write = pass_on});
    if (!out)
        return NOT_WRITTEN;
    Description result = answer->setup ? describe_path(out, answer->setup, answer->path, answer->attribute)
                                       : write_host_info(out, answer->site);
    return fclose(out) == 0 ? result : NOT_WRITTEN;
}

/* A tree may be larger than a small machine's memory, so it is written twice: to learn its length, and to
 * send it. */
static int respond(Answer *answer, struct mg_connection *connection)
{
    switch (write_answer(answer)) {
    case DESCRIBED:
        site_send_head_with(connection, OK, "application/json", answer->size, "");
        answer->connection = connection;
        write_answer(answer);
        return OK;
    case NO_SUCH_PATH:
        return site_refuse(connection, NOT_FOUND, "There is no such path, or it is not in use.\n");
    case NO_SUCH_ATTRIBUTE:
        return site_refuse(connection, BAD_REQUEST, "There is no such attribute.\n");
    case NOT_APPLICABLE:
        return site_refuse(connection, NO_CONTENT, "");
    default:
        return site_refuse(connection, UNAVAILABLE, "Padloom is stopping, or out of memory.\n");
    }
}

int query_site_answer(void *user, struct mg_connection *connection)
{
    QuerySite *site = user;
    const struct mg_request_info *request = mg_get_request_info(connection);
    int status = site_refuse_foreign(&site->guard, connection);
    if (status)
        return status;
    if (strcmp(request->request_method, "GET") != 0)
        return site_refuse(connection, BAD_METHOD, "Only GET is served.\n");
    const char *upgrade = mg_get_header(connection, "Upgrade");
    if (upgrade && strcasestr(upgrade, "websocket"))
        return 0;
    Answer answer = {.site = site,
                     .path = request->local_uri ? request->local_uri : "/",
                     .attribute = request->query_string ? request->query_string : ""};
    if (strcmp(answer.attribute, "HOST_INFO") == 0)
        return respond(&answer, connection);
    Setup setup;
    answer.setup = &setup;
    status = snapshots_take(&site->errands, &setup)
                 ? respond(&answer, connection)
                 : site_refuse(connection, UNAVAILABLE, "Padloom is stopping, or out of memory.\n");
    setup_clear(&setup);
    return status;
}
