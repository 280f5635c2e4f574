#include "base/pages.h"

#include <link.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/memory.h"

enum { HUGE_PAGE_BYTES = 2 << 20, HEAP_BELOW_BYTES = 96 << 10 };

size_t pages_quickest_bytes(size_t bytes)
{
    return bytes > HUGE_PAGE_BYTES / 2 && bytes < HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : bytes;
}

#ifdef __SANITIZE_ADDRESS__ /* It checks the bounds only of heap blocks. */

void *pages_new(size_t bytes)
{
    return memory_new_resident(bytes);
}

void pages_free(void *pages, size_t bytes)
{
    (void)bytes;
    free(pages);
}

#else

void *pages_new(size_t bytes)
{
    if (bytes < HEAP_BELOW_BYTES)
        return memory_new_resident(bytes);
    size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    bytes = (bytes + page_bytes - 1) / page_bytes * page_bytes;
    char *mapped =
        mmap(NULL, bytes + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    size_t skipped = -(uintptr_t)mapped % HUGE_PAGE_BYTES;
    if (skipped > 0)
        munmap(mapped, skipped);
    munmap(mapped + skipped + bytes, HUGE_PAGE_BYTES - skipped);
    madvise(mapped + skipped, bytes, MADV_HUGEPAGE);
    return mapped + skipped;
}

void pages_free(void *pages, size_t bytes)
{
    if (bytes < HEAP_BELOW_BYTES)
        free(pages);
    else if (pages)
        munmap(pages, bytes);
}

#endif

enum { SMALLEST_PAGE_BYTES = 4096, RENDERING_STACK_BYTES = 48 << 10 };

__attribute__((no_sanitize("address", "thread"))) static int touch_if_ours(struct dl_phdr_info *object,
                                                                           size_t size, void *user)
{
    (void)size;
    bool is_ours = false;
    for (int pass = 0; pass < 2; pass++) {
        for (const ElfW(Phdr) *segment = object->dlpi_phdr; segment < object->dlpi_phdr + object->dlpi_phnum;
             segment++) {
            uintptr_t start = object->dlpi_addr + segment->p_vaddr;
            if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_R) || (segment->p_flags & PF_W))
                continue;
            is_ours |= (uintptr_t)user - start < segment->p_memsz;
            for (size_t at = 0; pass == 1 && is_ours && at < segment->p_memsz; at += SMALLEST_PAGE_BYTES)
                (void)((volatile const char *)user)[(intptr_t)(start + at - (uintptr_t)user)];
        }
    }
    return is_ours;
}

void pages_touch_code(void)
{
    static const char here[] = "padloom";
    dl_iterate_phdr(touch_if_ours, (void *)here);
}

void pages_touch_stack(void)
{
    char stack[RENDERING_STACK_BYTES];
    explicit_bzero(stack, sizeof stack);
}
