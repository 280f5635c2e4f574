#include "tables/fftw_copy.h"

#include <dlfcn.h>

#ifdef PADLOOM_STATIC_FFTW /* linked in, with its symbols hidden */

bool fftw_copy_open(FftwCopy *fftw)
{
#define LINK(name) fftw->name = fftwf_##name;
    FFTW_FUNCTIONS(LINK)
    return true;
}

#else /* The shared library, loaded in a namespace of its own, has its own globals too. */

bool fftw_copy_open(FftwCopy *fftw)
{
    fftw->library = dlmopen(LM_ID_NEWLM, "libfftw3f.so.3", RTLD_NOW | RTLD_LOCAL);
    if (!fftw->library)
        return false;
    bool is_whole = true;
#define FIND(name)                                                             \
    fftw->name = (__typeof__(fftw->name))dlsym(fftw->library, "fftwf_" #name); \
    is_whole &= fftw->name != NULL;
    FFTW_FUNCTIONS(FIND)
    if (!is_whole)
        dlclose(fftw->library);
    return is_whole;
}

#endif

void fftw_copy_close(FftwCopy *fftw)
{
    fftw->cleanup();
    if (fftw->library)
        dlclose(fftw->library);
}
