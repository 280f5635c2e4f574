#include "engine/midi/program_change.h"

#include "engine/notices.h"

enum { GM2_DRUM_BANK = 120, XG_DRUM_BANK = 127 };

/* Keyboards differ in which half of Bank Select they send, so either alone names the bank. In a General MIDI
 * song the fine half only picks a variation, and GS keeps instruments where XG has drums. */
static int bank_of(const Engine *engine, const Channel *channel)
{
    int coarse = channel->bank[0], fine = channel->bank[1];
    if (engine->is_general_midi)
        return channel->is_rhythm ? GM2_DRUM_BANK : channel->is_gs && coarse == XG_DRUM_BANK ? 0 : coarse;
    return coarse > 0 && fine > 0 ? MIDI_KEYS * coarse + fine : coarse + fine;
}

/* Sequencers send the same program with every pattern, and that costs nothing. */
void program_change_apply(Engine *engine, const Channel *channel, int number)
{
    for (int index = 0; index < MAX_PARTS; index++) {
        Part *part = &engine->parts[index];
        if (!part_listens_to(part, channel->index) || !part_obeys(part, P_MIDI_PROGRAM_CHANGE))
            continue;
        Program program = {part_obeys(part, P_MIDI_BANK_SELECT) ? bank_of(engine, channel) : 0, number + 1};
        if (program.bank == part->program.bank && program.number == part->program.number &&
            !engine_holds_part(engine, index))
            continue;
        notices_hold_part(engine, index);
        notices_request(engine, (Notice){NOTICE_PROGRAM, {.part = index}, .program = program});
    }
}
