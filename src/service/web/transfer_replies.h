/* The HTTP answers to transfers. A transfer's thread, or civetweb's. Each returns its status. */
#pragma once

#include <civetweb.h>

#include "service/transfer/download.h"
#include "service/transfer/upload.h"

int reply_refused(struct mg_connection *connection, const Refusal *refusal, const Messages *faults);
int reply_uploaded(struct mg_connection *connection, const Upload *upload);
int reply_download(struct mg_connection *connection, const Download *download);

/* The limits, and the recordings, scales and waves. */
int reply_stored(struct mg_connection *connection, const char *record_folder);

/* Reads on for a moment in a body that was refused. Closing on it would reset the connection, and lose the
 * answer. */
void reply_drain(struct mg_connection *connection);
