#include "service/web/link.h"

#include <stdlib.h>
#include <string.h>

#include "service/osc/packet.h"

enum { MOST_BYTES_IN = 256 << 10, MOST_BYTES_OUT = 4 << 20 };
enum { FINAL_BIT = 0x80, OPCODE_BITS = 0x0F };

static void push(LinkQueue *queue, LinkPacket *packet)
{
    packet->next = NULL;
    *(queue->first ? &queue->last->next : &queue->first) = packet;
    queue->last = packet;
    queue->bytes += sizeof *packet + packet->size;
}

static LinkPacket *pop(LinkQueue *queue)
{
    LinkPacket *packet = queue->first;
    if (packet) {
        queue->first = packet->next;
        queue->bytes -= sizeof *packet + packet->size;
    }
    return packet;
}

static void empty(LinkQueue *queue)
{
    while (queue->first)
        free(pop(queue));
}

/* Takes NULL for a new packet. When memory runs out it frees the packet and returns NULL. */
static LinkPacket *extend(LinkPacket *packet, bool is_text, const void *bytes, size_t size)
{
    size_t before = packet ? packet->size : 0;
    LinkPacket *longer = realloc(packet, sizeof *packet + before + size);
    if (!longer) {
        free(packet);
        return NULL;
    }
    memcpy(longer->bytes + before, bytes, size);
    longer->is_text = is_text;
    longer->size = before + size;
    return longer;
}

/* With the lock held. What the client has already said is still carried out. */
static void drop(Link *link)
{
    if (link->state == LINK_OPEN) {
        link->state = LINK_DROPPED;
        bell_ring(link->bell);
    }
    empty(&link->out);
    pthread_cond_broadcast(&link->changed);
}

void link_init(Link *link, Bell *bell)
{
    *link = (Link){.state = LINK_FREE, .bell = bell};
    pthread_mutex_init(&link->lock, NULL);
    pthread_cond_init(&link->changed, NULL);
}

void link_destroy(Link *link)
{
    empty(&link->in);
    pthread_cond_destroy(&link->changed);
    pthread_mutex_destroy(&link->lock);
}

static void hand_out(Link *link, bool is_text, const void *bytes, size_t size)
{
    LinkPacket *packet = extend(NULL, is_text, bytes, size);
    pthread_mutex_lock(&link->lock);
    if (packet && link->state == LINK_OPEN && link->out.bytes + size <= MOST_BYTES_OUT) {
        push(&link->out, packet);
        pthread_cond_broadcast(&link->changed);
    } else {
        free(packet);
        drop(link);
    }
    pthread_mutex_unlock(&link->lock);
}

void link_send(Link *link, const uint8_t *bytes, size_t size)
{
    hand_out(link, false, bytes, size);
}

void link_send_text(Link *link, const char *text)
{
    hand_out(link, true, text, strlen(text));
}

LinkPacket *link_take(Link *link, LinkState *state)
{
    pthread_mutex_lock(&link->lock);
    bool may_hold_reader = link->in.bytes > MOST_BYTES_IN;
    LinkPacket *packet = pop(&link->in);
    *state = link->state;
    if (may_hold_reader) /* Otherwise only the writer would wake, for nothing. */
        pthread_cond_broadcast(&link->changed);
    pthread_mutex_unlock(&link->lock);
    return packet;
}

static bool move(Link *link, LinkState from, LinkState to)
{
    pthread_mutex_lock(&link->lock);
    bool is_moved = link->state == from;
    if (is_moved)
        link->state = to;
    pthread_mutex_unlock(&link->lock);
    return is_moved;
}

static void lock_and_drop(Link *link)
{
    pthread_mutex_lock(&link->lock);
    drop(link);
    pthread_mutex_unlock(&link->lock);
}

void link_recycle(Link *link)
{
    move(link, LINK_ENDED, LINK_FREE);
}

void link_shut(Link *link)
{
    if (!move(link, LINK_FREE, LINK_ENDED))
        lock_and_drop(link);
}

bool link_claim(Link *link)
{
    return move(link, LINK_FREE, LINK_OPEN);
}

/* NULL once the link is no longer open. */
static LinkPacket *wait_for_packet(Link *link)
{
    pthread_mutex_lock(&link->lock);
    while (link->state == LINK_OPEN && !link->out.first)
        pthread_cond_wait(&link->changed, &link->lock);
    LinkPacket *packet = pop(&link->out);
    pthread_mutex_unlock(&link->lock);
    return packet;
}

static int opcode_of(bool is_text)
{
    return is_text ? MG_WEBSOCKET_OPCODE_TEXT : MG_WEBSOCKET_OPCODE_BINARY;
}

static void write_packets(void *user)
{
    Link *link = user;
    for (LinkPacket *packet; (packet = wait_for_packet(link)); free(packet))
        if (mg_websocket_write(link->connection, opcode_of(packet->is_text), (const char *)packet->bytes,
                               packet->size) < (int)packet->size)
            lock_and_drop(link);
    mg_disable_connection_keep_alive(link->connection); /* The reader then ends at its next turn. */
}

void link_start(Link *link, struct mg_connection *connection)
{
    link->connection = connection;
    if (!worker_start(&link->writer, "padloom-web", PRIORITY_NORMAL, write_packets, link))
        lock_and_drop(link);
}

static bool hand_in(Link *link, LinkPacket *packet)
{
    pthread_mutex_lock(&link->lock);
    while (link->state == LINK_OPEN && link->in.bytes > MOST_BYTES_IN)
        pthread_cond_wait(&link->changed, &link->lock);
    bool is_open = link->state == LINK_OPEN;
    if (is_open)
        push(&link->in, packet);
    else
        free(packet);
    pthread_mutex_unlock(&link->lock);
    bell_ring(link->bell);
    return is_open;
}

bool link_receive(Link *link, int bits, const char *bytes, size_t size)
{
    LinkPacket *packet = link->unfinished;
    bool is_text =
        packet ? packet->is_text : link->takes_text && (bits & OPCODE_BITS) == MG_WEBSOCKET_OPCODE_TEXT;
    int expected = packet ? MG_WEBSOCKET_OPCODE_CONTINUATION : opcode_of(is_text);
    if ((bits & OPCODE_BITS) != expected || (packet ? packet->size : 0) + size > OSC_MAX_PACKET_BYTES)
        return false;
    packet = extend(packet, is_text, bytes, size);
    link->unfinished = bits & FINAL_BIT ? NULL : packet;
    return packet && (link->unfinished || hand_in(link, packet));
}

void link_end(Link *link)
{
    lock_and_drop(link);
    worker_stop(&link->writer);
    free(link->unfinished);
    link->unfinished = NULL;
    move(link, LINK_DROPPED, LINK_ENDED);
    bell_ring(link->bell);
}
