#include "inputs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lv2_host.h"

int read_count(const char *text, int most)
{
    char *end = NULL;
    long count = strtol(text, &end, 10);
    if (*end != '\0' || count < 1 || count > most)
        host_die("out of range", text);
    return (int)count;
}

char *read_text(const char *path)
{
    FILE *file = fopen(path, "r");
    char *text = NULL;
    size_t capacity = 0;
    if (!file || getdelim(&text, &capacity, '\0', file) < 0)
        host_die("cannot read", path);
    fclose(file);
    return text;
}

char *read_as_session(const char *path)
{
    char *xml = read_text(path);
    if (strstr(xml, "<MASTER>"))
        return xml;
    static const char closing_tag[] = "</INSTRUMENT>";
    const char *start = strstr(xml, "<INSTRUMENT>"), *end = start ? strstr(start, closing_tag) : NULL;
    if (!end)
        host_die("no instrument in", path);
    end += strlen(closing_tag);
    char *session = NULL;
    if (asprintf(&session,
                 "%.*s<MASTER>\n<par name=\"volume\" value=\"96\"/>\n<PART id=\"0\">\n"
                 "<par_bool name=\"enabled\" value=\"yes\"/>\n<par name=\"volume\" value=\"96\"/>\n"
                 "<par name=\"key_limit\" value=\"%d\"/>\n%.*s\n</PART>\n</MASTER>%s",
                 (int)(start - xml), xml, MAX_KEYS, (int)(end - start), start, end) < 0)
        host_die("out of memory", path);
    free(xml);
    return session;
}
