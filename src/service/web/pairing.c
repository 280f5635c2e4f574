#include "service/web/pairing.h"

#include "base/json.h"
#include "base/qr.h"
#include "service/osc/endpoint.h"

void pairing_offer(Pairing *pairing, Text url)
{
    pairing->url = url;
    atomic_store(&pairing->is_offered, true);
}

/* Not every phone can look up a .local name, so an IP address that has just worked is better. */
static Text url_for(const Pairing *pairing, const char *host, const char *token)
{
    Text url = {0};
    Endpoint asked;
    if (!atomic_load(&pairing->is_offered))
        return url;
    if (!endpoint_parse(host, &asked) || endpoint_is_loopback(&asked) || endpoint_is_everywhere(&asked))
        return pairing->url;
    text_append(&url, "http://%s/#token=%s", endpoint_text(&asked).text, token);
    return url;
}

void pairing_write_code(FILE *out, const Pairing *pairing, const char *host, const char *token)
{
    Text url = url_for(pairing, host, token);
    QrCode code = {0};
    if (*url.chars)
        qr_encode(url.chars, &code);
    fputs("{\"url\": ", out);
    json_write_string(out, url.chars);
    fputs(", \"rows\": [", out);
    for (int row = 0; row < code.side; row++) {
        fputs(row ? ", \"" : "\"", out);
        for (int column = 0; column < code.side; column++)
            fputc(code.is_dark[row][column] ? '1' : '0', out);
        fputc('"', out);
    }
    fputs("]}", out);
}

/* A page on a home screen may have storage apart from the browser's, so it is started with the token. */
void pairing_write_manifest(FILE *out, const char *token)
{
    fprintf(out,
            "{\"name\": \"Padloom\", \"id\": \"/\", \"start_url\": \"/%s%s\", \"display\": \"standalone\", "
            "\"background_color\": \"#101214\", \"theme_color\": \"#101214\", \"icons\": ["
            "{\"src\": \"icon-192.png\", \"sizes\": \"192x192\", \"type\": \"image/png\"}, "
            "{\"src\": \"icon-512.png\", \"sizes\": \"512x512\", \"type\": \"image/png\", "
            "\"purpose\": \"any maskable\"}]}",
            *token ? "#token=" : "", token);
}
