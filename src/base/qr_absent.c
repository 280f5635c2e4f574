/* Takes the encoder's place in a build without libqrencode. */
#include "base/qr.h"

bool qr_encode(const char *text, QrCode *code)
{
    (void)text;
    *code = (QrCode){0};
    return false;
}
