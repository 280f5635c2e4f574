#include "devices/playback.h"

#include <string.h>

#include "base/clock.h"
#include "base/report.h"
#include "devices/null_output.h"
#include "devices/server_sockets.h"
#include "devices/silence.h"

enum {
    WAITING_SEARCH_NS = 500 * NS_PER_MS,
    PLAYING_SEARCH_NS = 1000 * NS_PER_MS,
    /* A server that is being restarted must find its card free. */
    JACK_RESTART_NS = 1900 * NS_PER_MS,
    /* A new card's files may get their permissions a moment after it appears. */
    SEARCHES_FOR_A_NEW_CARD = 3,
    /* A device on its way in or out fails in passing ways, which are not worth a message. */
    SEARCHES_FOR_A_NEW_CAUSE = 4,
    STAND_IN_BLOCK_FRAMES = 512,
    PROOF_MS = 100
};

void playback_stop(Playback *playback)
{
    if (playback->current.output)
        playback->current.output->close(playback->current.output);
    playback->current = (FoundOutput){0};
}

static bool hand_over(Playback *playback, FoundOutput next)
{
    bool was_running = playback->current.output != NULL;
    playback_stop(playback);
    if (was_running)
        silence_synth(playback->synth, renderer_rate_hz(playback->renderer));
    playback->current = next;
    playback->is_proven = false;
    playback->start_frame = renderer_frames_done(playback->renderer);
    if (!next.output || !renderer_set_rate(playback->renderer, next.output->rate_hz)) {
        report(NULL, "padloom", 0, "out of memory");
        return false;
    }
    recorder_set_rate(playback->recorder, next.output->rate_hz);
    return true;
}

static bool begin_waiting(Playback *playback)
{
    uint32_t rate_hz = renderer_rate_hz(playback->renderer);
    AudioRequest request = {NULL, rate_hz ? rate_hz : output_request(playback->options).rate_hz,
                            STAND_IN_BLOCK_FRAMES};
    Text why = {0};
    AudioOutput *stand_in = null_output_open(&request, &why);
    playback->is_waiting = true;
    playback->next_search_ns = clock_now_ns() + WAITING_SEARCH_NS;
    if (!hand_over(playback, (FoundOutput){.output = stand_in}))
        return false;
    if (stand_in->start(stand_in, playback->renderer, &why))
        return true;
    report(NULL, "padloom", 0, "%s", why.chars);
    return false;
}

/* --record waits for the first output, whose rate it needs. */
static bool start_recording(Playback *playback)
{
    const char *file = playback->options->record_file;
    Fault fault;
    if (!file || playback->has_played)
        return true;
    recorder_stop(playback->recorder);
    if (recorder_start_file(playback->recorder, file, &fault))
        return true;
    report(NULL, "padloom", 0, "%s", fault.text);
    return false;
}

/* An output that will not start leaves it waiting, and says why. */
static bool play_through(Playback *playback, FoundOutput found, Text *why)
{
    if (!hand_over(playback, found) || !start_recording(playback))
        return false;
    playback->has_played = true;
    playback->is_waiting = false;
    return found.output->start(found.output, playback->renderer, why) || begin_waiting(playback);
}

bool playback_start(Playback *playback)
{
    playback->cards = alsa_cards_present();
    FoundOutput found = output_search(playback->options, RANK_WORST, &playback->cause);
    if (!found.output)
        return begin_waiting(playback);
    playback->cause = (Text){0};
    playback->next_search_ns = clock_now_ns() + PLAYING_SEARCH_NS;
    bool is_running = play_through(playback, found, &playback->cause);
    playback->is_proven = !playback->is_waiting; /* The greeting tells of it. */
    return is_running;
}

/* The message about a loss stands for the first cause after it. */
static void note_cause(Playback *playback, const Text *cause)
{
    if (!playback->cause.chars[0])
        playback->cause = *cause;
    if (strcmp(cause->chars, playback->cause.chars) == 0) {
        playback->other_cause_count = 0;
    } else if (++playback->other_cause_count >= SEARCHES_FOR_A_NEW_CAUSE) {
        playback->other_cause_count = 0;
        playback->cause = *cause;
        report(NULL, "padloom", 0, "still waiting for an output: %s", cause->chars);
    }
}

static bool search_while_waiting(Playback *playback, int64_t now_ns)
{
    bool is_jack_only = now_ns < playback->jack_only_until_ns;
    Text why = {0}, refusal = {0};
    playback->cards = alsa_cards_present();
    playback->card_searches_left = SEARCHES_FOR_A_NEW_CARD;
    FoundOutput found = output_search(playback->options, is_jack_only ? RANK_JACK : RANK_WORST, &why);
    if (found.output && !play_through(playback, found, &refusal))
        return false;
    if (playback->is_waiting && !is_jack_only)
        note_cause(playback, found.output ? &refusal : &why);
    return true;
}

/* The old output is closed first, as the new one may be the same card. */
bool playback_reopen(Playback *playback)
{
    playback->cause = (Text){0};
    playback->jack_only_until_ns = 0;
    return begin_waiting(playback) && search_while_waiting(playback, clock_now_ns());
}

/* Asking after JACK is cheap. ALSA is asked only after the cards have changed. */
static bool search_for_better(Playback *playback)
{
    int worst_rank = RANK_JACK;
    if (playback->current.rank >= RANK_FIRST_CARD) {
        uint32_t cards = alsa_cards_present();
        if (cards != playback->cards)
            playback->card_searches_left = SEARCHES_FOR_A_NEW_CARD;
        playback->cards = cards;
        if (playback->card_searches_left > 0) {
            playback->card_searches_left--;
            worst_rank = playback->current.rank - 1;
        }
    }
    Text ignored = {0};
    FoundOutput found = output_search(playback->options, worst_rank, &ignored);
    return !found.output || play_through(playback, found, &ignored);
}

static bool is_lost(Playback *playback, bool is_search_due, Text *why)
{
    AudioOutput *output = playback->current.output;
    if (!renderer_follow_rate(playback->renderer))
        text_append(why, "cannot follow %s to its new sample rate", output->description.chars);
    else if (is_search_due && playback->current.rank >= RANK_FIRST_CARD && sound_server_of_socket("/run"))
        text_append(why, "left %s to a sound server", output->description.chars);
    else
        return output->has_failed(output, why);
    return true;
}

/* An output that opens but never plays would otherwise fill the log. */
static bool take_proof(Playback *playback)
{
    const AudioOutput *output = playback->current.output;
    uint32_t played = renderer_frames_done(playback->renderer) - playback->start_frame;
    if (playback->is_waiting || playback->is_proven ||
        played < output->buffered_frames + output->rate_hz * PROOF_MS / MS_PER_S)
        return false;
    playback->is_proven = true;
    playback->cause = (Text){0};
    return true;
}

PlaybackNews playback_poll(Playback *playback, bool may_search)
{
    int64_t now_ns = clock_now_ns();
    bool is_search_due = may_search && now_ns >= playback->next_search_ns;
    Text why = {0};
    bool is_running = true;
    if (may_search && playback->current.output->tend)
        playback->current.output->tend(playback->current.output);
    if (is_lost(playback, is_search_due, &why)) {
        if (playback->is_proven)
            report(NULL, "padloom", 0, "%s; waiting for an output", why.chars);
        else
            note_cause(playback, &why);
        if (playback->current.jack)
            playback->jack_only_until_ns = now_ns + JACK_RESTART_NS;
        is_running = begin_waiting(playback);
    } else if (is_search_due) {
        playback->next_search_ns = now_ns + (playback->is_waiting ? WAITING_SEARCH_NS : PLAYING_SEARCH_NS);
        if (playback->is_waiting)
            is_running = search_while_waiting(playback, now_ns);
        else if (playback->options->audio == AUDIO_AUTO && playback->current.rank != RANK_JACK)
            is_running = search_for_better(playback);
    }
    if (!is_running)
        return PLAYBACK_FAILED;
    return take_proof(playback) ? PLAYBACK_RESUMED : PLAYBACK_STEADY;
}
