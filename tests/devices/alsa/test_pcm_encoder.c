#include "support/test.h"

#include <math.h>

#include "devices/alsa/pcm_encoder.h"

enum { FRAMES = 20000 };

TEST(samples_clip_at_full_scale_and_nan_is_silent)
{
    const float left[] = {1.0f, 0.5f}, right[] = {-3.0f, NAN};
    int32_t wide[4];
    pcm_encode(&(PcmEncoder){.format = PCM_S32, .channels = 2}, left, right, 2, (uint8_t *)wide);
    assert_memory_equal(wide, ((const int32_t[]){INT32_MAX, INT32_MIN, 1 << 30, 0}), sizeof wide);

    uint8_t packed[12];
    pcm_encode(&(PcmEncoder){.format = PCM_S24_3LE, .channels = 2}, left, right, 2, packed);
    assert_memory_equal(packed, "\xFF\xFF\x7F\x00\x00\x80\x00\x00\x40\x00\x00\x00", sizeof packed);
}

static void measure_16_bits(double steps, double *mean, double *error_power)
{
    static float constant[FRAMES];
    static int16_t encoded[FRAMES];
    for (int i = 0; i < FRAMES; i++)
        constant[i] = (float)(steps / 32768);
    pcm_encode(&(PcmEncoder){.format = PCM_S16, .channels = 1}, constant, constant, FRAMES,
               (uint8_t *)encoded);
    *mean = *error_power = 0;
    for (int i = 0; i < FRAMES; i++) {
        *mean += (double)encoded[i] / FRAMES;
        *error_power += (encoded[i] - steps) * (encoded[i] - steps) / FRAMES;
    }
}

TEST(dither_carries_levels_under_one_step_with_even_noise)
{
    for (int tenths = 1; tenths <= 10; tenths++) {
        double mean = 0, error_power = 0;
        measure_16_bits(tenths / 10.0, &mean, &error_power);
        assert_near(mean, tenths / 10.0, 0.02);
        assert_near(error_power, 0.25, 0.02);
    }
}

TEST(silence_is_not_dithered)
{
    double mean = 0, error_power = 0;
    measure_16_bits(0, &mean, &error_power);
    assert_near(error_power, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_clip_at_full_scale_and_nan_is_silent),
        cmocka_unit_test(dither_carries_levels_under_one_step_with_even_noise),
        cmocka_unit_test(silence_is_not_dithered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
