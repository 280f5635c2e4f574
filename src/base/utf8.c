#include "base/utf8.h"

#include <stdint.h>
#include <string.h>

size_t utf8_character_length(const char *text, size_t size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (size == 0)
        return 0;
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size)
        return 0;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

bool utf8_is_valid(const char *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        size_t length = utf8_character_length(text + at, size - at);
        if (length == 0)
            return false;
        at += length;
    }
    return true;
}

void utf8_make_printable(char *text)
{
    size_t size = strlen(text);
    for (size_t at = 0; at < size;) {
        const uint8_t *bytes = (const uint8_t *)text + at;
        size_t length = utf8_character_length(text + at, size - at);
        bool is_control = bytes[0] < 0x20 || bytes[0] == 0x7F || (bytes[0] == 0xC2 && bytes[1] < 0xA0);
        if (length == 0 || is_control) {
            text[at] = '?';
            length = 1;
        }
        at += length;
    }
}

void utf8_trim(char *text)
{
    size_t size = strlen(text), at = 0;
    for (size_t length = 0; (length = utf8_character_length(text + at, size - at)) > 0;)
        at += length;
    text[at] = '\0';
}
