#include "service/web/transfers.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "base/worker.h"
#include "control/news.h"
#include "service/transfer/backup.h"
#include "service/transfer/stored.h"
#include "service/web/site.h"
#include "service/web/transfer_replies.h"

/* One of civetweb's threads stays free for the page. */
enum { MOST_TRANSFERS = 3, NICENESS = 10, HIGHEST_KEY = 127 };

typedef struct {
    Transfers *transfers;
    struct mg_connection *connection;
    const struct mg_request_info *request;
    char name[2 * NAME_MAX + 2];
    Snapshot snapshot;
    Refusal refusal;
    int status; /* 0 until it is answered */
} Exchange;

void transfers_init(Transfers *transfers, const char *record_folder, Bell *bell)
{
    *transfers = (Transfers){.record_folder = record_folder};
    errands_init(&transfers->errands, bell);
}

void transfers_poll(Transfers *transfers, PadloomSynth *synth)
{
    errands_poll(&transfers->errands, synth);
    if (atomic_exchange(&transfers->has_added, false))
        news_tell_of_library(synth);
}

void transfers_stop(Transfers *transfers)
{
    atomic_store(&transfers->must_stop, true);
    errands_shut(&transfers->errands);
}

void transfers_destroy(Transfers *transfers)
{
    errands_destroy(&transfers->errands);
}

/* Leaves it empty if it is not given. */
static bool read_variable(Exchange *exchange, const char *variable, char *value, size_t size)
{
    enum { NOT_GIVEN = -1 };
    const char *query = exchange->request->query_string ? exchange->request->query_string : "";
    int length = *query ? mg_get_var(query, strlen(query), variable, value, size) : NOT_GIVEN;
    if (length == NOT_GIVEN)
        *value = '\0';
    return length == NOT_GIVEN || (length > 0 && strlen(value) == (size_t)length) ||
           refuse_file(&exchange->refusal, REFUSED_REQUEST, variable, "is empty, too long or not text");
}

static bool take_snapshot(Exchange *exchange, bool wants_setup)
{
    exchange->snapshot.wants_setup = wants_setup;
    return snapshot_take(&exchange->transfers->errands, &exchange->snapshot) ||
           refuse_file(&exchange->refusal, REFUSED_BUSY, "padloom",
                       "the panel is closing, or memory has run out");
}

/* One at a time, since each counts on the disk's free space and on the names that it finds. */
static bool claim_workspace(Exchange *exchange, Workspace *workspace, const char *name)
{
    *workspace = (Workspace){name, &exchange->transfers->must_stop, .refusal = &exchange->refusal};
    return !atomic_exchange(&exchange->transfers->has_workspace, true) ||
           refuse_file(&exchange->refusal, REFUSED_BUSY, name, "another upload or backup is under way");
}

static int64_t read_body(void *connection, void *bytes, size_t size)
{
    int count = mg_read(connection, bytes, size);
    return count > 0 ? count : 0;
}

static bool read_sound_options(Exchange *exchange, Upload *upload)
{
    char use[8], key[8], formants[8], *end = NULL;
    if (!read_variable(exchange, "as", use, sizeof use) || !read_variable(exchange, "key", key, sizeof key) ||
        !read_variable(exchange, "formants", formants, sizeof formants))
        return false;
    long number = strtol(key, &end, 10);
    if (*use && strcmp(use, "wave") != 0 && strcmp(use, "note") != 0)
        return refuse_file(&exchange->refusal, REFUSED_REQUEST, "as", "must be wave or note");
    if (*end || number < 0 || number > HIGHEST_KEY)
        return refuse_file(&exchange->refusal, REFUSED_REQUEST, "key", "must be a MIDI key, from 0 to 127");
    if (*formants && strcmp(formants, "keep") != 0)
        return refuse_file(&exchange->refusal, REFUSED_REQUEST, "formants", "must be keep, or be left out");
    upload->sound_use = !*use ? USE_BY_CONTENT : *use == 'w' ? USE_AS_WAVE : USE_AS_NOTE;
    upload->capture =
        (PadloomCaptureOptions){.has_key = *key, .key = (int)number, .keeps_formants = *formants};
    return true;
}

static void serve_upload(Exchange *exchange)
{
    struct mg_connection *connection = exchange->connection;
    const char *expectation = mg_get_header(connection, "Expect");
    Upload upload = {0};
    if (exchange->request->content_length < 0 || mg_get_header(connection, "Transfer-Encoding")) {
        refuse_file(&exchange->refusal, REFUSED_REQUEST, exchange->name, "an upload needs a Content-Length");
        return;
    }
    if (!read_sound_options(exchange, &upload) ||
        !claim_workspace(exchange, &upload.workspace, exchange->name))
        return;
    uint64_t size = (uint64_t)exchange->request->content_length;
    bool ok = upload_begin(&upload, size) && take_snapshot(exchange, false);
    if (ok && expectation && strcasecmp(expectation, "100-continue") == 0)
        mg_printf(connection, "HTTP/1.1 100 Continue\r\n\r\n");
    ok = ok && upload_finish(&upload, size, read_body, connection, &exchange->snapshot.banks);
    workspace_close(&upload.workspace);
    atomic_store(&exchange->transfers->has_workspace, false);
    if (ok) {
        atomic_store(&exchange->transfers->has_added, true);
        bell_ring(exchange->transfers->errands.bell);
    }
    exchange->status = ok ? reply_uploaded(connection, &upload)
                          : reply_refused(connection, &exchange->refusal, &upload.faults);
    upload_clear(&upload);
}

/* The zip outlives its workspace as an open file. */
static bool prepare_backup(Exchange *exchange, Download *download)
{
    Workspace workspace;
    char path[PATH_MAX], file_name[NAME_MAX + 1];
    struct tm today = {0};
    localtime_r(&(time_t){time(NULL)}, &today);
    strftime(file_name, sizeof file_name, "padloom-backup-%Y-%m-%d.zip", &today);
    if (!claim_workspace(exchange, &workspace, "backup"))
        return false;
    bool ok = take_snapshot(exchange, true) && workspace_open(&workspace) &&
              backup_make(&workspace, &exchange->snapshot.setup, path) &&
              download_file(download, path, file_name, &exchange->refusal);
    workspace_close(&workspace);
    atomic_store(&exchange->transfers->has_workspace, false);
    return ok;
}

static bool read_part(Exchange *exchange, int *part)
{
    char text[8], *rest = NULL;
    if (!read_variable(exchange, "part", text, sizeof text))
        return false;
    long number = *text ? strtol(text, &rest, 10) : 1;
    *part = (int)number - 1;
    return (number >= 1 && number <= MAX_PARTS && !(rest && *rest)) ||
           refuse_file(&exchange->refusal, REFUSED_REQUEST, "part", "is a number from 1 to %d", MAX_PARTS);
}

static bool prepare_file(Exchange *exchange, FileKind kind, Download *download)
{
    const char *name = exchange->name;
    Refusal *refusal = &exchange->refusal;
    char path[PATH_MAX];
    int part = WHOLE_SETUP;
    if (kind >= FILE_SCALE)
        return stored_find(kind, name, exchange->transfers->record_folder, path, refusal) &&
               download_file(download, path, name, refusal);
    if (*name || kind == FILE_SETLIST)
        return take_snapshot(exchange, false) &&
               download_named(download, kind, name, &exchange->snapshot.banks, refusal);
    return (kind == FILE_SETUP || read_part(exchange, &part)) && take_snapshot(exchange, true) &&
           download_playing(download, &exchange->snapshot.setup, part, refusal);
}

static bool is_asked(const Exchange *exchange, const char *method, const char *leaf)
{
    const char *rest = exchange->request->local_uri + strlen(SITE_FILES_PATH);
    return strcmp(exchange->request->request_method, method) == 0 && strcmp(rest + (*rest == '/'), leaf) == 0;
}

static void route(Exchange *exchange)
{
    struct mg_connection *connection = exchange->connection;
    const char *record_folder = exchange->transfers->record_folder;
    Download download = {0};
    refuse_file(&exchange->refusal, REFUSED_MISSING, exchange->request->local_uri,
                "there is no such page, for %s", exchange->request->request_method);
    if (is_asked(exchange, "PUT", "upload"))
        serve_upload(exchange);
    bool is_ready = is_asked(exchange, "GET", "backup") && prepare_backup(exchange, &download);
    for (int kind = 0; kind < FILE_KINDS; kind++) {
        if (is_asked(exchange, "GET", file_kinds[kind].name))
            is_ready = prepare_file(exchange, kind, &download);
        if (kind >= FILE_SCALE && is_asked(exchange, "DELETE", file_kinds[kind].name) &&
            stored_delete(kind, exchange->name, record_folder, &exchange->refusal))
            exchange->status = reply_stored(connection, record_folder);
    }
    if (is_ready)
        exchange->status = reply_download(connection, &download);
    download_close(&download);
}

static void work(void *exchange)
{
    setpriority(PRIO_PROCESS, gettid(), NICENESS);
    route(exchange);
}

/* civetweb's own threads have too small a stack for the readers of files, and must keep their priority. */
static void hand_to_worker(Exchange *exchange)
{
    Worker worker = {0};
    if (atomic_fetch_add(&exchange->transfers->running, 1) >= MOST_TRANSFERS ||
        !worker_start(&worker, "padloom-files", PRIORITY_NORMAL, work, exchange))
        refuse_file(&exchange->refusal, REFUSED_BUSY, "padloom", "too many transfers are under way");
    worker_stop(&worker);
    atomic_fetch_sub(&exchange->transfers->running, 1);
}

int transfers_answer(void *transfers, struct mg_connection *connection)
{
    Exchange exchange = {transfers, connection, .request = mg_get_request_info(connection)};
    if (is_asked(&exchange, "GET", ""))
        return reply_stored(connection, exchange.transfers->record_folder);
    if (read_variable(&exchange, "name", exchange.name, sizeof exchange.name))
        hand_to_worker(&exchange);
    snapshot_clear(&exchange.snapshot);
    if (exchange.status == 0)
        exchange.status = reply_refused(connection, &exchange.refusal, &(Messages){0});
    reply_drain(connection);
    return exchange.status;
}
