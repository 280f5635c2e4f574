/* A formula gives its note the pitch  #base *multiplier /divisor %cents +shift,  and ~count repeats it over
 * the following or, if negative, the preceding notes. Base and shift are in Hz, or are the pitch of a note:
 * =N by number, or >N by distance. !pitch instead moves the whole scale, so that the note has that pitch. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "formats/tun.h"

enum { BASE, SHIFT, MULTIPLIER, DIVISOR, CENTS, COUNT, PITCH, TERMS };

static const char signs[] = "#+*/%~!";

typedef struct {
    char reference; /* '=', '>' or 0 */
    double number;
} Term;

static bool read_terms(const char *formula, Term terms[TERMS], Fault *fault)
{
    for (const char *next = formula; *next;) {
        const char *start = next, *sign = strchr(signs, *next++);
        Term term = {0};
        if (sign && sign - signs <= SHIFT && (*next == '=' || *next == '>'))
            term.reference = *next++;
        next = sign ? number_read(next, &term.number) : NULL;
        if (!next)
            return refuse(fault, "the formula cannot be read from '%.40s' on", start);
        terms[sign - signs] = term;
    }
    return true;
}

static bool resolve(Term term, int note, const double hz[TUN_KEYS], double *value, Fault *fault)
{
    double other = term.number + (term.reference == '>' ? note : 0);
    if (term.reference && !(other >= 0 && other < TUN_KEYS && other == floor(other)))
        return refuse(fault, "for note %d, the formula names a note that is not one of 0 to 127", note);
    *value = term.reference ? hz[(int)other] : term.number;
    return true;
}

static bool move_all(double pitch_hz, int note, double hz[TUN_KEYS], Fault *fault)
{
    if (!(pitch_hz > 0 && hz[note] > 0))
        return refuse(fault, "'!' needs a pitch above 0 Hz, and a note that has one");
    double factor = pitch_hz / hz[note];
    for (int each = 0; each < TUN_KEYS; each++)
        hz[each] *= factor;
    return true;
}

bool tun_formula_apply(const char *formula, int note, double hz[TUN_KEYS], Fault *fault)
{
    Term terms[TERMS] = {[BASE] = {'>', 0}, [MULTIPLIER] = {0, 1}, [DIVISOR] = {0, 1}, [PITCH] = {0, NAN}};
    if (!read_terms(formula, terms, fault))
        return false;
    if (!isnan(terms[PITCH].number))
        return move_all(terms[PITCH].number, note, hz, fault);
    if (terms[DIVISOR].number == 0)
        return refuse(fault, "the formula divides by 0");
    double factor = terms[MULTIPLIER].number / terms[DIVISOR].number * exp2(terms[CENTS].number / 1200);
    int left = (int)fmin(fmax(fabs(terms[COUNT].number), 1), TUN_KEYS);
    for (; left > 0 && note >= 0 && note < TUN_KEYS; left--, note += terms[COUNT].number < 0 ? -1 : 1) {
        double base_hz = 0, shift_hz = 0;
        if (!resolve(terms[BASE], note, hz, &base_hz, fault) ||
            !resolve(terms[SHIFT], note, hz, &shift_hz, fault))
            return false;
        hz[note] = base_hz * factor + shift_hz;
    }
    return true;
}
