/* Simulated time inside a machine, in nanoseconds. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include "mtc9640/base.h"

#define MTC_MICROSECOND UINT64_C(1000)
#define MTC_MILLISECOND UINT64_C(1000000)
#define MTC_SECOND UINT64_C(1000000000)

/* 146 years. An idle clock is never set past this, so adding a delay to it cannot overflow. */
#define MTC_HORIZON (UINT64_C(1) << 62)

typedef struct mtc_clock {
    uint64_t now;
    /* What makes `now` the time that hosts see. A restore sets this and leaves `now`, on which the
     * events of everything else that shares the clock depend. */
    uint64_t offset;
} mtc_clock;

static inline uint64_t mtc_clock_shown(const mtc_clock *clock)
{
    return clock->now + clock->offset;
}

static inline uint64_t mtc_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t mtc_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* Lets time pass, calling `run` at each *due on the way. `run` sets the next one. */
static inline void mtc_clock_advance(mtc_clock *clock, uint64_t elapsed, const uint64_t *due,
                                     void (*run)(void *self), void *self)
{
    const uint64_t target = elapsed < MTC_HORIZON ? clock->now + elapsed : MTC_NEVER - 1;
    while (*due <= target) {
        clock->now = *due;
        run(self);
    }
    if (target < MTC_HORIZON) {
        clock->now = target;
    }
}

static inline uint64_t mtc_clock_until(uint64_t now, uint64_t due)
{
    return due == MTC_NEVER ? MTC_NEVER : due - now;
}

#endif
