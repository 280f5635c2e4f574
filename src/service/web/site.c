#include "service/web/site.h"

#include <stdlib.h>
#include <string.h>

#include "export/param_list.h"
#include "service/web/files.h"

enum { OK = 200, FORBIDDEN = 403, NOT_FOUND = 404, BAD_METHOD = 405, UNAVAILABLE = 503 };

#define SAFETY_HEADERS                                                                                   \
    "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " \
    "manifest-src 'self'; "                                                                              \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "                  \
    "require-trusted-types-for 'script'\r\n"                                                             \
    "Cross-Origin-Resource-Policy: same-origin\r\n"                                                      \
    "Referrer-Policy: no-referrer\r\n"                                                                   \
    "X-Content-Type-Options: nosniff\r\n"

static const char wrong_token[] = "The token is missing or wrong.\n";

bool site_init(Site *site, bool needs_token, PadloomState *state, Fault *fault)
{
    FILE *out = open_memstream(&site->table, &site->table_size);
    if (out)
        param_list_write(out, "", true, true);
    if (!out || fclose(out) != 0)
        return refuse(fault, "out of memory");
    return guard_init(&site->guard, needs_token, state, fault);
}

void site_destroy(Site *site)
{
    free(site->table);
}

void site_send_head_with(struct mg_connection *connection, int status, const char *type, uint64_t size,
                         const char *headers)
{
    mg_printf(connection,
              "HTTP/1.1 %d %s\r\nContent-Type: %s%s\r\nContent-Length: %llu\r\n%s"
              "Cache-Control: no-store\r\nConnection: close\r\n" SAFETY_HEADERS "\r\n",
              status, mg_get_response_code_text(connection, status), type,
              strcmp(type, SITE_BINARY_TYPE) == 0 || strcmp(type, "image/png") == 0 ? "" : "; charset=utf-8",
              (unsigned long long)size, headers);
}

static int respond(struct mg_connection *connection, int status, const char *type, const char *bytes,
                   size_t size)
{
    site_send_head_with(connection, status, type, size, "");
    mg_write(connection, bytes, size);
    return status;
}

int site_refuse(struct mg_connection *connection, int status, const char *reason)
{
    return respond(connection, status, "text/plain", reason, strlen(reason));
}

int site_refuse_foreign(const Guard *guard, struct mg_connection *connection)
{
    const char *host = mg_get_header(connection, "Host");
    if (!guard_knows_host(guard, host))
        return site_refuse(connection, FORBIDDEN, "Reach Padloom by this machine's IP address.\n");
    if (!guard_trusts_origin(mg_get_header(connection, "Origin"), host))
        return site_refuse(connection, FORBIDDEN, "Other sites' pages may not connect.\n");
    return 0;
}

static bool has_token(const Site *site, const char *query)
{
    char token[TOKEN_CHARS + 2];
    bool is_given = query && mg_get_var(query, strlen(query), "token", token, sizeof token) > 0;
    return guard_takes_token(&site->guard, is_given ? token : NULL);
}

static bool is_for_files(const char *path)
{
    return strcmp(path, SITE_FILES_PATH) == 0 ||
           strncmp(path, SITE_FILES_PATH "/", sizeof SITE_FILES_PATH) == 0;
}

static int answer_for_phone(const Site *site, struct mg_connection *connection, bool is_manifest)
{
    char *json = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&json, &size);
    if (out && is_manifest)
        pairing_write_manifest(out, site->guard.token);
    else if (out)
        pairing_write_code(out, &site->pairing, mg_get_header(connection, "Host"), site->guard.token);
    int status = out && fclose(out) == 0
                     ? respond(connection, OK, "application/json", json, size)
                     : site_refuse(connection, UNAVAILABLE, "Padloom is out of memory.\n");
    free(json);
    return status;
}

/* The page itself is open to all, so that it can ask for the token. */
int site_answer(const Site *site, struct mg_connection *connection)
{
    const struct mg_request_info *request = mg_get_request_info(connection);
    const char *path = request->local_uri ? request->local_uri : "";
    if (site_refuse_foreign(&site->guard, connection))
        return FORBIDDEN;
    if (is_for_files(path))
        return has_token(site, request->query_string) ? site->answer_files(site->transfers, connection)
                                                      : site_refuse(connection, FORBIDDEN, wrong_token);
    if (strcmp(request->request_method, "GET") != 0)
        return site_refuse(connection, BAD_METHOD, "Only GET is served.\n");
    for (const WebFile *file = web_files; file < web_files + web_file_count; file++)
        if (strcmp(file->path, strcmp(path, "/") == 0 ? "/index.html" : path) == 0)
            return respond(connection, OK, file->type, file->bytes, file->size);

    bool is_socket = strcmp(path, SITE_SOCKET_PATH) == 0;
    bool is_manifest = strcmp(path, "/manifest.json") == 0;
    bool is_for_phone = is_manifest || strcmp(path, "/pairing.json") == 0;
    if (!is_socket && !is_for_phone && strcmp(path, "/params.json") != 0)
        return site_refuse(connection, NOT_FOUND, "There is no such page.\n");
    if (!has_token(site, request->query_string))
        return site_refuse(connection, FORBIDDEN, wrong_token);
    if (is_for_phone)
        return answer_for_phone(site, connection, is_manifest);
    return is_socket ? 0 : respond(connection, OK, "application/json", site->table, site->table_size);
}
