/* Times capturing, for the benchmark. Any thread but the audio thread. */
#pragma once

/* The time from the samples of a made-up note to its patch, over the note's length: the least of a few runs.
 * NAN when memory runs out. */
double capture_time_share(double length_s);
