/* Takes the place of zip files in a build without libzip. */
#include "service/transfer/archive.h"

static bool refuse_zip(const Workspace *workspace)
{
    return refuse_file(workspace->refusal, REFUSED_TYPE, workspace->name,
                       "this build has no zip files; install libzip, and build with -Dzip=enabled");
}

bool archive_is_supported(void)
{
    return false;
}

bool archive_unpack(const Workspace *workspace, const char *zip_path, const char *folder,
                    UnpackedVisitor *visit, void *user)
{
    (void)zip_path, (void)folder, (void)visit, (void)user;
    return refuse_zip(workspace);
}

bool archive_pack(const Workspace *workspace, const char *zip_path, const ArchiveMember *members,
                  size_t count)
{
    (void)zip_path, (void)members, (void)count;
    return refuse_zip(workspace);
}
