/* Lets a whole file follow the choice of kernel. Any thread.
 *
 * A file in Meson's `per_kernel_sources` is compiled twice. The baseline build runs anywhere, and serves the
 * scalar and SSE2 kernels. The tuned build has AVX2 or NEON, and fuses multiplies with adds; it serves the
 * rest. A file in `unfused_sources` is treated alike, but rounds the same way in both builds. That is for
 * code that works out a pitch, where the least difference would grow in the phase.
 *
 * Such a file gives each of its external names through PER_KERNEL(), which leaves it as it is in the baseline
 * build. If its header says `#define name PER_KERNEL(name)`, every caller reaches the name in its own build.
 * Other code crosses over with FOR_KERNEL(). What is needed only once goes under `#ifndef TUNED_BUILD`. */
#pragma once

#include "dsp/kernel.h"

#ifdef TUNED_BUILD
#define PER_KERNEL(name) name##_tuned
#else
#define PER_KERNEL(name) name
#endif

/* Declares an object or a function of this type in both builds. */
#define DECLARE_PER_KERNEL(type, name) extern type name, name##_tuned

/* FOR_KERNEL() is the address of the version that goes with a kernel. */
#if defined(__x86_64__) || defined(__i386__)
#define FOR_KERNEL(kernel, name) ((kernel)->lanes > 4 ? &name##_tuned : &(name))
#elif defined(__aarch64__) || (defined(__arm__) && defined(__ARM_FP))
#define FOR_KERNEL(kernel, name) ((kernel) != &kernel_scalar ? &name##_tuned : &(name))
#else
#define FOR_KERNEL(kernel, name) ((void)(kernel), &(name))
#endif
