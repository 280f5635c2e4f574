/* Parameter paths <-> addresses. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "params/params.h"

/* Accepts any letter case and a leading slash; `part/1/` and `layer/1/` may be left out. The fault for an
 * unknown path names the nearest known one. */
bool path_parse(const char *path, ParamAddress *address, Fault *fault);

/* Whether parameters lie under `path`, as under a file's section. If so `address` is the first of them. */
bool path_parse_folder(const char *path, ParamAddress *address, Fault *fault);

/* Takes only a part, a layer or another numbered instance as a whole, such as `part/2/layer/3`. */
bool path_parse_instance(const char *path, ParamAddress *address, Fault *fault);

/* The part, from 0, in `part/N/patch`, which is no parameter but names a whole patch; else -1. */
int path_names_patch(const char *path);

typedef enum {
    PATH_FULL,     /* part/1/layer/1/filter/q */
    PATH_IN_PART,  /* layer/1/filter/q */
    PATH_SHORTEST, /* filter/q */
} PathForm;

ParamPath path_of(ParamAddress address, PathForm form);
