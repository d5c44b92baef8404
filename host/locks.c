#include "locks.h"

#include <omp.h>
#include <pthread.h>

static pthread_mutex_t locks[DC_LOCKS];

void dc_lock(dc_lock_name name) {
  pthread_mutex_lock(&locks[name]);
}

void dc_unlock(dc_lock_name name) {
  pthread_mutex_unlock(&locks[name]);
}

// OpenMP's idle threads do not survive a fork, and libgomp would wait for them in the child. Once
// they are let go, each process starts its own at its next parallel region.
static void before_fork(void) {
  omp_pause_resource_all(omp_pause_soft);
  for (dc_lock_name name = 0; name < DC_LOCKS; name++)
    dc_lock(name);
}

static void after_fork(void) {
  for (dc_lock_name name = 0; name < DC_LOCKS; name++)
    dc_unlock(name);
}

__attribute__((constructor)) static void prepare_for_forks(void) {
  for (dc_lock_name name = 0; name < DC_LOCKS; name++)
    pthread_mutex_init(&locks[name], NULL);
  pthread_atfork(before_fork, after_fork, after_fork);
}
