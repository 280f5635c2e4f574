<?xml version="1.0" encoding="UTF-8"?>
<!-- The project has no domain and no web site, so the ID follows the plug-in's URN, and there is no home page. -->
<component type="desktop-application">
  <id>urn.padloom.synth</id>
  <name>Padloom</name>
  <summary>Play pads, choirs and bells from a MIDI keyboard</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-2.0-or-later</project_license>
  <description>
    <p>
      Padloom is a polyphonic PADsynth instrument. It spreads each harmonic of a sound into a band, which turns a
      plain saw into an ensemble, a choir or a bell. You hear every edit as you make it, under held notes.
    </p>
    <ul>
      <li>Plays through JACK, PipeWire or ALSA, and takes MIDI, MPE and OSC</li>
      <li>Has splits, layers, effects and set lists</li>
      <li>Imports ZynAddSubFX and Yoshimi instruments</li>
      <li>Turns a recorded note into a patch</li>
    </ul>
  </description>
  <launchable type="desktop-id">padloom.desktop</launchable>
  <provides>
    <binary>padloom</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.2.0" date="2026-12-24"/>
    <release version="0.1.0" date="2026-12-21"/>
  </releases>
</component>
