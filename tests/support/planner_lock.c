/* A test that links the internals measures with the very copy of FFTW in which the builders plan. */
#include <fftw3.h>

__attribute__((constructor)) static void lock_the_planner(void)
{
    fftwf_make_planner_thread_safe();
}
