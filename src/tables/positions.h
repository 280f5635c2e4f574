/* The laws that move partials off the harmonics. Any thread. */
#pragma once

/* A source has these rows one after another. */
enum { POSITION_LAW, POSITION_AMOUNT, POSITION_SHAPE, POSITION_SNAP, POSITION_ROWS };

/* Where partial `n` lies, over the fundamental; 0 for one that the law sends out of all range. */
double position_of(const float rows[POSITION_ROWS], double n, double stretch);
