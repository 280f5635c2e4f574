/* A zip, or else INI text, as an upload. Nothing lands outside the user's folders, a refusal says why and
 * leaves no file, and what is accepted is found again by a second upload. */
#include <ftw.h>
#include <string.h>
#include <unistd.h>

#include "base/file_path.h"
#include "base/folders.h"
#include "fuzz/fuzz.h"
#include "service/transfer/upload.h"

typedef struct {
    const uint8_t *next;
} Input;

static size_t file_count;

static int64_t read_input(void *user, void *bytes, size_t size)
{
    Input *input = user;
    memcpy(bytes, input->next, size);
    input->next += size;
    return (int64_t)size;
}

static int count_file(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)place;
    REQUIRE(kind == FTW_D ||
            (kind == FTW_F && strstr(path, "/data/padloom/") && !strstr(path, "/padloom/.")));
    file_count += kind == FTW_F && strcmp(file_path_last_name(path), BACKUP_MARKS_FILE) != 0;
    return 0;
}

static size_t count_files(void)
{
    char *data = user_data_home();
    file_count = 0;
    nftw(data, count_file, 8, FTW_PHYS);
    free(data);
    return file_count;
}

/* Returns how many files it has added. */
static size_t send(const uint8_t *bytes, size_t size)
{
    Refusal refusal = {0};
    atomic_bool must_stop = false;
    bool is_zip = size >= 2 && memcmp(bytes, "PK", 2) == 0;
    Upload upload = {.workspace = {is_zip ? "input.zip" : "input.ini", &must_stop, .refusal = &refusal}};
    bool ok = upload_begin(&upload, size) &&
              upload_finish(&upload, size, read_input, &(Input){bytes}, &(BankFolders){0});
    REQUIRE(ok || *refusal.fault.text);
    size_t added = 0;
    for (const Arrival *arrival = upload.arrivals; ok && arrival != upload.arrivals + upload.count;
         arrival++) {
        REQUIRE(!arrival->path || access(arrival->path, F_OK) == 0);
        added += arrival->path && arrival->outcome != ARRIVAL_PRESENT &&
                 strcmp(file_path_last_name(arrival->path), BACKUP_MARKS_FILE) != 0;
    }
    upload_clear(&upload);
    return added;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_synth();
    size_t added = send(bytes, size);
    REQUIRE(count_files() == added);
    REQUIRE(send(bytes, size) == 0 && count_files() == added);
    return 0;
}
