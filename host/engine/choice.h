// Chooses between the CPU and a GPU. CUDA takes about a second to start, so it starts on a thread
// while the mesh is made, and `auto` decides only when it knows how much work the case is. All
// ranks make the same calls.
#ifndef DC_CHOICE_H
#define DC_CHOICE_H

#include "task.h"
#include "timing.h"

#include <semaphore.h>
#include <stdatomic.h>

// Starts zeroed, must not move, and must be ended.
typedef struct {
  const dc_backend_type *gpu; // null unless one is being started
  bool open;                  // it has not been settled yet
  bool required;              // the user named the GPU
  int device;
  dc_task start;
  sem_t decided;
  atomic_bool declined;
} dc_choice;

// Afterwards the hardware is good for sizing the mesh, but runs nothing until the choice is
// settled.
bool dc_begin_choice(dc_choice *choice, const dc_hardware_wish *wish, const dc_team *team,
                     const dc_log *log, dc_hardware *hardware, dc_error *error);

// Call it before the time step is sought, with a null timing, and again once that is known. A small
// case stays open at the first call, and seeks its step on the CPU. It does nothing to a choice
// that is settled or zeroed.
bool dc_settle_choice(dc_choice *choice, const dc_problem *problem, const dc_timing *timing,
                      const dc_log *log, dc_hardware *hardware, dc_error *error);

void dc_end_choice(dc_choice *choice);

static inline bool dc_is_gpu(const dc_backend_type *type) {
  return type->find_driver != NULL;
}

// How many of the case's excitations a GPU takes side by side.
int dc_runs_at_once(const dc_problem *problem, const dc_team *team);

#endif
