/* Rearranging a folder that other programs may be using too. Any thread but the audio thread. */
#pragma once

#include "base/report.h"

/* Renames in one step, and never over another file. */
bool file_move(const char *from, const char *to, const Reporter *reporter);

/* Waits until no other Padloom holds the folder. Where it cannot be locked, the work goes on without. */
int folder_lock(const char *path);
void folder_unlock(int lock);

/* A claim tells others that a file is still being written. It lasts until the descriptor is closed. */
void file_claim(int descriptor);
bool file_is_claimed(const char *path);
