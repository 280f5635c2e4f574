/* Reading and writing zip files. Any thread but the audio thread. A call that returns false has filled in the
 * workspace's refusal. */
#pragma once

#include "service/transfer/workspace.h"

/* False in a build without libzip, where the other calls refuse. */
bool archive_is_supported(void);

/* `name` is relative, with no `.` or `..` in it. Returns false when memory runs out. */
typedef bool UnpackedVisitor(void *user, const char *name);

/* Unpacks the files that Padloom has a use for into `folder` of the workspace. Before it writes any, it
 * refuses a zip that holds a link or a name that leads outside, or that is past a limit. */
bool archive_unpack(const Workspace *workspace, const char *zip_path, const char *folder,
                    UnpackedVisitor *visit, void *user);

typedef struct {
    char *name, *path;
} ArchiveMember;

bool archive_pack(const Workspace *workspace, const char *zip_path, const ArchiveMember *members,
                  size_t count);
