/* Guessing the category of a patch that names none. Any thread but the audio thread. */
#pragma once

/* Of a patch about which nothing can be told. */
#define OTHER_CATEGORY "Other"

/* Goes by a comment that opens with a category and a colon, then by the words in the file's name, the title
 * and the folder's name. An instrument of another program is judged by its path alone, as lists do not open
 * those. */
const char *category_infer(const char *path, const char *title, const char *comment);
