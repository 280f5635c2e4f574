#include "cli/pairing.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/address.h"
#include "base/qr.h"
#include "base/text.h"

/* The colours are the code's own, so that it scans on a dark terminal and on a light one. */
#define BLACK_ON_WHITE "\033[30;107m"
#define USUAL_COLOURS "\033[0m"

/* A character holds two modules, one above the other. */
static void draw(const QrCode *code)
{
    static const char *const blocks[2][2] = {{" ", "\u2584"}, {"\u2580", "\u2588"}};
    flockfile(stderr);
    for (int row = 0; row < code->side; row += 2) {
        Text line = {0};
        for (int column = 0; column < code->side; column++)
            text_append(
                &line, "%s",
                blocks[code->is_dark[row][column]][row + 1 < code->side && code->is_dark[row + 1][column]]);
        fprintf(stderr, BLACK_ON_WHITE "%s" USUAL_COLOURS "\n", line.chars);
    }
    funlockfile(stderr);
}

void pairing_show_code(PadloomService *service)
{
    char address[ADDRESS_BYTES], url[TEXT_BYTES];
    padloom_service_panel_address(service, address, sizeof address);
    padloom_service_panel_url(service, url, sizeof url);
    const char *terminal = getenv("TERM");
    bool can_draw = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    QrCode code;
    if (can_draw && address_is_on_network(address) && qr_encode(url, &code))
        draw(&code);
}
