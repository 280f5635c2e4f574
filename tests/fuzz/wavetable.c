/* A wave's file, or a wavetable's text -> the value that a patch holds -> its text, and back. */
#include "params/wavetable.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "control/settings/wave_files.h"
#include "fuzz/fuzz.h"

static void save_and_read(int row, Value value)
{
    const ParamSpec *spec = param_spec((ParamAddress){SCOPE_LAYER, .item = (uint16_t)row});
    char *text = value_format(spec, &value);
    Value again;
    REQUIRE(text && value_parse(spec, text, &again, &(Fault){""}) && value_is_same(&value, &again));
    value_free(&again);
    value_free(&value);
    free(text);
}

static void read_as_file(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("input", MFD_CLOEXEC);
    REQUIRE(file >= 0 && write(file, bytes, size) == (ssize_t)size);
    char path[40];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    for (int frame_length = 0; frame_length <= 16; frame_length += 16) {
        WaveFile wave;
        Fault fault = {""};
        if (wave_file_read(path, NULL, frame_length, &wave, &fault))
            save_and_read(wave.row, wave.value);
        else
            REQUIRE(*fault.text);
    }
    close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    read_as_file(bytes, size);
    char *text = strndup((const char *)bytes, size);
    REQUIRE(text);
    Value value;
    if (value_parse(param_spec((ParamAddress){SCOPE_LAYER, .item = P_WAVE_1_TABLE}), text, &value,
                    &(Fault){""}))
        save_and_read(P_WAVE_1_TABLE, value);
    free(text);
    return 0;
}
