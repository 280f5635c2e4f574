/* The laws that move partials off the harmonics. Any thread. */
#pragma once

#include "params/row_order.h"

/* Where partial `n` lies, over the fundamental; 0 for one that the law sends out of all range. */
double position_of(const float rows[POSITION_ROWS], double n, double stretch);
