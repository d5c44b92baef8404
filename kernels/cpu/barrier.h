// A barrier that gives way. OpenMP's spins for milliseconds, which starves the thread that it waits
// for whenever there are more threads than cores, as when several runs share a machine.
#ifndef DC_CPU_BARRIER_H
#define DC_CPU_BARRIER_H

#include <sched.h>
#include <stdatomic.h>
#include <time.h>

// Starts zeroed.
typedef struct {
  _Alignas(64) atomic_int arrived;
  _Alignas(64) atomic_uint round;
} dc_barrier;

// A short wait spins, a longer one yields the core, and a long one sleeps.
static inline void dc_barrier_wait(dc_barrier *barrier, int threads) {
  enum { SPINS = 2000, YIELDS = 2000, NAP_NANOSECONDS = 50000 };
  unsigned round = atomic_load(&barrier->round);
  if (atomic_fetch_add(&barrier->arrived, 1) == threads - 1) {
    atomic_store(&barrier->arrived, 0);
    atomic_store(&barrier->round, round + 1);
  }
  for (int tries = 0; atomic_load(&barrier->round) == round; tries += tries < SPINS + YIELDS)
    if (tries >= SPINS + YIELDS)
      nanosleep(&(struct timespec){0, NAP_NANOSECONDS}, NULL);
    else if (tries >= SPINS)
      sched_yield();
}

#endif
