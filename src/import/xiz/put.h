/* Where a translated value goes. Control thread. */
#pragma once

#include "params/params.h"
#include "params/value.h"

/* Takes the value over. False when memory runs out. */
typedef bool XizPut(void *user, ParamAddress address, Value value);

/* The value that has been put, or else NULL. */
typedef const Value *XizFind(void *user, ParamAddress address);
