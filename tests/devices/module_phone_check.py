"""The module, found by Avahi and then run from the panel's interface alone, under QEMU with two sound cards.

`scripts/check-devices module` runs it, as root; Meson does not. The only network is a dummy interface.
"""

import re
from pathlib import Path

import pytest

from devices.emulated_pc import boot_debian, chords
from devices.studio import SINE_PATCH

OWNER_SCRIPT = r"""
token() { journalctl -u padloom | grep -o 'token=[a-z0-9]*' | tail -n 1 | cut -d = -f 2; }

echo "== install"
ip link add lan type dummy && ip address add 10.9.0.1/24 dev lan && ip link set lan multicast on up
apt install -qy ./padloom.deb 2>&1 | tail -n 3
sed -i -e 's/^audio = .*/audio = alsa:hw:CARD=Audio/; s/^#\(osc\|oscquery\|web\) /\1 /' \
    -e 's/^#block.*/block = 1024/' /etc/padloom/padloom.conf
systemctl enable --now padloom; sleep 10
echo "token $(token)"

echo "== found"
avahi-browse --all --parsable --resolve --terminate | grep '^='

echo "== play"
python3 phone.py play 7771 $(token) 2>&1

echo "== restarted"
systemctl restart padloom; sleep 4
journalctl -o cat -u padloom | grep Playing | tail -n 1

echo "== restore"
systemctl stop padloom; rm -r /var/lib/private/padloom
systemctl start padloom; sleep 8
python3 phone.py restore 7771 $(token) 2>&1

echo "== journal"
journalctl -o cat -u padloom
systemctl poweroff
"""


@pytest.fixture(scope="module")
def module(tmp_path_factory):
    files = {"owner.sh": OWNER_SCRIPT, "sine.ini": SINE_PATCH,
             "phone.py": Path(__file__).with_name("phone.py").read_text()}
    return boot_debian(tmp_path_factory.mktemp("phone"), files, cards=("first", "second"))[0]


def test_the_three_services_are_found_and_the_token_is_not(module):
    fields = [line.split(";") for line in module.said["found"].splitlines()]
    ports = {int(each[8]) for each in fields if each[1] == "lan" and each[7] == "10.9.0.1"}
    assert ports == {7770, 7771, 7772}
    assert re.search(r"token (\w{16,})", module.said["install"])[1] not in module.said["found"]


def test_the_card_is_changed_and_kept_and_an_uploaded_bank_plays_on_it(module):
    assert re.search(r"output: playing .*CARD=Audio_1", module.said["play"])
    assert "CARD=Audio_1" in module.said["restarted"]
    assert chords(module.heard["second"]) == [[], [69], []]


def test_the_recording_is_fetched(module):
    assert "recorded: 440 Hz" in module.said["play"]


def test_a_backup_brings_the_setup_and_the_bank_onto_a_fresh_state(module):
    before, after = (re.search(rf"{when}: .*", module.said["restore"])[0] for when in ("before", "after"))
    assert "Test Sine" not in before and "Test Sine" in after
    assert chords(module.heard["first"]) == [[], [76], []]
