#include "cli/progress.h"

#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"

enum { BAR_COLUMNS = 40, LINE_COLUMNS = BAR_COLUMNS + 7 };

#define REDRAW_S 0.1

Progress progress_begin(void)
{
    return (Progress){.is_shown = isatty(STDERR_FILENO)};
}

void progress_show(Progress *progress, double share)
{
    if (!progress->is_shown || (clock_now_s() - progress->drawn_at_s < REDRAW_S && share < 1))
        return;
    progress->drawn_at_s = clock_now_s();
    char bar[BAR_COLUMNS + 1] = "";
    for (int i = 0; i < BAR_COLUMNS; i++)
        bar[i] = i < share * BAR_COLUMNS ? '#' : '.';
    fprintf(stderr, "\r[%s] %3d%%", bar, (int)(100 * share));
}

void progress_end(Progress *progress)
{
    if (progress->is_shown && progress->drawn_at_s > 0)
        fprintf(stderr, "\r%*s\r", LINE_COLUMNS, "");
    progress->is_shown = false;
}
