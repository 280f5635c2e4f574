#include "export/chart.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

enum { WIDTH = CHART_POINTS / 2, HEIGHT = 200, LEFT = 52, TOP = 72, COLUMN = WIDTH + 68, ROW = HEIGHT + 78 };

static const char *const colours[] = {"#0b6fa4", "#d1600a", "#2a8a4a"};

static void write_escaped(FILE *out, const char *text)
{
    for (; *text; text++) {
        bool is_not_xml = strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0;
        text += is_not_xml ? 2 : 0;
        if (is_not_xml || (unsigned char)*text < ' ')
            fputc(' ', out);
        else if (strchr("<>&", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

static void write_text(FILE *out, double x, double y, const char *attributes, const char *text)
{
    fprintf(out, "<text x=\"%ld\" y=\"%ld\" %s>", lround(x), lround(y), attributes);
    write_escaped(out, text);
    fputs("</text>\n", out);
}

void page_begin(FILE *out, const char *title, int charts)
{
    int width = 2 * COLUMN + 8;
    int height = TOP + (charts + 1) / 2 * ROW - 28;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
            "font-family=\"sans-serif\" font-size=\"11\" fill=\"#333\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            width, height, width, height);
    write_text(out, LEFT, 28, "font-size=\"17\" font-weight=\"bold\"", title);
}

void page_end(FILE *out)
{
    fputs("</svg>\n", out);
}

static double share_of(Axis axis, double value)
{
    double share = axis.is_logarithmic ? log(value / axis.low) / log(axis.high / axis.low)
                                       : (value - axis.low) / (axis.high - axis.low);
    return fmin(fmax(share, 0), 1);
}

/* The least of 1, 2, 5, 10, 20 ... that is at least `value`. */
static double round_step(double value)
{
    double power = pow(10, floor(log10(value)));
    double digit = value / power - 1e-6;
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static void draw_grid(const Chart *chart, bool is_x)
{
    Axis axis = is_x ? chart->x : chart->y;
    double step = round_step((axis.high - axis.low) / 7);
    double value = axis.is_logarithmic ? round_step(axis.low) : ceil(axis.low / step - 1e-6) * step;
    while (value <= axis.high + 1e-6 * step) {
        double share = share_of(axis, value);
        long x = chart->left + (is_x ? lround(share * WIDTH) : 0);
        long y = chart->top + HEIGHT - (is_x ? 0 : lround(share * HEIGHT));
        fprintf(chart->out, "<path d=\"M%ld %ld%c%d\" stroke=\"#ddd\"/>\n", x, y, is_x ? 'v' : 'h',
                is_x ? -HEIGHT : WIDTH);
        bool is_thousands = axis.is_logarithmic && value >= 1000;
        char label[40];
        snprintf(label, sizeof label, "%s%s",
                 number_text((float)(round(value * 1e6) / (is_thousands ? 1e9 : 1e6))).text,
                 is_thousands ? "k" : "");
        write_text(chart->out, (double)x - (is_x ? 0 : 5), (double)y + (is_x ? 14 : 4),
                   is_x ? "text-anchor=\"middle\"" : "text-anchor=\"end\"", label);
        value = axis.is_logarithmic ? round_step(1.5 * value) : value + step;
    }
}

Chart chart_begin(FILE *out, int index, const char *title, Axis x, Axis y)
{
    Chart chart = {out, LEFT + index % 2 * COLUMN, TOP + index / 2 * ROW, x, y, 0};
    char heading[128];
    snprintf(heading, sizeof heading, "%s (%s)", title, y.label);
    write_text(out, chart.left, chart.top - 10, "font-size=\"13\" font-weight=\"bold\"", heading);
    write_text(out, chart.left + WIDTH / 2.0, chart.top + HEIGHT + 30, "text-anchor=\"middle\"", x.label);
    draw_grid(&chart, true);
    draw_grid(&chart, false);
    fprintf(out, "<path d=\"M%d %dh%dv%dh%dz\" fill=\"none\" stroke=\"#888\"/>\n", chart.left, chart.top,
            WIDTH, HEIGHT, -WIDTH);
    return chart;
}

double chart_x(const Chart *chart, double point)
{
    double share = point / (CHART_POINTS - 1);
    Axis x = chart->x;
    return x.is_logarithmic ? x.low * pow(x.high / x.low, share) : x.low + (x.high - x.low) * share;
}

void chart_curve(Chart *chart, const char *name, const float *values, bool is_filled)
{
    const char *colour = colours[chart->curves % COUNT_OF(colours)];
    long heights[CHART_POINTS];
    for (int i = 0; i < CHART_POINTS; i++)
        heights[i] = lround(10 * HEIGHT * share_of(chart->y, values[i]));
    fprintf(chart->out, "<path transform=\"translate(%d %d) scale(.1 -.1)\" d=\"M0 %ld", chart->left,
            chart->top + HEIGHT, is_filled ? 0 : heights[0]);
    for (int i = 0; i < CHART_POINTS; i++)
        if (i == 0 || i == CHART_POINTS - 1 || heights[i] != heights[i - 1] || heights[i] != heights[i + 1])
            fprintf(chart->out, " %d %ld", 10 * WIDTH * i / (CHART_POINTS - 1), heights[i]);
    fprintf(chart->out,
            "%s\" stroke=\"%s\" stroke-width=\"%d\" stroke-linejoin=\"round\" fill=\"%s\" "
            "fill-opacity=\".25\"/>\n",
            is_filled ? "V0" : "", colour, is_filled ? 9 : 16, is_filled ? colour : "none");
    if (name) {
        char attributes[64];
        snprintf(attributes, sizeof attributes, "text-anchor=\"end\" fill=\"%s\"", colour);
        write_text(chart->out, chart->left + WIDTH - 6, chart->top + 15 + 14 * chart->curves, attributes,
                   name);
    }
    chart->curves++;
}

void chart_mark(const Chart *chart, double x, const char *name)
{
    double at = chart->left + WIDTH * share_of(chart->x, x);
    fprintf(chart->out, "<path d=\"M%ld %dv%d\" stroke=\"#555\" stroke-dasharray=\"4 3\"/>\n", lround(at),
            chart->top, HEIGHT);
    write_text(chart->out, at - 4, chart->top + HEIGHT - 6, "text-anchor=\"end\"", name);
}
