/* The names and port numbers by which hosts know the plug-in. All are permanent. describe.py reads them here.
 */
#pragma once

#define SYNTH_URI "urn:padloom:synth"
#define EDITOR_URI "urn:padloom:editor"
#define SETUP_URI "urn:padloom:setup" /* a state's key for everything */
#define PATCH_URI "urn:padloom:patch" /* a preset's key for part 1 */
#define PRESET_PREFIX "urn:padloom:preset:"
#define BANK_PREFIX "urn:padloom:bank:"

enum { PORT_EVENTS, PORT_NOTICES, PORT_LEFT, PORT_RIGHT, PORT_FREEWHEEL, PORT_FIRST_CONTROL };
