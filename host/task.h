// Work on a thread of its own, beside the caller's.
#ifndef DC_TASK_H
#define DC_TASK_H

#include "error.h"

#include <pthread.h>

typedef bool dc_work(void *context, dc_error *error);

// Starts zeroed, and must not move while it runs.
typedef struct {
  dc_work *work;
  void *context;
  pthread_t thread;
  bool running, failed;
  dc_error error;
} dc_task;

// The work runs in the C locale. It must call neither MPI nor any function of the user's. Where no
// thread can be had, it is done before this returns.
void dc_task_start(dc_task *task, dc_work *work, void *context);

// Waits for the work, if there is any, and reports its failure once.
bool dc_task_finish(dc_task *task, dc_error *error);

#endif
