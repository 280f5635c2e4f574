/* ZynAddSubFX and Yoshimi each come with their own copy of most instruments. Any thread but the audio thread.
 */
#pragma once

#include "control/library/catalog_entry.h"

/* Sets `is_copy` on each installed instrument that an earlier bank has too, unless it is a favourite. Two
 * banks count as versions of one if they share half of the smaller one's names. False when memory runs out.
 */
bool copies_find(Catalog *catalog);
