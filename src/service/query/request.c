#include "service/query/request.h"

#include <stdlib.h>
#include <string.h>

enum { ESCAPE_DIGITS = 4 };

typedef struct {
    const uint8_t *at, *end;
} Scanner;

typedef struct {
    char text[OSC_MAX_PATH_BYTES]; /* what does not fit is cut off */
    size_t length;
} JsonString;

static bool is_at(const Scanner *scanner, const char *characters)
{
    return scanner->at < scanner->end && *scanner->at && strchr(characters, *scanner->at);
}

/* Passes over white space first. */
static bool comes_next(Scanner *scanner, const char *characters)
{
    while (is_at(scanner, " \t\r\n"))
        scanner->at++;
    return is_at(scanner, characters);
}

static bool take(Scanner *scanner, const char *characters)
{
    bool is_there = comes_next(scanner, characters);
    scanner->at += is_there;
    return is_there;
}

/* What follows a backslash: 0 for a control character, and -1 if it is no escape. */
static long take_escape(Scanner *scanner)
{
    if (!is_at(scanner, "\"\\/bfnrtu"))
        return -1;
    int letter = *scanner->at++;
    if (letter != 'u')
        return strchr("bfnrt", letter) ? 0 : letter;
    char digits[ESCAPE_DIGITS + 1] = "";
    for (int i = 0; i < ESCAPE_DIGITS; i++) {
        if (!is_at(scanner, "0123456789abcdefABCDEF"))
            return -1;
        digits[i] = (char)*scanner->at++;
    }
    return strtol(digits, NULL, 16);
}

static bool take_string(Scanner *scanner, JsonString *string)
{
    *string = (JsonString){0};
    if (!take(scanner, "\""))
        return false;
    while (scanner->at < scanner->end) {
        long code = *scanner->at++;
        if (code == '"')
            return true;
        code = code == '\\' ? take_escape(scanner) : code;
        if (code < 0)
            return false;
        if (string->length + 1 < sizeof string->text)
            string->text[string->length] = (char)(code >= ' ' && code <= '~' ? code : '?');
        string->length++;
    }
    return false;
}

/* Only finds where the value ends. */
static bool skip_value(Scanner *scanner)
{
    JsonString unused;
    for (size_t depth = 0; !comes_next(scanner, ",}") || depth > 0;) {
        if (scanner->at == scanner->end || (depth == 0 && is_at(scanner, "]")))
            return false;
        depth += is_at(scanner, "{[");
        depth -= is_at(scanner, "}]");
        if (!is_at(scanner, "\""))
            scanner->at++;
        else if (!take_string(scanner, &unused))
            return false;
    }
    return true;
}

static bool take_object(Scanner *scanner, JsonString *command, JsonString *data)
{
    if (!take(scanner, "{"))
        return false;
    do {
        JsonString key;
        if (!take_string(scanner, &key) || !take(scanner, ":"))
            return false;
        JsonString *value = strcmp(key.text, "COMMAND") == 0 ? command
                            : strcmp(key.text, "DATA") == 0  ? data
                                                             : NULL;
        if (!(value && comes_next(scanner, "\"") ? take_string(scanner, value) : skip_value(scanner)))
            return false;
    } while (take(scanner, ","));
    return take(scanner, "}");
}

bool query_request_read(const uint8_t *bytes, size_t size, QueryRequest *request, Fault *fault)
{
    JsonString command = {0}, data = {0};
    if (!take_object(&(Scanner){bytes, bytes + size}, &command, &data) || command.length == 0)
        return refuse(fault, "a text message must be a JSON object with COMMAND and DATA");
    request->verb = strcmp(command.text, "LISTEN") == 0   ? QUERY_LISTEN
                    : strcmp(command.text, "IGNORE") == 0 ? QUERY_IGNORE
                                                          : QUERY_OTHER;
    memcpy(request->path, data.text, sizeof request->path);
    return request->verb == QUERY_OTHER || (*data.text == '/' && data.length < sizeof data.text) ||
           refuse(fault, "%s takes a path of at most %d bytes", command.text, OSC_MAX_PATH_BYTES - 1);
}
