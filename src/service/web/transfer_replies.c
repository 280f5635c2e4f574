#include "service/web/transfer_replies.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/json.h"
#include "service/transfer/archive.h"
#include "service/transfer/stored.h"
#include "service/web/site.h"

enum { OK = 200, PIECE_BYTES = 16 << 10, DRAIN_S = 2 };

static const int statuses[] = {
    [REFUSED_REQUEST] = 400, [REFUSED_MISSING] = 404, [REFUSED_BUSY] = 409,    [REFUSED_SIZE] = 413,
    [REFUSED_TYPE] = 415,    [REFUSED_CONTENT] = 422, [REFUSED_FAILURE] = 500, [REFUSED_SPACE] = 507};

/* Closes the stream that has made the text. */
static int send_text(struct mg_connection *connection, int status, const char *type, FILE *out,
                     FileContents *text)
{
    if (out && fclose(out) == 0) {
        site_send_head_with(connection, status, type, text->size, "");
        mg_write(connection, text->bytes, text->size);
    } else {
        status = site_refuse(connection, statuses[REFUSED_FAILURE], "out of memory\n");
    }
    free(text->bytes);
    return status;
}

int reply_refused(struct mg_connection *connection, const Refusal *refusal, const Messages *faults)
{
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    for (int i = 0; out && i < MOST_MESSAGES; i++)
        if (faults->texts[i])
            fprintf(out, "%s\n", faults->texts[i]);
    if (out)
        fprintf(out, "%s\n", refusal->fault.text);
    return send_text(connection, statuses[refusal->cause], "text/plain", out, &text);
}

static void write_messages(FILE *out, const char *key, const Messages *messages)
{
    fprintf(out, ",\"%s\":[", key);
    for (size_t i = 0; i < messages->count && i < MOST_MESSAGES; i++) {
        fputs(i > 0 ? "," : "", out);
        json_write_string(out, messages->texts[i] ? messages->texts[i] : "out of memory");
    }
    if (messages->count > MOST_MESSAGES)
        fprintf(out, ",\"and %zu more\"", messages->count - MOST_MESSAGES);
    fputc(']', out);
}

static void write_upload(FILE *out, const Upload *upload)
{
    static const char *const outcomes[] = {[ARRIVAL_LEFT_OUT] = "refused",
                                           [ARRIVAL_ADDED] = "added",
                                           [ARRIVAL_RENAMED] = "renamed",
                                           [ARRIVAL_PRESENT] = "present"};
    const char *playing = "", *comma = "";
    fputs("{\"files\":[", out);
    for (const Arrival *arrival = upload->arrivals; arrival < upload->arrivals + upload->count; arrival++) {
        if (!outcomes[arrival->outcome])
            continue;
        fprintf(out, "%s{\"kind\":\"%s\",\"outcome\":\"%s\",\"file\":", comma, file_kinds[arrival->kind].name,
                outcomes[arrival->outcome]);
        json_write_string(out, arrival->source);
        fputs(",\"name\":", out);
        json_write_string(out, arrival->name ? arrival->name : "");
        fputc('}', out);
        comma = ",";
        if (arrival->name && arrival_is_backups(upload, arrival, BACKUP_SETUP_FILE))
            playing = arrival->name;
    }
    fputs("],\"playing\":", out);
    json_write_string(out, playing);
    fputs(",\"found\":", out);
    json_write_string(out, upload->found);
    write_messages(out, "faults", &upload->faults);
    write_messages(out, "warnings", &upload->warnings);
    fputs("}\n", out);
}

int reply_uploaded(struct mg_connection *connection, const Upload *upload)
{
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    if (out)
        write_upload(out, upload);
    return send_text(connection, OK, "application/json", out, &text);
}

static void write_stored(FILE *out, const char *record_folder)
{
    fprintf(out, "{\"room\":%llu,\"largest_zip\":%d", (unsigned long long)transfer_room(),
            archive_is_supported() ? MOST_ZIP_BYTES : 0);
    for (int kind = FILE_SCALE; kind < FILE_KINDS; kind++) {
        fprintf(out, ",\"%s\":", file_kinds[kind].folder);
        stored_write_list(out, kind, record_folder);
    }
    fputs("}\n", out);
}

int reply_stored(struct mg_connection *connection, const char *record_folder)
{
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    if (out)
        write_stored(out, record_folder);
    return send_text(connection, OK, "application/json", out, &text);
}

int reply_download(struct mg_connection *connection, const Download *download)
{
    char piece[PIECE_BYTES], header[4 * NAME_MAX];
    int length = snprintf(header, sizeof header, "Content-Disposition: attachment; filename*=UTF-8''");
    for (const char *next = download->file_name; *next; next++) {
        bool is_plain = (*next >= 'a' && *next <= 'z') || (*next >= 'A' && *next <= 'Z') ||
                        strchr("0123456789.-_", *next);
        length += is_plain ? sprintf(header + length, "%c", *next)
                           : sprintf(header + length, "%%%02X", (uint8_t)*next);
    }
    memcpy(header + length, "\r\n", sizeof "\r\n");
    site_send_head_with(connection, OK, SITE_BINARY_TYPE, download->size, header);
    for (uint64_t left = download->size; left > 0;) {
        size_t count = fread(piece, 1, left < sizeof piece ? (size_t)left : sizeof piece, download->stream);
        if (count == 0 || mg_write(connection, piece, count) != (int)count)
            break;
        left -= count;
    }
    return OK;
}

void reply_drain(struct mg_connection *connection)
{
    char piece[PIECE_BYTES];
    double end_s = clock_now_s() + DRAIN_S;
    bool has_body = mg_get_request_info(connection)->content_length > 0;
    while (has_body && clock_now_s() < end_s)
        has_body = mg_read(connection, piece, sizeof piece) > 0;
}
