/* Splits an OSC packet into messages, trusting none of its lengths. Any thread but the audio thread. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"

enum { OSC_MAX_PACKET_BYTES = 65504, OSC_MAX_BUNDLE_DEPTH = 8, OSC_MAX_PATH_BYTES = 256 };

/* Seconds since 1900, in 32.32 fixed point. */
typedef uint64_t OscTag;
enum { OSC_IMMEDIATELY = 1 };

/* The bytes of one well-formed message, which start with its path. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} OscBytes;

typedef void OscVisitor(void *user, OscBytes message, OscTag tag);

/* Visits each message in order, until it finds a flaw. A nested bundle is never earlier than its parent. */
bool osc_packet_walk(const uint8_t *bytes, size_t size, OscVisitor *visit, void *user, Fault *fault);

/* How far `tag` lies after `origin`. It holds across the wrap in 2036. */
static inline double osc_tag_offset_s(OscTag tag, OscTag origin)
{
    return (double)(int64_t)(tag - origin) * 0x1p-32;
}
