#include "service/transfer/capturing.h"

#include <stdio.h>

#include "control/settings/wave_files.h"

bool upload_is_note(const Upload *upload, const char *path)
{
    if (upload->is_zip || !file_may_be_note(path))
        return false;
    return !file_type_of(path) || upload->sound_use == USE_AS_NOTE ||
           (upload->sound_use == USE_BY_CONTENT && !wave_file_is_likely(path));
}

bool upload_capture(Upload *upload, Arrival *arrival, const char *path)
{
    Reporter reporter = upload_reporter(upload);
    PadloomCaptureOptions options = upload->capture;
    options.size = sizeof options;
    options.handler = reporter.handler;
    options.user = reporter.user;
    char *output = NULL;
    if (asprintf(&output, "%s/captured.ini", upload->workspace.path) < 0) {
        report(&reporter, path, 0, "out of memory");
        return false;
    }
    arrival->kind = FILE_PATCH;
    arrival->converted = output;
    return padloom_capture(path, output, &options, upload->found, sizeof upload->found);
}
