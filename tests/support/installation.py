"""Plays A4 on the program, the library and the plug-in of an installed Padloom, and measures it."""

import wave
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from support import midi
from support.measure import band_db, cents, rms_db, spectrum
from support.program import SOURCE_ROOT, run
from support.wav import read_wav

RATE_HZ = 48000


def check_a4(what, samples):
    """A pad's partials beat, so the fundamental need not be the strongest. It must be the lowest."""
    frequencies, power = spectrum(samples, RATE_HZ)
    near = (frequencies > 380) & (frequencies < 510)
    level_db, error_cents = rms_db(samples), cents(np.average(frequencies[near], weights=power[near]), 440)
    print(f"\n{what}: {level_db:.1f} dBFS RMS, {error_cents:+.2f} cents from A4")
    assert -40 < level_db < -15 and abs(error_cents) < 30
    assert band_db(samples, RATE_HZ, 380, 510) > max(level_db - 25, band_db(samples, RATE_HZ, 100, 380) + 10)


@dataclass
class Installation:
    prefix: Path
    folder: Path  # to work in
    compiler: tuple = ("cc",)
    emulator: tuple = ()

    def run(self, *command, **options):
        program, *arguments = *self.emulator, *command
        return run(*arguments, program=program, cwd=self.folder, **options)

    def build(self, source, *flags):
        run(*self.compiler[1:], source, "-o", "built", *flags, program=self.compiler[0], cwd=self.folder)
        return self.folder / "built"

    def find(self, name):
        (path,) = {*self.prefix.glob(f"lib*/{name}"), *self.prefix.glob(f"lib/*/{name}")}
        return path

    def check_program(self):
        midi.write_midi(self.folder / "a4.mid", midi.note(0, 2, 69))
        self.run(self.prefix / "bin/padloom", "render", "--tail", 0, "a4.mid", "-o", "a4.wav")
        check_a4("program", read_wav(self.folder / "a4.wav").between(0.5, 2))

    def check_library(self):
        pc_file = self.find("pkgconfig/padloom.pc")
        flags = run(f"--define-variable=prefix={self.prefix}", "--cflags", "--libs", pc_file,
                    program="pkg-config").stdout.split()
        host = self.build(SOURCE_ROOT / "examples/host.c", *flags, f"-Wl,-rpath,{pc_file.parents[1]}")
        self.run(host, "host.wav")
        with wave.open(str(self.folder / "host.wav")) as file:
            samples = np.frombuffer(file.readframes(RATE_HZ // 2), "<i2").reshape(-1, 2) / 32768
        check_a4("library", samples[RATE_HZ // 4:])

    def check_plugin(self):
        bundle = self.find("lv2/padloom.lv2")
        player = self.build(SOURCE_ROOT / "tests/packaging/lv2_player.c", "-ldl")
        self.run(player, bundle / "padloom.so", f"{bundle}/", "left.raw")
        check_a4("plug-in", np.fromfile(self.folder / "left.raw", "<f4")[RATE_HZ // 4:])
