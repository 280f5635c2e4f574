"""Adds a release to released/: `meson compile -C build-test freeze-release`. Lists only grow."""

import shutil
import sys

from compatibility import interface, lv2, positions, saved
from compatibility.programs import RELEASED, call, empty_home, released_rows, serve
from support.program import SOURCE_ROOT, run

RECIPE = RELEASED.with_name("every-feature.ini")


def append(name, rows):
    (RELEASED / name).touch()
    known = set(map(tuple, released_rows(name)))
    lines = ["\t".join(row) + "\n" for row in rows if tuple(row) not in known]
    with open(RELEASED / name, "a", encoding="utf-8") as file:
        file.writelines(lines)
    print(f"{name}: {len(lines)} lines added")


def save_files(module, folder):
    answers = call(("load_setup", RECIPE), ("save_patch", folder / "patch.ini", 1),
                   ("save_setup", folder / "setup.ini"), ("save_setup", "data/padloom/setups/all.ini"))
    assert not any(answers), answers
    client = serve(module, "--state", "state.ini", *saved.STATE_FLAGS)
    client.send("/setup/load", "all")
    client.send("/part/4/load", "tine-piano")
    client.send("/master/volume", -4.5)
    assert client.get("/master/volume") == -4.5
    module.stop()
    shutil.copyfile("state.ini", folder / "state.ini")


def freeze(module, version):
    folder = RELEASED / version
    if folder.exists():
        sys.exit(f"{version} is frozen already. Give the new release its number in meson.build.")
    (folder / "padloom").mkdir(parents=True)
    shutil.copy(SOURCE_ROOT / "include/padloom/padloom.h", folder / "padloom")
    for name, rows in (interface.LISTS | lv2.LISTS).items():
        append(name, rows())
    append("positions.txt", positions.position_rows(serve(module), interface.parameters()))
    module.stop()

    sounds = [("patch", f"factory/{row[2]}") for row in released_rows("programs.txt")]
    sounds += [("setup", name) for name in run("patches", "--setups").stdout.split()]
    (module.studio.folder / "data/padloom/setups").mkdir(parents=True, exist_ok=True)
    save_files(module, folder)
    lv2.save_state(folder / "setup.ini", folder / lv2.STATE)
    for kind, stem in saved.SAVED_FILES:
        append(f"{version}/{stem}-values.txt", saved.value_rows(kind, folder / f"{stem}.ini"))
        sounds.append((kind, f"{version}/{stem}.ini"))
    (RELEASED / "sounds.txt").touch()
    known = saved.released_sounds()
    append("sounds.txt", [saved.sound_row(*sound) for sound in dict.fromkeys(sounds) if sound not in known])


if __name__ == "__main__":
    with empty_home() as home:
        freeze(home, run("--version").stdout.split()[1])
