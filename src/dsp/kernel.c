#include "dsp/kernel.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/auxv.h>

const Kernel *kernel_available(int index)
{
    const Kernel *kernels[4];
    int count = 0;
#if defined(__x86_64__) || defined(__i386__)
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (has_avx2 && __builtin_cpu_supports("avx512f"))
        kernels[count++] = &kernel_avx512;
    if (has_avx2)
        kernels[count++] = &kernel_avx2;
    if (__builtin_cpu_supports("sse2"))
        kernels[count++] = &kernel_sse2;
#elif defined(__aarch64__)
    kernels[count++] = &kernel_neon;
#elif defined(__arm__) && defined(__ARM_FP)
    if (getauxval(AT_HWCAP) & HWCAP_ARM_NEON)
        kernels[count++] = &kernel_neon;
#endif
    kernels[count++] = &kernel_scalar;
    return index < count ? kernels[index] : NULL;
}

const Kernel *kernel_choose(void)
{
    const char *name = getenv("PADLOOM_KERNEL");
    for (int i = 0; name && kernel_available(i); i++)
        if (strcasecmp(kernel_available(i)->name, name) == 0)
            return kernel_available(i);
    return kernel_available(0);
}
