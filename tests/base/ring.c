#include <pthread.h>
#include <sched.h>

#include "base/ring.h"
#include "support/test.h"

enum { ITEMS = 200000 };

static void *write_numbers(void *ring)
{
    for (int i = 0; i < ITEMS; i++)
        while (!ring_push(ring, &i))
            sched_yield();
    return NULL;
}

TEST(items_cross_threads_in_order)
{
    Ring ring;
    assert_true(ring_init(&ring, sizeof(int), 1024));
    pthread_t writer;
    assert_int_equal(pthread_create(&writer, NULL, write_numbers, &ring), 0);
    for (int i = 0, item = 0; i < ITEMS; i++) {
        while (!ring_pop(&ring, &item))
            sched_yield();
        assert_int_equal(item, i);
    }
    pthread_join(writer, NULL);
    assert_null(ring_peek(&ring));
    ring_destroy(&ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(items_cross_threads_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
