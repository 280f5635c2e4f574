#include "service/transfer/archive.h"

#include <sys/stat.h>
#include <zip.h>

#include "base/file_path.h"
#include "service/transfer/zip_index.h"

/* What a small file takes up on the disk. */
enum { BLOCK_BYTES = 4096, UNIX_MODE_SHIFT = 16, DEFLATE_LEVEL = 6 };

typedef struct {
    const Workspace *workspace;
    zip_t *zip;
    zip_file_t *file;
    zip_stat_t status;
    char path[PATH_MAX]; /* empty if it is not wanted */
} Member;

bool archive_is_supported(void)
{
    return true;
}

static bool refuse_member(const Member *member, const char *cause)
{
    return refuse_file(member->workspace->refusal, REFUSED_CONTENT, member->workspace->name, "'%.200s' %s",
                       member->status.name ? member->status.name : "", cause);
}

static bool refuse_unreadable(const Member *member, const char *why)
{
    Fault cause;
    refuse(&cause, "cannot be unpacked: %s", why);
    return refuse_member(member, cause.text);
}

static bool is_special(zip_t *zip, zip_uint64_t index)
{
    zip_uint8_t system = 0;
    zip_uint32_t attributes = 0;
    zip_file_get_external_attributes(zip, index, 0, &system, &attributes);
    mode_t type = attributes >> UNIX_MODE_SHIFT & S_IFMT;
    return (system == ZIP_OPSYS_UNIX || system == ZIP_OPSYS_OS_X) && type != 0 && type != S_IFREG &&
           type != S_IFDIR;
}

static bool look_at(Member *member, zip_uint64_t index)
{
    Fault fault;
    zip_stat_init(&member->status);
    if (zip_stat_index(member->zip, index, 0, &member->status) != 0)
        return refuse_unreadable(member, zip_strerror(member->zip));
    if (!zip_name_to_path(member->status.name, member->path, &fault))
        return refuse_member(member, fault.text);
    if (is_special(member->zip, index))
        return refuse_member(member, "is a link or a device, not a file");
    /* A sound too large to be a wave is a demonstration of the bank. */
    const FileType *type = file_type_of(member->path);
    if (!type || (type->kind == FILE_WAVE && member->status.size > type->most_bytes))
        *member->path = '\0';
    return true;
}

static bool refuse_count(const Workspace *workspace)
{
    return refuse_file(workspace->refusal, REFUSED_SIZE, workspace->name,
                       "exceeds the limit of %d files, or of %d MiB for their names", MOST_ZIP_FILES,
                       MOST_INDEX_BYTES / MIB);
}

static bool check_members(Member *member, zip_uint64_t count)
{
    const Workspace *workspace = member->workspace;
    uint64_t unpacked = 0, needed = 0;
    if (count > MOST_ZIP_FILES)
        return refuse_count(workspace);
    for (zip_uint64_t index = 0; index < count; index++) {
        if (!look_at(member, index))
            return false;
        if (member->status.size > MOST_UNPACKED_BYTES - unpacked)
            return refuse_file(workspace->refusal, REFUSED_SIZE, workspace->name,
                               "unpacks to more than the limit of %d MiB", MOST_UNPACKED_BYTES / MIB);
        unpacked += member->status.size;
        needed += *member->path ? member->status.size + BLOCK_BYTES : 0;
    }
    return workspace_has_room(workspace, needed);
}

static int64_t read_member(void *user, void *bytes, size_t size)
{
    const Member *member = user;
    int64_t count = zip_fread(member->file, bytes, size);
    if (count > 0)
        return count;
    refuse_unreadable(member,
                      count < 0 ? zip_file_strerror(member->file) : "it is shorter than the zip says");
    return -1;
}

/* libzip compares the checksum at the end. */
static bool check_end(const Member *member)
{
    int64_t count = zip_fread(member->file, &(char){0}, 1);
    return count == 0 || refuse_unreadable(member, count < 0 ? zip_file_strerror(member->file)
                                                             : "it is longer than the zip says");
}

static bool unpack_member(Member *member, zip_uint64_t index, const char *folder)
{
    char name[PATH_MAX];
    member->file = zip_fopen_index(member->zip, index, 0);
    if (!member->file)
        return refuse_unreadable(member, zip_strerror(member->zip));
    bool ok = (file_path_join(folder, member->path, name) || refuse_member(member, "has too long a name")) &&
              workspace_receive(member->workspace, name, member->status.size, read_member, member) &&
              check_end(member);
    zip_fclose(member->file);
    return ok;
}

static zip_t *open_zip(const Workspace *workspace, const char *zip_path, int flags)
{
    int code = 0;
    zip_t *zip = zip_open(zip_path, flags, &code);
    if (zip)
        return zip;
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    refuse_file(workspace->refusal, flags == ZIP_RDONLY ? REFUSED_CONTENT : REFUSED_FAILURE, workspace->name,
                "%s",
                code == ZIP_ER_NOZIP ? "is not a zip file, or is cut short" : zip_error_strerror(&error));
    zip_error_fini(&error);
    return NULL;
}

bool archive_unpack(const Workspace *workspace, const char *zip_path, const char *folder,
                    UnpackedVisitor *visit, void *user)
{
    if (!zip_index_is_bounded(zip_path))
        return refuse_count(workspace);
    Member member = {workspace, .zip = open_zip(workspace, zip_path, ZIP_RDONLY)};
    if (!member.zip)
        return false;
    zip_uint64_t count = (zip_uint64_t)zip_get_num_entries(member.zip, 0);
    bool ok = check_members(&member, count);
    for (zip_uint64_t index = 0; ok && index < count; index++) {
        ok = look_at(&member, index);
        if (ok && *member.path)
            ok = unpack_member(&member, index, folder) &&
                 (visit(user, member.path) ||
                  refuse_file(workspace->refusal, REFUSED_FAILURE, workspace->name, "out of memory"));
    }
    zip_discard(member.zip);
    return ok;
}

static int is_cancelled(zip_t *zip, void *workspace)
{
    (void)zip;
    return !workspace_may_go_on(workspace);
}

/* The file is opened only when the zip is written. */
static bool add_member(zip_t *zip, const ArchiveMember *member)
{
    zip_source_t *source = zip_source_file(zip, member->path, 0, -1);
    zip_int64_t index = source ? zip_file_add(zip, member->name, source, ZIP_FL_ENC_GUESS) : -1;
    if (index < 0)
        zip_source_free(source);
    return index >= 0 &&
           zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, DEFLATE_LEVEL) == 0;
}

bool archive_pack(const Workspace *workspace, const char *zip_path, const ArchiveMember *members,
                  size_t count)
{
    zip_t *zip = open_zip(workspace, zip_path, ZIP_CREATE | ZIP_EXCL);
    if (!zip)
        return false;
    zip_register_cancel_callback_with_state(zip, is_cancelled, NULL, (void *)workspace);
    size_t added = 0;
    while (added < count && add_member(zip, &members[added]))
        added++;
    if (added == count && zip_close(zip) == 0)
        return true;
    refuse_file(workspace->refusal, REFUSED_FAILURE, added < count ? members[added].name : workspace->name,
                "cannot be packed: %s", zip_strerror(zip));
    zip_discard(zip);
    return false;
}
