/* The session as a whole: which parts come along, and the master's own values. */
#include "import/xmz/translate.h"

#include <string.h>

#include "import/xmz/session.h"

enum { USUAL_MASTER_VOLUME = 80, AUTOMATION_SLOTS = 16, MIDI_CHANNEL_COUNT = 16 };

static const XizNode *part_at(const Session *session, int id)
{
    return xiz_block_at(session->master, "PART", id);
}

/* Yoshimi stores 64 parts, of which it may have been told to play only the first 16 or 32. */
static bool is_playing(const Session *session, int id)
{
    return xiz_flag(part_at(session, id), "enabled", false) &&
           id < xiz_integer(session->master, "current_midi_parts", STORED_PARTS, MAX_PARTS, STORED_PARTS);
}

/* The programs may store their blank instrument in every part that is switched off. */
static bool is_waiting(const Session *session, int id)
{
    const XizNode *part = part_at(session, id);
    const char *name = xiz_text(xiz_block(xiz_block(part, "INSTRUMENT"), "INFO"), "name");
    return !xiz_flag(part, "enabled", false) && *name && strcmp(name, "Simple Sound") != 0 &&
           strcmp(name, "No Title") != 0;
}

/* A part keeps its number if it can, and else takes the first that is free. */
static void place_parts(Session *session, bool (*is_wanted)(const Session *, int), bool is_taken[MAX_PARTS])
{
    for (int id = 0; id < STORED_PARTS; id++) {
        if (!is_wanted(session, id))
            continue;
        int place = id < MAX_PARTS && !is_taken[id] ? id : 0;
        while (place < MAX_PARTS && is_taken[place])
            place++;
        if (place == MAX_PARTS) {
            import_warn(&session->import, part_at(session, id),
                        "a setup has %d parts, and the rest are left out", MAX_PARTS);
            return;
        }
        if (place != id)
            import_warn(&session->import, part_at(session, id), "part %d becomes part %d", id + 1, place + 1);
        session->places[id] = place;
        is_taken[place] = true;
    }
}

static void import_parts(Session *session)
{
    bool is_taken[MAX_PARTS] = {false};
    for (int id = 0; id < STORED_PARTS; id++)
        session->places[id] = NO_PLACE;
    place_parts(session, is_playing, is_taken);
    if (!memchr(is_taken, true, sizeof is_taken))
        import_warn(&session->import, session->master, "no part is switched on, so the session is silent");
    place_parts(session, is_waiting, is_taken);
    for (int id = 0; id < STORED_PARTS; id++)
        if (session->places[id] != NO_PLACE)
            import_part(session, part_at(session, id), session->places[id]);
    session->import.at = (ParamAddress){.scope = SCOPE_PART};
    if (!is_taken[0]) /* A setup always has part 1. */
        import_number(&session->import, P_PART_ENABLED, SWITCH_OFF);
}

static void warn_of_controls(Session *session)
{
    const XizNode *master = session->master, *automation = xiz_block(master, "automation");
    for (int id = 0; id < AUTOMATION_SLOTS; id++)
        if (xiz_block_at(automation, "slot", id))
            import_warn(&session->import, automation, "learned controllers and automation are left out");
    for (int id = 0; id < MIDI_CHANNEL_COUNT; id++)
        if (xiz_block_at(master, "VECTOR", id))
            import_warn(&session->import, xiz_block_at(master, "VECTOR", id),
                        "Yoshimi's vector control is left out");
    if (xiz_par(master, "channel_switch_type", 0) > 0)
        import_warn(&session->import, master, "Yoshimi's switching between parts (Solo) is left out");
}

bool xmz_translate(const char *name, const XizFile *file, const WholeTuning *tuning, XizPut *put,
                   XizFind *find, void *user, const Reporter *reporter)
{
    Session session = {
        {name, file, put, find, user, reporter, .at.scope = SCOPE_MASTER}, file->session, .tuning = tuning};
    import_always(&session.import, P_MASTER_VOLUME, xmz_volume_db(session.master, USUAL_MASTER_VOLUME));
    float tempo = 0;
    if (xiz_real(session.master, "bpm_fallback", &tempo))
        import_number(&session.import, P_MASTER_TEMPO, tempo);
    import_parts(&session);
    import_sends(&session);
    import_inserts(&session);
    warn_of_controls(&session);
    return !session.import.has_failed;
}
