#include "base/spelling.h"

#include <stdint.h>
#include <string.h>

enum { MAX_LENGTH = 127 };

static const char *skip_gaps(const char *text)
{
    return text + strspn(text, " \t_-");
}

bool spelling_is_same(const char *a, const char *b)
{
    if ((*a == '-') != (*b == '-')) /* a sign, not a gap */
        return false;
    for (a = skip_gaps(a), b = skip_gaps(b); *a && *b; a = skip_gaps(a + 1), b = skip_gaps(b + 1))
        if (ascii_lower(*a) != ascii_lower(*b))
            return false;
    return *a == *b;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

int spelling_distance(const char *a, const char *b)
{
    int rows = (int)strnlen(a, MAX_LENGTH);
    int columns = (int)strnlen(b, MAX_LENGTH);
    uint8_t edits[MAX_LENGTH + 1][MAX_LENGTH + 1];
    edits[0][0] = 0;
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                best = least(edits[i - 1][j], edits[i][j - 1]) + 1;
                best = least(best, edits[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = least(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = (uint8_t)best;
        }
    }
    return edits[rows][columns];
}
