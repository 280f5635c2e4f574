#include "base/qr.h"

#include <qrencode.h>

bool qr_encode(const char *text, QrCode *code)
{
    *code = (QrCode){0};
    QRcode *made = QRcode_encodeString8bit(text, 0, QR_ECLEVEL_L);
    if (made && made->width + 2 * QR_MARGIN <= QR_MOST_SIDE) {
        code->side = made->width + 2 * QR_MARGIN;
        for (int row = 0; row < made->width; row++)
            for (int column = 0; column < made->width; column++)
                code->is_dark[QR_MARGIN + row][QR_MARGIN + column] =
                    made->data[row * made->width + column] & 1;
    }
    QRcode_free(made);
    return code->side > 0;
}
