/* Writes the tree's nodes as OSCQuery's JSON. Any thread but the audio thread. */
#pragma once

#include <stdio.h>

#include "service/query/tree.h"

typedef enum {
    DESCRIBED,
    NO_SUCH_PATH,
    NO_SUCH_ATTRIBUTE,
    NOT_APPLICABLE, /* the node has no such attribute */
    NOT_WRITTEN,    /* memory ran out, or the stream failed */
} Description;

/* Writes the node at `path` and all below it; or one of its attributes, unless that is empty. */
Description describe_path(FILE *out, const Setup *setup, const char *path, const char *attribute);

/* A parameter's OSC type tag. A list is text, as a fixed row of controls cannot change its length. */
char describe_type(const ParamSpec *spec);
