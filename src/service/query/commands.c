#include "service/query/commands.h"

#include "base/memory.h"

const QueryCommand query_commands[] = {
    {"note_on", "iii", "Plays a note: channel, key and velocity.", false, {{1, 16}, {0, 127}, {0, 127}}},
    {"note_off", "ii", "Releases a note: channel and key.", false, {{1, 16}, {0, 127}}},
    {"midi", "iii", "Sends a MIDI message of three bytes.", false, {{0x80, 0xFF}, {0, 127}, {0, 127}}},
    {"panic", "N", "Silences everything, and releases all keys and pedals.", .in_part = false},
    {"load", "s", "Loads a patch by name.", .in_part = true},
    {"save", "s", "Saves the patch under a name.", .in_part = true},
    {"compare", "i", "Plays the saved patch with 1, and the edited one with 0.", true, {{0, 1}}},
    {"revert", "N", "Goes back to the patch that was last loaded or saved.", .in_part = true},
    {"layer", "s", "Adds a part that plays the named patch along with this one.", .in_part = true},
    {"split", "si", "Adds a part that plays the named patch below a key.", true, {[1] = {1, 127}}},
    {"setup/load", "s", "Loads a setup by name.", .in_part = false},
    {"setup/save", "s", "Saves the setup under a name.", .in_part = false},
    {"setup/revert", "N", "Goes back to the setup that was last loaded or saved.", .in_part = false},
    {"setlist/load", "s", "Opens a set list by name.", .in_part = false},
    {"setlist/next", "N", "Goes to the next song.", .in_part = false},
    {"setlist/previous", "N", "Goes to the previous song.", .in_part = false},
    {"setlist/close", "N", "Closes the set list, and keeps the sound.", .in_part = false},
    {"record/start", "N", "Starts a recording, named by the date and time.", .in_part = false},
    {"record/stop", "N", "Ends the recording.", .in_part = false},
    {"devices/test", "N", "Plays a test tone.", .in_part = false},
    {"learn", "s", "Binds the next MIDI controller that moves to the named parameter.", .in_part = false},
    {"learn/cancel", "N", "Cancels MIDI learn.", .in_part = false},
    {"unlearn", "s", "Removes the named parameter's MIDI bindings.", .in_part = false},
    {"remove", "s", "Removes the named part, layer, effect or route.", .in_part = false},
};

const int query_command_count = COUNT_OF(query_commands);
