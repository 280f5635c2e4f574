"""Follows docs/raspberry-pi.md on a new Debian system under QEMU, with the real package and systemd.

`scripts/check-devices module` runs it, as root; Meson does not.
"""

import re

import pytest

from devices.emulated_pc import SHELL_HELPERS, boot_debian, chords
from devices.studio import SINE_PATCH

# Part 1 is transposed as things go on, so that the pitch heard tells which edits have lasted.
OWNER_SCRIPT = SHELL_HELPERS + r"""
osc() { oscsend 127.0.0.1 7770 "$@"; sleep 1; }
play() { hold Keys $1; sleep 1; pull $keys; }
service() { systemctl show --value -p $1 padloom; }
panel() {
    url=$(journalctl -u padloom | grep 'The panel' | tail -n 1 | grep -o 'http://[^ ]*')
    echo "panel ${url#*:7771} $(curl -so /dev/null -w '%{http_code}' "http://127.0.0.1:7771${url#*:7771}")"
}

first_boot() {
    echo "== install"
    apt install -qy ./padloom.deb 2>&1 | tail -n 3
    echo "service: $(systemctl is-enabled padloom) $(systemctl is-active padloom)"
    padloom devices

    echo "== start"
    sed -i 's/^audio = .*/audio = alsa:hw:CARD=Audio/; s/^#\(osc\|web\) /\1 /; s/^#block.*/block = 1024/' \
        /etc/padloom/padloom.conf
    mkdir -p /etc/padloom/banks && cp -r my-bank /etc/padloom/banks/
    echo 'bank = banks' >>/etc/padloom/padloom.conf
    systemctl enable --now padloom; sleep 8
    ps -L -o uid=,rtprio=,comm= -p $(service MainPID)
    grep -E 'VmRSS|VmLck' /proc/$(service MainPID)/status
    panel
    osc /load s my-bank/sine; sleep 2; play 57
    osc /record/start s take; osc /record/stop; osc /save s mine; osc /setup/save s gig
    find /var/lib/padloom/ -type f -size +0

    echo "== crash"
    osc /part/1/transpose i 12; sleep 4
    kill -KILL $(service MainPID); sleep 6; play 57
    echo "restarts $(service NRestarts)"

    echo "== hang"
    kill -STOP $(service MainPID); sleep 18; play 64
    echo "restarts $(service NRestarts)"

    echo "== unplugged"
    usb 0; sleep 20; usb 1; play 45
    echo "restarts $(service NRestarts)"

    echo "== journal"
    journalctl -o cat -u padloom
    sync; osc /part/1/transpose i 19; sleep 3
    echo o >/proc/sysrq-trigger
}

second_boot() {
    echo "== power"
    sleep 8; play 57; panel
    systemctl stop padloom; echo "result $(service Result)"
    journalctl -b -o cat -u padloom

    echo "== bench"
    padloom bench --quick --patch soft-keys --keys 16 --block 256

    echo "== purge"
    systemctl start padloom; rm -r /etc/padloom/banks
    apt purge -qy padloom >/dev/null 2>&1
    echo "service: $(systemctl is-active padloom)"
    ls -d /usr/bin/padloom /etc/padloom /var/lib/padloom/state.ini 2>/dev/null
    systemctl poweroff
}

if [ -e /usr/bin/padloom ]; then second_boot; else first_boot; fi
"""


@pytest.fixture(scope="module")
def boots(tmp_path_factory):
    """The first ends in a power cut."""
    files = {"owner.sh": OWNER_SCRIPT, "my-bank/001-sine.ini": SINE_PATCH}
    return boot_debian(tmp_path_factory.mktemp("module"), files, count=2)


def test_installing_starts_nothing_and_the_card_is_listed(boots):
    assert "service: disabled inactive" in boots[0].said["install"]
    assert "alsa:hw:CARD=Audio" in boots[0].said["install"]


def test_the_hardened_service_has_real_time_and_locked_memory(boots):
    said = boots[0].said["start"]
    assert re.search(r"^ *[1-9]\d* +70 padloom-audio", said, re.MULTILINE)
    resident_kb, locked_kb = (int(re.search(rf"{name}:\s+(\d+)", said)[1]) for name in ("VmRSS", "VmLck"))
    assert resident_kb < 64 * 1024 and resident_kb < locked_kb
    assert "warning" not in boots[0].said["journal"] + boots[1].said["power"]


def test_it_saves_where_the_manual_says(boots):
    files = re.findall(r"^/var/lib/padloom/([\w.]+)", boots[0].said["start"], re.MULTILINE)
    assert set(files) >= {"state.ini", "banks", "setups", "recordings"}


def test_it_plays_with_its_edits_after_a_crash_a_hang_and_a_long_unplugging(boots):
    assert chords(boots[0].heard["usb"]) == [[], [57], [], [69], [], [76], [], [57], []]
    said = boots[0].said
    restarts = [re.search(r"restarts (\d+)", said[name])[1] for name in ("crash", "hang", "unplugged")]
    assert restarts == ["1", "2", "2"] and "Watchdog timeout" in said["journal"]


def test_after_a_power_cut_it_starts_itself_with_the_last_edit_and_the_same_url(boots):
    assert chords(boots[1].heard["usb"]) == [[], [76], []]
    before, after = (re.search(r"panel (\S{16,}) 200", said)
                     for said in (boots[0].said["start"], boots[1].said["power"]))
    assert before[1] == after[1] and "result success" in boots[1].said["power"]


def test_the_board_can_be_measured(boots):
    assert re.search(r"worst block +[\d.]+ us", boots[1].said["bench"])


def test_purging_stops_it_and_leaves_only_the_state(boots):
    assert "service: inactive" in boots[1].said["purge"]
    assert re.findall(r"^/\S+", boots[1].said["purge"], re.MULTILINE) == ["/var/lib/padloom/state.ini"]
