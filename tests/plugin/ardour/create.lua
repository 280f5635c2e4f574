-- create.lua FOLDER PRESET: saves a project whose one MIDI track plays that preset of Padloom.
-- Ardour finishes each step on other threads, and has no call that waits for them.
local folder, label = arg[1], arg[2]
AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(folder, "song", 48000))
local track = session:new_midi_track(ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1),
    ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2), true, ARDOUR.PluginInfo(), nil, nil, 1, "Keys",
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false):front()
sleep(0.5)
local insert = ARDOUR.LuaAPI.new_plugin(session, "urn:padloom:synth", ARDOUR.PluginType.LV2, "")
assert(not insert:isnil(), "Ardour does not find the plug-in")
track:add_processor_by_index(insert, 0, nil, true)
sleep(0.5)
local plugin = insert:to_insert():plugin(0)
assert(plugin:load_preset(plugin:preset_by_label(label)), "Ardour does not find the preset")
for side = 0, 1 do
    track:output():audio(side):connect("Master/audio_in " .. side + 1)
end
session:save_state("", false, false, false, false, false)
close_session()
