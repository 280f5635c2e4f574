#include "service/osc/desk.h"

#include <ftw.h>
#include <stdlib.h>

#include "service/osc/message.h"

static char home[] = "/tmp/padloom-osc-XXXXXX";

static void put(Packet *packet, const void *bytes, size_t size)
{
    assert_true(packet->size + size <= sizeof packet->bytes);
    memcpy(packet->bytes + packet->size, bytes, size);
    packet->size += (size + 3) / 4 * 4;
}

static void put_bits(Packet *packet, uint64_t bits, int size)
{
    uint8_t bytes[sizeof bits];
    for (int i = 0; i < size; i++)
        bytes[i] = bits >> 8 * (size - 1 - i);
    put(packet, bytes, size);
}

Packet message(const char *path, const char *types, ...)
{
    Packet packet = {0};
    char tags[64];
    put(&packet, path, strlen(path) + 1);
    put(&packet, tags, snprintf(tags, sizeof tags, ",%s", types) + 1);
    va_list arguments;
    va_start(arguments, types);
    for (; *types; types++) {
        lo_arg value = {0};
        if (strchr("ihm", *types)) {
            put_bits(&packet, va_arg(arguments, int), *types == 'h' ? 8 : 4);
        } else if (*types == 'f') {
            value.f = (float)va_arg(arguments, double);
            put_bits(&packet, value.i, 4);
        } else if (*types == 'd') {
            value.d = va_arg(arguments, double);
            put_bits(&packet, value.h, 8);
        } else if (*types == 's') {
            const char *text = va_arg(arguments, const char *);
            put(&packet, text, strlen(text) + 1);
        } else if (*types == 'b') {
            int size = va_arg(arguments, int);
            put_bits(&packet, size, 4);
            put(&packet, va_arg(arguments, const char *), size);
        }
    }
    va_end(arguments);
    return packet;
}

Packet bundle(OscTag tag, int count, const Packet *elements)
{
    Packet packet = {"#bundle", 8};
    put_bits(&packet, tag, 8);
    for (int i = 0; i < count; i++) {
        put_bits(&packet, elements[i].size, 4);
        put(&packet, elements[i].bytes, elements[i].size);
    }
    return packet;
}

static void hear(Desk *desk, const char *format, ...) __attribute__((format(printf, 2, 3)));

static void hear(Desk *desk, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t room = sizeof desk->heard - desk->heard_size;
    size_t size = vsnprintf(desk->heard + desk->heard_size, room, format, arguments);
    desk->heard_size += size < room ? size : room - 1;
    va_end(arguments);
}

static void hear_message(void *desk, OscBytes bytes, OscTag tag)
{
    (void)tag;
    OscMessage reply;
    assert_true(osc_message_read(bytes, &reply, &(Fault){""}));
    hear(desk, "%d %s", ((Desk *)desk)->hearing_port, reply.path);
    for (int i = 0; i < reply.count; i++) {
        if (reply.arguments[i].kind == ARGUMENT_TEXT)
            hear(desk, " '%s'", reply.arguments[i].text);
        else
            hear(desk, " %g", reply.arguments[i].number);
    }
    hear(desk, "\n");
    osc_message_release(&reply);
}

static bool take_reply(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    Desk *desk = user;
    if (desk->is_congested)
        return false;
    assert_memory_equal(client.host, desk->client.host, sizeof client.host);
    desk->hearing_port = client.port;
    assert_true(osc_packet_walk(bytes, size, hear_message, desk, &(Fault){""}));
    desk->reply_count++;
    return true;
}

int enter_scratch_home(void **state)
{
    (void)state;
    return mkdtemp(home)
               ? setenv("XDG_DATA_HOME", home, 1) | setenv("XDG_DATA_DIRS", home, 1) | setenv("HOME", home, 1)
               : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int leave_scratch_home(void **state)
{
    (void)state;
    return nftw(home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

Desk *desk_new(const char *settings)
{
    Desk *desk = test_calloc(1, sizeof *desk);
    desk->player = player_new_as(PADLOOM_OFFLINE, PADLOOM_MIN_RATE_HZ, 1, settings);
    desk->dispatcher = osc_dispatcher_new(desk->player->synth, (OscTransport){take_reply, desk});
    desk->client = (OscClient){{1, 2, 3, 4}, .port = 9000};
    /* Half a second before time tags wrap. */
    desk->now = (OscMoment){1, UINT64_MAX << 31};
    return desk;
}

void desk_free(Desk *desk)
{
    osc_dispatcher_free(desk->dispatcher);
    player_free(desk->player);
    test_free(desk);
}

OscTag desk_tag_in(const Desk *desk, double seconds)
{
    return desk->now.tag + (OscTag)(int64_t)(seconds * 0x1p32);
}

static void forget(Desk *desk)
{
    desk->heard[0] = '\0';
    desk->heard_size = desk->reply_count = 0;
}

const char *desk_send(Desk *desk, Packet packet)
{
    forget(desk);
    /* A copy of the exact size lets AddressSanitizer see any read past the end. */
    uint8_t *bytes = malloc(packet.size + !packet.size);
    memcpy(bytes, packet.bytes, packet.size);
    osc_dispatcher_receive(desk->dispatcher, desk->client, bytes, packet.size, desk->now);
    free(bytes);
    return desk->heard;
}

const char *desk_wait(Desk *desk, double seconds)
{
    const double step_s = 0.005;
    forget(desk);
    for (int i = 0; i * step_s < seconds; i++) {
        desk->now = (OscMoment){desk->now.time_s + step_s, desk_tag_in(desk, step_s)};
        osc_dispatcher_poll(desk->dispatcher, desk->now);
    }
    return desk->heard;
}
