#include "devices/realtime.h"

#include <link.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "base/report.h"

/* The first object is the program. An effect's first use must not wait for the disk. */
static int lock_program(struct dl_phdr_info *object, size_t size, void *user)
{
    (void)size, (void)user;
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD) // NOLINTNEXTLINE(performance-no-int-to-ptr)
            mlock((const void *)(object->dlpi_addr + segment->p_vaddr), segment->p_filesz);
    }
    return 1;
}

bool realtime_lock_memory(void)
{
    /* Under any finite limit, MCL_FUTURE would make a later allocation fail. Without MCL_ONFAULT, every
     * thread's whole stack and every library would become resident. */
    const struct rlimit unlimited = {RLIM_INFINITY, RLIM_INFINITY};
    bool is_locked =
        setrlimit(RLIMIT_MEMLOCK, &unlimited) == 0 && mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
    dl_iterate_phdr(lock_program, NULL);
    return is_locked;
}

void realtime_advise(bool has_priority, bool has_locked_memory)
{
    if (has_priority && has_locked_memory)
        return;
    const char *lacking = has_priority ? "locked memory" : "real-time priority";
    report_warning(
        NULL, "padloom", 0,
        "playing without %s%s, so a busy machine may crackle. To allow it, join the audio group, "
        "put '@audio - rtprio 95' and '@audio - memlock unlimited' in /etc/security/limits.d/audio.conf "
        "and log in again",
        lacking, has_priority || has_locked_memory ? "" : " or locked memory");
}
