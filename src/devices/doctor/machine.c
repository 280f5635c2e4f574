/* What makes a machine crackle: limits on real time, the CPU governor, and a Raspberry Pi's power and heat.
 * None of it stops the sound. */
#include <linux/capability.h>
#include <stdlib.h>
#include <string.h>

#include "devices/doctor/checkup.h"

static const char topic[] = "Computer";

#define GOVERNORS "/sys/devices/system/cpu/cpu*/cpufreq/scaling_governor"

/* The firmware's flags, as `vcgencmd get_throttled` shows them. Shifted up, they tell of the time since boot.
 */
enum { PI_LOW_VOLTAGE = 1, PI_CAPPED = 2, PI_THROTTLED = 4, PI_HOT = 8, PI_SINCE_BOOT_SHIFT = 16 };

static bool is_unlimited(const char *limit)
{
    return strncmp(limit, "unlimited", strlen("unlimited")) == 0;
}

static void advise_limit(Findings *findings, const char *lack, const char *line)
{
    finding_remedy(findings_add(findings, PADLOOM_WARNING, topic,
                                "Padloom may not %s, so the sound may crackle when the computer is busy.",
                                lack),
                   "Allow it for the audio group and join that, then log out and in again:",
                   "echo '@audio - %s' | sudo tee -a /etc/security/limits.d/audio.conf; "
                   "sudo usermod -aG audio $USER",
                   line);
}

/* Each limit is a soft and a hard value. Padloom raises the soft one for memory by itself. */
static void check_limits(Checkup *checkup)
{
    int id = checkup->instrument.id;
    SystemPath limits = system_path("/proc/%d/limits", id);
    Text priority = system_read(limits.chars, "Max realtime priority");
    Text memory = system_read(limits.chars, "Max locked memory");
    if (!*priority.chars || !*memory.chars)
        return;
    Text capabilities = system_read(system_path("/proc/%d/status", id).chars, "CapEff:");
    unsigned long long may = strtoull(capabilities.chars, NULL, 16);
    bool has_priority =
        (may >> CAP_SYS_NICE & 1) || is_unlimited(priority.chars) || strtol(priority.chars, NULL, 10) > 1;
    bool has_memory = (may >> CAP_SYS_RESOURCE & 1) || strstr(memory.chars, "unlimited");
    if (!has_priority)
        advise_limit(&checkup->findings, "use real-time priority", "rtprio 95");
    if (!has_memory)
        advise_limit(&checkup->findings, "lock its memory", "memlock unlimited");
    if (has_priority && has_memory)
        findings_add(&checkup->findings, PADLOOM_NOTICE, topic,
                     "Real-time priority and locked memory are allowed.");
}

static bool check_governor(void *findings, const char *path)
{
    Text governor = system_read(path, "");
    if (!*governor.chars || strcmp(governor.chars, "performance") == 0)
        return true;
    finding_remedy(findings_add(findings, PADLOOM_WARNING, topic,
                                "The CPU governor is '%s', which slows the processor down to save power.",
                                governor.chars),
                   "If the sound crackles, keep it at full speed until the next boot:",
                   "echo performance | sudo tee " GOVERNORS);
    return false;
}

static bool read_firmware_flags(void *flags, const char *path)
{
    *(unsigned long *)flags |= strtoul(system_read(path, "").chars, NULL, 16);
    return true;
}

/* A kernel without the firmware's file still has this sensor. */
static bool read_voltage_alarm(void *flags, const char *folder)
{
    Text name = {0}, alarm = {0};
    text_append(&name, "%s/name", folder);
    text_append(&alarm, "%s/in0_lcrit_alarm", folder);
    if (strcmp(system_read(name.chars, "").chars, "rpi_volt") == 0 &&
        strcmp(system_read(alarm.chars, "").chars, "1") == 0)
        *(unsigned long *)flags |= PI_LOW_VOLTAGE;
    return true;
}

/* Low voltage throttles it too. */
static bool is_hot(unsigned long flags)
{
    return (flags & PI_HOT) || ((flags & (PI_CAPPED | PI_THROTTLED)) && !(flags & PI_LOW_VOLTAGE));
}

static void check_pi(Findings *findings)
{
    unsigned long now = 0;
    system_visit(system_path("/sys/devices/platform/soc*/*firmware/get_throttled").chars, read_firmware_flags,
                 &now);
    system_visit(system_path("/sys/class/hwmon/hwmon*").chars, read_voltage_alarm, &now);
    unsigned long before = now >> PI_SINCE_BOOT_SHIFT;
    if ((now | before) & PI_LOW_VOLTAGE)
        finding_remedy(
            findings_add(findings, PADLOOM_WARNING, topic,
                         "The Pi's supply voltage %s. That slows it down, and can cut USB devices off.",
                         now & PI_LOW_VOLTAGE ? "is too low" : "has been too low since it started"),
            "Use the official power supply, and a powered hub for the keyboard and the sound card.", NULL);
    if (is_hot(now) || is_hot(before))
        finding_remedy(findings_add(findings, PADLOOM_WARNING, topic, "The Pi %s.",
                                    is_hot(now) ? "is too hot, and has slowed down"
                                                : "has been too hot since it started, and slowed down then"),
                       "Fit a heat sink or a fan, or open the case.", NULL);
}

void check_machine(Checkup *checkup)
{
    check_limits(checkup);
    system_visit(system_path(GOVERNORS).chars, check_governor, &checkup->findings);
    check_pi(&checkup->findings);
}
