/* Which thread makes a store's tables. */
#pragma once

typedef enum {
    BUILD_IN_BACKGROUND,
    BUILD_WHEN_AWAITED, /* store_wait() does the work, and no other store affects what is offered when */
} BuildMode;
