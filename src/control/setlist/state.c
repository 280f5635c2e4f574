#include "control/setlist/state.h"

#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "control/sync/cues.h"

void setlist_tell_place(const SetlistState *state, EngineSync *sync)
{
    SongPlace place = {state->song, state->list.count};
    if ((place.song != sync->place.song || place.count != sync->place.count) &&
        sync_send(sync, (EngineCommand){COMMAND_SET_PLACE, .place = place}))
        sync->place = place;
}

static void outdate_cues(SetlistState *state, EngineSync *sync, bool are_spoiled)
{
    if (state->list.count == 0)
        return;
    state->changed_s = clock_now_s();
    if (are_spoiled && (sync->cues[CUE_NEXT] || sync->cues[CUE_PREVIOUS])) {
        cues_withdraw(sync);
        sync->has_cued = true; /* They wait for the settings to rest. */
    }
}

void setlist_note_change(SetlistState *state, EngineSync *sync, ParamAddress address)
{
    bool are_spoiled = cues_are_spoiled_by(address);
    if (are_spoiled ||
        (!(param_spec(address)->flags & (CARRIED | READ_ONLY)) && layer_lets_through(&state->layer, address)))
        outdate_cues(state, sync, are_spoiled);
}

/* Every song has its own patch in the first part. */
void setlist_note_load(SetlistState *state, EngineSync *sync, int part)
{
    if (part != 0)
        outdate_cues(state, sync, true);
}

static void keep_message(void *fault, const PadloomReport *message)
{
    refuse(fault, "%s", message->text);
}

static bool write_whole(const char *path, const FileContents *text, const Reporter *reporter)
{
    FileSave save;
    if (!file_save_begin(&save, path, reporter))
        return false;
    fwrite(text->bytes, 1, text->size, save.stream);
    return file_save_commit(&save);
}

/* Text that is not plain UTF-8 may hold anything. */
static bool may_have_comments(const FileContents *text)
{
    bool is_quoted = false;
    for (const char *at = text->bytes; *at; at++) {
        if (is_quoted && *at == '\\' && at[1])
            at++;
        else if (*at == '"' || *at == '\n')
            is_quoted = *at == '"' && !is_quoted && at - text->bytes >= 2 && strncmp(at - 2, "= ", 2) == 0;
        else if (!is_quoted && (*at == ';' || *at == '#'))
            return true;
    }
    return strlen(text->bytes) != text->size;
}

/* Comments are lost when a list is rewritten, so a file that may hold some is kept. */
static bool back_up(const char *path, const Reporter *reporter)
{
    char backup[PATH_MAX + 4];
    snprintf(backup, sizeof backup, "%s.bak", path);
    FileContents old = {0};
    bool ok = access(path, F_OK) != 0 || (file_read(path, INI_MAX_BYTES, &old, reporter) &&
                                          (!may_have_comments(&old) || write_whole(backup, &old, reporter)));
    free(old.bytes);
    return ok;
}

static void write_file(void *user)
{
    SetlistWriter *writer = user;
    Reporter reporter = {keep_message, &writer->fault};
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", writer->path);
    if (file_make_folder(dirname(folder), &reporter) && back_up(writer->path, &reporter))
        write_whole(writer->path, &writer->text, &reporter);
    atomic_store(&writer->has_ended, true);
}

static void begin_write(SetlistWriter *writer, const Setlist *list)
{
    writer->is_due = false;
    writer->path = strdup(list->path);
    FILE *out = open_memstream(&writer->text.bytes, &writer->text.size);
    if (out)
        setlist_write(out, list);
    bool ok = out && fclose(out) == 0 && writer->path;
    if (!ok || writer->text.size > INI_MAX_BYTES) {
        refuse(&writer->fault, ok ? "it would exceed the limit of 16 MiB" : "out of memory");
        atomic_store(&writer->has_ended, true);
    } else if (!worker_start(&writer->worker, "padloom-save", PRIORITY_NORMAL, write_file, writer)) {
        write_file(writer);
    }
}

static void end_write(SetlistWriter *writer, const Reporter *reporter)
{
    worker_stop(&writer->worker);
    if (*writer->fault.text)
        report(reporter, NULL, 0, "the set list was not saved: %s", writer->fault.text);
    free(writer->path);
    free(writer->text.bytes);
    *writer = (SetlistWriter){.is_due = writer->is_due};
}

void setlist_tend_file(SetlistState *state, bool waits, const Reporter *reporter)
{
    SetlistWriter *writer = &state->writer;
    if (waits || atomic_load(&writer->has_ended))
        end_write(writer, reporter);
    if (writer->is_due && !writer->worker.started)
        begin_write(writer, &state->list);
    if (waits)
        end_write(writer, reporter);
}

void setlist_state_destroy(SetlistState *state, const Reporter *reporter)
{
    setlist_tend_file(state, true, reporter);
    setlist_clear(&state->list);
    setup_clear(&state->base);
    setup_clear(&state->layer.own);
}
