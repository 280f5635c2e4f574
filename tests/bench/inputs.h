/* The arguments and files that the peers' hosts are given. Any failure ends the process with a message. */
#pragma once

enum { MAX_KEYS = 60 };

/* A whole number from 1 to `most`. */
int read_count(const char *text, int most);

char *read_text(const char *path);

/* Of a session or an instrument, in plain XML. A peer's state is a whole session, so an instrument goes
 * into part 0, at 0 dB. */
char *read_as_session(const char *path);
