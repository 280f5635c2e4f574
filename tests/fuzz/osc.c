/* One packet -> a synth, which then plays. Every reply is well formed, and the dispatcher still answers.
 * No socket is opened. */
#include <string.h>

#include "fuzz/fuzz.h"
#include "service/osc/dispatcher.h"
#include "service/osc/message.h"

static const OscClient sender = {{1, 2, 3, 4}, .port = 9000}, bystander = {{5, 6, 7, 8}, .port = 9000};

static void check_message(void *user, OscBytes bytes, OscTag tag)
{
    (void)user, (void)tag;
    OscMessage reply;
    REQUIRE(osc_message_read(bytes, &reply, &(Fault){""}));
    osc_message_release(&reply);
}

static bool take_reply(void *answer_count, OscClient client, const uint8_t *bytes, size_t size)
{
    REQUIRE(osc_packet_walk(bytes, size, check_message, NULL, &(Fault){""}));
    if (osc_client_is(client, bystander))
        *(int *)answer_count += strcmp((const char *)bytes, "/master/volume") == 0;
    else
        REQUIRE(memcmp(client.host, sender.host, sizeof client.host) == 0);
    return true;
}

/* Time tags start at one second, so that a small change to "at once" schedules a bundle. */
static OscMoment moment(double time_s)
{
    return (OscMoment){time_s, (OscTag)(time_s * 0x1p32)};
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const uint8_t query[] = "/master/volume\0\0,\0\0";
    int answer_count = 0;
    PadloomSynth *synth = fuzz_synth();
    OscDispatcher *dispatcher = osc_dispatcher_new(synth, (OscTransport){take_reply, &answer_count});
    REQUIRE(dispatcher);
    osc_dispatcher_receive(dispatcher, sender, bytes, size, moment(1));
    for (int second = 2; second <= 3; second++) {
        osc_dispatcher_poll(dispatcher, moment(second));
        fuzz_synth_play(synth, NULL, 0);
    }
    osc_dispatcher_receive(dispatcher, bystander, query, sizeof query, moment(3));
    REQUIRE(answer_count == 1);
    osc_dispatcher_free(dispatcher);
    return 0;
}
