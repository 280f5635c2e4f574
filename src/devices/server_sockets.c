#include "devices/server_sockets.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file_path.h"
#include "base/text.h"

static bool is_socket(const char *folder, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    return folder && file_path_join(folder, name, path) && stat(path, &status) == 0 &&
           S_ISSOCK(status.st_mode);
}

const char *sound_server_of_socket(const char *system_run_folder)
{
    const char *folder = getenv("XDG_RUNTIME_DIR");
    if (is_socket(folder, "pipewire-0") || is_socket(system_run_folder, "pipewire/pipewire-0"))
        return "PipeWire";
    return is_socket(folder, "pulse/native") || is_socket(system_run_folder, "pulse/native") ? "PulseAudio"
                                                                                             : NULL;
}

bool jack_socket_exists(void)
{
    const char *server = getenv("JACK_DEFAULT_SERVER");
    Text jack_1 = {0}, jack_2 = {0};
    text_append(&jack_1, "jack-%u/%s/jack_0", getuid(), server ? server : "default");
    text_append(&jack_2, "jack_%s_%u_0", server ? server : "default", getuid());
    return is_socket("/dev/shm", jack_1.chars) || is_socket("/dev/shm", jack_2.chars);
}
