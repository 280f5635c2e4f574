/* Wave-shaping curves, in the order of the SHAPERS choice. Any thread. */
#pragma once

typedef float ShaperCurve(float x, float drive);

/* Each takes a sample and the linear gain before the curve. Curve 0 is that gain alone. */
extern ShaperCurve *const shaper_curves[];
