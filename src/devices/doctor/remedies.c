/* The remedies that several faults share. */
#include <string.h>

#include "devices/doctor/checkup.h"

void remedy_by_ending(Finding *finding, Process holder)
{
    if (strcmp(holder.name, "padloom") == 0)
        finding_remedy(
            finding,
            "If that is the service, 'sudo padloom doctor --config /etc/padloom/padloom.conf' checks "
            "it. To play here instead, close the other Padloom, or stop the service:",
            "sudo systemctl stop padloom");
    else
        finding_remedy(finding, "Close that program, or end it with:", "kill %d", holder.id);
}

void remedy_by_audio_group(Finding *finding)
{
    finding_remedy(finding,
                   "Join the audio group, then log out and in again:", "sudo usermod -aG audio $USER");
}

void remedy_by_building(Finding *finding)
{
    finding_remedy(finding, "Install the development files, then build Padloom again:",
                   "sudo apt install libasound2-dev libjack-jackd2-dev");
}

void remedy_by_starting_jack(Finding *finding, const Servers *servers)
{
    if (servers->jack.id)
        finding_remedy(finding,
                       "Run JACK and Padloom as the same user, with a sample rate that Padloom takes:",
                       "jackd -d alsa -r 48000");
    else if (servers->pipewire.id)
        finding_remedy(finding,
                       "PipeWire can stand in for JACK. Install pipewire-jack, and start Padloom with:",
                       "pw-jack padloom");
    else
        finding_remedy(finding, "Start JACK, in QjackCtl or with:", "jackd -d alsa -r 48000");
}
