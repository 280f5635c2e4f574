/* Which sound servers there are. It looks for their processes, since connecting to one could start it. */
#include <string.h>

#include "devices/doctor/checkup.h"
#include "devices/server_sockets.h"

static const char topic[] = "Sound server";

static Process either_named(const char *name, const char *other)
{
    Process process = process_named(name);
    return process.id ? process : process_named(other);
}

/* Or jackdmp, or jackdbus. */
bool process_is_jack(Process process)
{
    return strncmp(process.name, "jackd", strlen("jackd")) == 0;
}

Servers servers_find(void)
{
    Servers servers = {
        .jack = either_named("jackd", "jackdmp"),
        .pipewire = process_named("pipewire"),
        .pulseaudio = process_named("pulseaudio"),
        .has_session_manager = either_named("wireplumber", "pipewire-media-").id != 0,
    };
    SystemPath run = system_path("/run");
    if (!servers.pipewire.id && !servers.pulseaudio.id)
        servers.dormant = sound_server_of_socket(run.chars);
    return servers;
}

void check_servers(Checkup *checkup)
{
    static const char start_pipewire[] = "systemctl --user start pipewire wireplumber";
    const Servers *servers = &checkup->servers;
    Findings *findings = &checkup->findings;
    int count_before = findings->count;
    if (servers->jack.id || (checkup->output.is_jack && !servers->pipewire.id))
        findings_add(findings, PADLOOM_NOTICE, topic, "JACK is running.");
    if (servers->pulseaudio.id)
        findings_add(findings, PADLOOM_NOTICE, topic, "PulseAudio is running.");
    if (servers->pipewire.id && servers->has_session_manager)
        findings_add(findings, PADLOOM_NOTICE, topic, "PipeWire is running.");
    else if (servers->pipewire.id)
        finding_remedy(
            findings_add(findings, PADLOOM_WARNING, topic,
                         "PipeWire is running without WirePlumber, which connects it to the cards."),
            "Start WirePlumber:", start_pipewire);
    if (servers->dormant)
        finding_remedy(findings_add(findings, PADLOOM_WARNING, topic, "%s is set up, but is not running.",
                                    servers->dormant),
                       "Start it, then check again:", "%s",
                       strcmp(servers->dormant, "PipeWire") == 0 ? start_pipewire
                                                                 : "systemctl --user start pulseaudio");
    if (findings->count == count_before)
        findings_add(findings, PADLOOM_NOTICE, topic, "No JACK, PipeWire or PulseAudio is running.");
}
